#include "support/helpers.hpp"
#include "support/variants.hpp"

namespace {

using namespace lanerng;
using detail::Piece;
using test::Bytes;
using test::seeded;
using test::Variant;

/// The next rows, from each column's own generator.
Bytes one_by_one(const Variant& variant, std::vector<Piece>& columns, std::size_t rows) {
    const std::size_t size = variant.value_size();
    Bytes table(rows * columns.size() * size);
    for (std::size_t j = 0; j < columns.size(); ++j) {
        const Bytes column = variant.fill(columns[j], rows);
        for (std::size_t i = 0; i < rows; ++i) {
            std::copy_n(&column[i * size], size, &table[(i * columns.size() + j) * size]);
        }
    }
    return table;
}

std::vector<Piece> separately(Piece parent, std::size_t first, std::size_t count) {
    std::vector<Piece> pieces;
    pieces.reserve(count);
    for (std::size_t j = 0; j < count; ++j) {
        pieces.push_back(substream_of(parent, first + j));
    }
    return pieces;
}

std::vector<Variant> fixed_rate() {
    std::vector<Variant> list = test::variants();
    std::erase_if(list, [](const Variant& variant) { return variant.shape().rejects; });
    return list;
}

TEST(Substreams, EachColumnIsItsSubstreamHoweverItIsContinuedOrSaved) {
    test::Chance chance(7);
    const std::vector<Isa> isas = supported_isas();
    for (const Variant& variant : fixed_rate()) {
        for (const std::size_t count :
             {1 + chance.length(5), 1 + chance.below(700), 32 * (1 + chance.below(18))}) {
            const std::size_t first = chance.below(1000);
            std::vector<Piece> expected = separately(variant.root(), first, count);
            detail::Columns columns = columns_of(variant.root(), first, count);
            for (std::size_t call = 0; call < 6; ++call) {
                const std::size_t rows = chance.length(count < 40 ? 8 : 5);
                const FillOptions options{.isa = isas[call % isas.size()]};
                ASSERT_TRUE(variant.fill(columns, rows, options, chance.below(16)) ==
                            one_by_one(variant, expected, rows))
                    << variant.name << ": " << rows << " by " << count;
                ASSERT_TRUE(columns.column(count - 1) == expected.back());
                columns = detail::load_columns(save(columns));
            }
        }
    }
}

TEST(Substreams, DistributionsAndSkipsMixAsTheyDoInOneGenerator) {
    test::Chance chance(8);
    std::vector<Variant> mix = fixed_rate();
    std::erase_if(mix, [](const Variant& v) {
        return !v.name.starts_with("mrg32k3a/normal") && !v.name.starts_with("mrg32k3a/uniform");
    });
    std::vector<Piece> expected = separately(mix[0].root(), 5, 37);
    detail::Columns columns = columns_of(mix[0].root(), 5, 37);
    for (int call = 0; call < 1000; ++call) {
        const Variant& variant = mix[chance.below(mix.size())];
        const std::size_t rows = chance.below(4);
        ASSERT_TRUE(variant.fill(columns, rows) == one_by_one(variant, expected, rows));
        const std::size_t skip = chance.below(8) / 6 * chance.below(3);
        discard(columns.first, skip);
        for (Piece& piece : expected) {
            discard(piece, skip);
        }
    }
}

TEST(Substreams, ThreadsChangeNoBit) {
    for (const Variant& variant : fixed_rate()) {
        if (variant.name != "mrg32k3a/normal/f64" && variant.name != "lehmer/uniform/f32") {
            continue;
        }
        for (const std::size_t count : {9U, 300U, 5000U}) {
            std::vector<Piece> expected = separately(variant.root(), 0, count);
            detail::Columns columns = columns_of(variant.root(), 0, count);
            for (const std::size_t rows : {std::size_t{1}, 800000 / count, std::size_t{3}}) {
                ASSERT_TRUE(variant.fill(columns, rows, {.threads = 3}) ==
                            one_by_one(variant, expected, rows));
            }
        }
    }
}

TEST(Substreams, TakeWaldAndLogSeriesWhichReadTwoDrawsAValue) {
    const auto rng = seeded<Lehmer>(1); // Its substreams are short enough to count.
    auto paths = rng.substreams(0, 3);
    std::vector<double> times(12);
    std::vector<std::int64_t> counts(3);
    paths.fill(times, Wald{3, 2});
    paths.fill(counts, LogSeries{0.9});

    auto last = rng.substream(2);
    last.discard(3 * 2);
    EXPECT_EQ(times.back(), last.draw(Wald{3, 2}));
    EXPECT_EQ(counts.back(), last.draw(LogSeries{0.9}));
    EXPECT_EQ(paths.remaining(), 100000 - 5 * 2);
}

TEST(Substreams, GoOnAfterACopyAnAssignmentOrAMove) {
    const Generator rng{7};
    auto paths = rng.substreams(0, 20);
    std::vector<double> row(17);
    auto narrower = rng.substreams(0, 17);
    narrower.fill(row, Uniform{});
    row.resize(20);
    paths.fill(row, Uniform{});
    const auto copy = paths;
    narrower = copy; // Its first column stands where it did, but it now has three more.
    auto moved = std::move(paths);
    for (auto* const each : {&narrower, &moved}) {
        each->fill(row, Uniform{});
        for (std::size_t j = 0; j < row.size(); ++j) {
            auto column = rng.substream(j);
            column.discard(1);
            ASSERT_EQ(row[j], column.draw(Uniform{}));
        }
    }
}

TEST(Substreams, ACopyGoesOnIndependently) {
    const auto rng = seeded(1).stream(2);
    auto paths = rng.substreams(10, 3);
    std::vector<double> row(3);
    paths.fill(row, Normal{});
    for (auto copy : std::vector(5, paths)) {
        copy.fill(row, Normal{});
        EXPECT_EQ(row[2], test::values(rng.substream(12), Normal{}, 2)[1]);
    }
}

TEST(Substreams, RefusesBadRequestsAndIsLeftAsItWas) {
    const Generator<Lehmer> rng{Lehmer{}};
    EXPECT_REFUSED(rng.substreams(0, 0), "at least 1");
    EXPECT_REFUSED(rng.substreams(UINT64_MAX, 2), "below 2^64");
    EXPECT_REFUSED(rng.stream(1).substreams(80, 4), "substream 83 does not fit");
    EXPECT_REFUSED(rng.substream(1).substreams(0, 1), "has no substreams");
    auto paths = rng.substreams(0, 3);
    paths.discard(99998);
    const auto before = paths;
    EXPECT_REFUSED(paths.fill(test::scratch<double>(4), Uniform{}),
                   "whole rows of 3 values, got 4");
    EXPECT_REFUSED(paths.fill(test::scratch<int>(3), Integers{1, 6}),
                   "integers rejects some draws");
    EXPECT_REFUSED(paths.fill(test::scratch<double>(3), Exponential{-1}), "mean");
    EXPECT_EXHAUSTED(paths.fill(test::scratch<double>(9), Uniform{}), "has only 2 left");
    EXPECT_TRUE(paths == before);
    paths.fill(test::scratch<double>(6), Uniform{});
    EXPECT_EQ(paths.remaining(), 0);
}

} // namespace
