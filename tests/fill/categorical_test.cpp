// One choice from each row, against running sums in long double.
#include <lanerng/lanerng.hpp>

#include <gmock/gmock.h>

#include <cmath>
#include <numeric>
#include <random>

namespace {

using namespace lanerng;
using testing::HasSubstr;
using testing::ThrowsMessage;

std::int64_t plain_choice(std::span<const double> row, Chances form, double u) {
    std::vector<long double> sums;
    for (const double x : row) {
        const long double weight =
            form == Chances::weights ? x : std::exp(0.0L + x - std::ranges::max(row));
        sums.push_back(weight + (sums.empty() ? 0 : sums.back()));
    }
    return std::ranges::upper_bound(sums, u * sums.back()) - sums.begin();
}

TEST(Categorical, IsTheQuantileOfOneDrawForEachRow) {
    std::mt19937_64 bits(1);
    std::uniform_real_distribution<> uniform;
    for (const std::size_t length : {1, 2, 5, 63, 64, 65, 255, 256, 257, 700}) {
        for (const double scale : {1.0, 1e-320, 1e308, -800.0, -3.0}) {
            const Chances form = scale < 0 ? Chances::logits : Chances::weights;
            std::vector<double> u(75);
            Generator{3}.fill(u, Uniform{});
            std::vector<double> rows(u.size() * length);
            for (std::size_t i = 0; i < rows.size(); ++i) {
                const bool is_left_out = i % length != length / 2 && bits() % 3 == 0;
                rows[i] =
                    is_left_out ? (scale < 0 ? -HUGE_VAL : 0) : (0.01 + uniform(bits)) * scale;
            }
            std::vector<std::int64_t> expected(u.size());
            for (std::size_t i = 0; i < u.size(); ++i) {
                expected[i] = plain_choice(std::span(rows).subspan(i * length, length), form, u[i]);
            }
            for (const Isa isa : supported_isas()) {
                std::vector<std::int64_t> found(u.size());
                Generator{3}.categorical(found, rows, form, {.isa = isa});
                EXPECT_EQ(found, expected) << length << ' ' << scale << ' ' << isa_name(isa);
            }
        }
    }
}

TEST(Categorical, NeverChoosesAnEntryWithNoChanceAtTheExtremeDraws) {
    for (const std::uint32_t state : {1U, 2147483646U}) {
        Lehmer engine = Lehmer::from_state(state);
        engine.discard(2147483645); // Its next output is then that state.
        for (const std::size_t length : {4, 600}) {
            std::vector<double> row(length);
            row[1] = row[length - 2] = 0.1;
            int found[1];
            Generator{engine}.categorical(found, row);
            EXPECT_EQ(found[0], state == 1 ? 1 : length - 2);
        }
    }
}

TEST(Categorical, ThreadsAndIdsChangeNothing) {
    std::vector<float> rows(std::size_t{3} * 200000);
    Generator{1}.fill(rows, Exponential{});
    std::vector<int> one(200000);
    std::vector<int> three(200000);
    Generator<Mrg32k3a>{2}.categorical(one, rows);
    Generator<Mrg32k3a>{2}.categorical(three, rows, Chances::weights, {3});
    EXPECT_EQ(one, three);

    std::vector<int> ids(one.size());
    std::iota(ids.rbegin(), ids.rend(), 0);
    Keyed(1).at(ids, 0).categorical(one, rows, Chances::logits, {2});
    for (const std::size_t i : {0, 77, 199999}) {
        const std::vector<double> row(&rows[3 * i], &rows[3 * i] + 3);
        EXPECT_EQ(one[i],
                  plain_choice(row, Chances::logits, Keyed(1).at(ids[i], 0).draw(Uniform{})));
    }
}

TEST(Categorical, ABadRowIsRefusedByItsIndex) {
    for (const std::size_t length : {3, 100}) {
        Generator rng{1};
        std::vector<int> out(20000);
        const auto with = [&](double x, std::size_t count, Chances form) {
            return [=, &rng, &out] {
                std::vector<double> rows(out.size() * length, 1);
                std::fill_n(&rows[12346 * length - count], count, x);
                rng.categorical(out, rows, form);
            };
        };
        const auto fails = [](const char* words) {
            return ThrowsMessage<std::invalid_argument>(HasSubstr(words));
        };
        EXPECT_THAT(with(NAN, 1, Chances::logits), fails("row 12345 has NaN"));
        EXPECT_THAT(with(HUGE_VAL, 1, Chances::logits), fails("row 12345 has inf"));
        EXPECT_THAT(with(-1, 1, Chances::weights), fails("row 12345 has -1"));
        EXPECT_THAT(with(0, length, Chances::weights), fails("row 12345 has no chance"));
        EXPECT_THAT(with(-HUGE_VAL, length, Chances::logits), fails("row 12345 has no chance"));
        EXPECT_EQ(rng, Generator{1});
    }
}

} // namespace
