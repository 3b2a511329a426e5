#include "support/helpers.hpp"
#include "support/variants.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numeric>

namespace {

using namespace lanerng;
using Ids = std::vector<std::uint64_t>;

/// The generator that docs/sequences.md gives an address, for seed 0. The key is the first output
/// of SplitMix64 from 0, which Vigna publishes.
Generator<Halved<Philox4x32>> documented(std::uint64_t purpose, std::uint64_t id,
                                         std::uint64_t step) {
    const std::uint64_t low = purpose << 56 | step << 16;
    const auto word = [](std::uint64_t x) { return static_cast<std::uint32_t>(x); };
    return Generator{Halved<Philox4x32>::from_state({0x7b1dcdaf, 0xe220a839, word(low),
                                                     word(low >> 32), word(id), word(id >> 32)})}
        .segment(0, 1 << 17);
}

Ids some_ids(test::Chance& chance, std::size_t count) {
    Ids ids(count);
    std::ranges::generate(ids, [&] { return chance.word() >> chance.below(64); });
    return ids;
}

TEST(Keyed, AnAddressHasTheDocumentedDraws) {
    test::Chance chance(1);
    for (const std::uint64_t id :
         {std::uint64_t{0}, (std::uint64_t{1} << 63) + 1, UINT64_MAX, chance.word()}) {
        for (const std::uint64_t step : {std::uint64_t{0}, (std::uint64_t{1} << 40) - 1}) {
            const std::uint64_t purpose = step == 0 ? 0 : 255;
            KeyedGenerator rng = Keyed(0, purpose).at(id, step);
            auto expected = documented(purpose, id, step);
            for (int i = 0; i < 300; ++i) {
                ASSERT_EQ(rng.draw(Uniform{}), expected.draw(Uniform{}));
                ASSERT_EQ(rng.draw<float>(Normal{}), expected.draw<float>(Normal{}));
                if (i % 3 == 0) {
                    ASSERT_EQ(rng.draw<float>(Uniform{}), expected.draw<float>(Uniform{}));
                    ASSERT_EQ(rng.draw(Poisson{40}), expected.draw(Poisson{40}));
                }
            }
            EXPECT_EQ(rng.remaining(), expected.remaining());
            std::vector<double> rest(100);
            rng.fill(rest, Gamma{2});
            EXPECT_EQ(rest, test::values(expected, Gamma{2}, 100));
        }
    }
}

TEST(Keyed, TheQuickUniformIsRightAtBothEnds) {
    EXPECT_EQ(detail::uniform_by_integers(0), 0x1p-53);
    EXPECT_EQ(detail::uniform_by_integers(UINT64_MAX), 1 - 0x1p-53);
}

TEST(Keyed, AnAddressIsNeverCutShort) {
    const Keyed noise{1};
    EXPECT_REFUSED(Keyed(1, 256), "the purpose must be from 0 to 255, got 256");
    EXPECT_REFUSED(noise.at(0, std::uint64_t{1} << 40), "the step must be from 0 to 2^40 - 1");
    EXPECT_REFUSED(noise.at(-1, 0), "an id must not be negative, got -1");
    EXPECT_REFUSED(noise.at(std::vector{3, -7}, 0), "an id must not be negative, got -7");
    EXPECT_REFUSED(noise.at(Ids{}, std::uint64_t{1} << 40), "the step must be");
}

TEST(Keyed, AnAddressThatRunsOutThrowsAndMovesNothing) {
    KeyedGenerator rng = Keyed(1).at(77, 0);
    rng.fill(test::scratch<float>((1 << 18) - 1), Uniform{});
    EXPECT_EXHAUSTED(rng.draw(Uniform{}), "id 77 has only 2^17");
    EXPECT_EXHAUSTED(rng.draw(Gamma{2}), "id 77");
    EXPECT_EQ(rng.remaining(), 0);

    Ids ids(20);
    std::iota(ids.begin(), ids.end(), 77);
    KeyedBatch batch = Keyed(1).at(ids, 0);
    batch.fill(test::scratch<float>(((1 << 18) - 1) * ids.size()), Uniform{});
    std::vector<double> row(ids.size());
    EXPECT_EXHAUSTED(batch.fill(row, Normal{}), "id 77");
    EXPECT_EXHAUSTED(batch.fill(row, Gamma{2}), "id 77");
    EXPECT_EXHAUSTED(batch.fill_each(row, [](std::size_t) { return Gamma{2}; }), "id 77");
    EXPECT_EXHAUSTED(batch.fill_each(row, [](std::size_t) { return Uniform{}; }), "id 77");
    EXPECT_EXHAUSTED(batch.fill_each(row, [](std::size_t) { return Wald{}; }), "id 77");
    std::vector<float> last(ids.size());
    batch.fill(last, Uniform{});
    EXPECT_EQ(last[0], rng.draw<float>(Uniform{}));
}

TEST(KeyedBatch, EachColumnGoesOnAsItsAddressDoes) {
    test::Chance chance(2);
    std::vector<test::Variant> cases = test::variants();
    std::erase_if(cases,
                  [](const test::Variant& each) { return !each.name.starts_with("philox-32/"); });
    const detail::Address address = detail::Address::of(5, 6).at(7);
    for (const Isa isa : supported_isas()) {
        for (const test::Variant& first : cases) {
            const Ids ids = some_ids(chance, 1 + chance.length(10));
            auto batch = detail::IdBatch::of(address, ids);
            std::vector<detail::Piece> alone;
            for (const std::uint64_t id : ids) {
                alone.push_back(address.piece(id));
            }
            // After values that reject, the ids stand at different places.
            for (const test::Variant* each :
                 {&std::as_const(cases)[chance.below(cases.size())], &first, &first}) {
                const std::size_t rows = chance.length(4);
                const std::size_t size = each->value_size();
                test::Bytes found(rows * alone.size() * size);
                detail::fill(batch, each->request, found.data(), rows * alone.size(), {.isa = isa});
                for (std::size_t j = 0; j < alone.size(); ++j) {
                    const test::Bytes expected = each->draw(alone[j], rows);
                    for (std::size_t i = 0; i < rows; ++i) {
                        ASSERT_EQ(std::memcmp(&found[(i * alone.size() + j) * size],
                                              &expected[i * size], size),
                                  0)
                            << each->name << " on " << isa_name(isa) << ", row " << i << ", column "
                            << j;
                    }
                }
            }
        }
    }
}

/// Two rows of at(x), for an x from 0.01 to 300 that is drawn for each value, and then what
/// follows.
template <class T, class At> void expect_each_is_a_loop(At at) {
    test::Chance chance(3);
    const Ids ids = some_ids(chance, 700);
    std::vector<double> x(2 * ids.size());
    for (std::size_t i = 0; i < x.size(); ++i) { // Most packs have only usual parameters.
        const double least = i % 200 == 0 ? 0.01 : 0.3;
        x[i] = least * std::pow(i % 200 == 100 ? 1000 : 300,
                                static_cast<double>(chance.below(1000)) / 1000);
    }
    std::vector<T> expected(x.size());
    std::vector<float> expected_after(ids.size());
    for (std::size_t j = 0; j < ids.size(); ++j) {
        KeyedGenerator rng = Keyed(4).at(ids[j], 9);
        rng.draw<float>(Normal{});
        expected[j] = rng.draw<T>(at(x[j]));
        expected[ids.size() + j] = rng.draw<T>(at(x[ids.size() + j]));
        expected_after[j] = rng.draw<float>(Normal{});
    }
    for (const Isa isa : supported_isas()) {
        KeyedBatch batch = Keyed(4).at(ids, 9);
        std::vector<T> found(x.size());
        std::vector<float> after(ids.size());
        batch.fill(after, Normal{});
        batch.fill_each(found, [&](std::size_t i) { return at(x[i]); }, {.isa = isa});
        batch.fill(after, Normal{});
        EXPECT_TRUE(found == expected && after == expected_after)
            << detail::Spec<decltype(at(1))>::name << " of " << sizeof(T) << " bytes on "
            << isa_name(isa);
    }
}

TEST(KeyedBatch, ParametersForEachIdGiveWhatALoopDoes) {
    const auto reals = [](auto at) {
        expect_each_is_a_loop<double>(at);
        expect_each_is_a_loop<float>(at);
    };
    const auto counts = [](auto at) {
        expect_each_is_a_loop<std::int64_t>(at);
        expect_each_is_a_loop<std::int32_t>(at);
    };
    const auto whole = [](double x) { return static_cast<std::int64_t>(x); };
    reals([](double x) { return Uniform{-x, 2 * x}; });
    reals([](double x) { return Normal{x, x}; });
    reals([](double x) { return Gamma{x, 1 / x}; });
    reals([](double x) { return Beta{x, 3 / x}; });
    reals([](double x) { return StudentT{1 + x}; });
    reals([](double x) { return Weibull{1 + x, x}; });
    counts([](double x) { return Bernoulli{1 / (1 + x)}; });
    counts([](double x) { return Poisson{x}; });
    counts([&](double x) { return Binomial{whole(9 * x), std::fmod(x, 1)}; });
    counts([](double x) { return NegativeBinomial{x, 0.3}; });
    counts([&](double x) { return Hypergeometric{whole(5 * x), 300, whole(x)}; });
    counts([&](double x) { return Integers{-3, whole(x * 1e6)}; });
}

TEST(KeyedBatch, ThreadsAndOtherIdsChangeNothing) {
    Ids ids(70001);
    std::iota(ids.begin(), ids.end(), 0);
    const auto at = [&](std::size_t i) { return Poisson{static_cast<double>(ids[i] % 30)}; };
    const auto values = [&](unsigned threads) {
        KeyedBatch batch = Keyed(1).at(ids, 2);
        std::vector<double> normals(ids.size());
        std::vector<int> counts(ids.size());
        batch.fill_each(counts, at, {.threads = threads});
        batch.fill(normals, Normal{}, {.threads = threads});
        return std::pair(counts, normals);
    };
    const auto expected = values(1);
    std::ranges::reverse(ids);
    auto found = values(3);
    std::ranges::reverse(found.first);
    std::ranges::reverse(found.second);
    EXPECT_TRUE(found == expected);
}

TEST(KeyedBatch, TakesMasksVectorsAndAUsersFunctions) {
    const Ids ids{9, 4, 9};
    const auto check = [&](auto zero, const auto& d) {
        std::array<decltype(zero), 18> found{};
        std::array<decltype(zero), 6> expected{};
        Keyed(0).at(ids, 1).fill(found, d);
        for (std::size_t i = 0; i < found.size(); ++i) {
            documented(0, ids[i % 3], 1).fill(expected, d);
            EXPECT_EQ(found[i], expected[i / 3]) << i;
        }
    };
    check(false, Bernoulli{0.5});
    check(0.0, Dirichlet{1, 2});
    check(0.0F, accept_reject([](double x) { return 2 * x; }, Uniform{}, 2));
}

TEST(KeyedBatch, ABadCallIsNamedAndMovesNothing) {
    Ids ids(600, 5);
    KeyedBatch batch = Keyed(1).at(ids, 0);
    std::vector<double> row(ids.size());
    EXPECT_REFUSED(batch.fill(test::scratch<double>(601), Normal{}), "whole rows of 600 values");
    EXPECT_REFUSED(batch.fill(row, Normal{0, -1}), "stddev");
    EXPECT_REFUSED(batch.fill_each(row, [](std::size_t i) { return Gamma{i == 555 ? -1.0 : 1}; }),
                   "element 555: gamma: shape");
    const auto drawing = [&](std::size_t i) {
        batch.fill(test::scratch<double>(i == 0 ? 600 : 0), Uniform{});
        return Normal{};
    };
    EXPECT_REFUSED(batch.fill_each(row, drawing), "must not draw from the batch");
    KeyedBatch copy = batch;
    batch.fill(row, Uniform{});
    EXPECT_EQ(row[0], Keyed(1).at(5, 0).draw(Uniform{}));
    copy.fill(row, Uniform{});
    EXPECT_EQ(row[599], Keyed(1).at(5, 0).draw(Uniform{}));

    KeyedBatch none = Keyed(1).at(Ids{}, 0);
    none.fill(test::scratch<double>(0), Normal{});
    EXPECT_REFUSED(none.fill(row, Normal{}), "whole rows of 0 values");
}

} // namespace
