// A Permutation is a bijection, and looks like a true shuffle.
#include <lanerng/lanerng.hpp>

#include <gmock/gmock.h>

#include <cmath>
#include <map>
#include <numeric>
#include <random>

namespace {

using namespace lanerng;
using detail::u32;
using detail::u64;

TEST(Permutation, HasEachItemOnceAtAwkwardSizes) {
    std::vector<u64> sizes(70);
    std::iota(sizes.begin(), sizes.end(), 0);
    sizes.insert(sizes.end(), {255, 256, 257, 1023, 1025, 65535, 65537, 1000003});
    for (const u64 size : sizes) {
        const Permutation order(size, size + 1);
        std::vector<u64> items(size);
        order.fill(items);
        for (const Isa isa : supported_isas()) {
            std::vector<int> places(items.begin(), items.end());
            order.index(places, places, {2, isa});
            for (u64 i = 0; i < size; ++i) {
                ASSERT_EQ(places[i], i) << size << ' ' << isa_name(isa);
                ASSERT_TRUE(i > 2000 || (order[i] == items[i] && order.index(items[i]) == i));
            }
        }
    }
}

TEST(Permutation, IsUndoneByIndexPastTwoToTheThirtyTwo) {
    std::mt19937_64 bits(1);
    for (int power = 31; power <= 63; ++power) {
        for (const u64 size :
             {(u64{1} << power) - 1, u64{1} << power, (u64{1} << (power - 1)) + 1}) {
            const Permutation order(size, bits());
            std::vector<u64> places{0, size - 1, size / 2};
            std::generate_n(std::back_inserter(places), 1000, [&] { return bits() % size; });
            std::vector<u64> items(places.size());
            order.take(places, items);
            EXPECT_LT(std::ranges::max(items), size);
            EXPECT_GT(std::ranges::max(items), size / 10 * 9);
            EXPECT_EQ(items[1], order[size - 1]);
            order.index(items, items);
            EXPECT_EQ(items, places) << size;
        }
    }
}

TEST(Permutation, RefusesWhatItCannotGive) {
    const Permutation order(u64{1} << 33, 1);
    std::vector<int> narrow{1, -1};
    std::vector<u64> wide(2, 7);
    EXPECT_THROW(Permutation((u64{1} << 63) + 1, 1), std::invalid_argument);
    EXPECT_THROW(order[-1], std::out_of_range);
    EXPECT_THROW(order[order.size()], std::out_of_range);
    EXPECT_THROW(order.fill(narrow), std::invalid_argument);
    EXPECT_THROW(order.take(narrow, wide), std::out_of_range);
    EXPECT_THROW(order.fill(wide, order.size() - 1), std::out_of_range);
    EXPECT_EQ(wide, std::vector<u64>(2, 7));
}

double chi_square_score(const auto& counts, double expected) {
    double sum = 0;
    for (const auto count : counts) {
        sum += (count - expected) * (count - expected) / expected;
    }
    const auto freedom = static_cast<double>(counts.size() - 1);
    return (std::cbrt(sum / freedom) - 1 + 2 / (9 * freedom)) / std::sqrt(2 / (9 * freedom));
}

TEST(Permutation, EveryOrderOfAFewItemsIsEquallyLikely) {
    for (u64 size = 2, orders = 2; size <= 7; orders *= ++size) {
        std::map<u64, double> seen;
        for (u64 seed = 0; seed < 100 * orders; ++seed) {
            const Permutation order(size, seed);
            u64 code = 0;
            for (u64 i = 0; i < size; ++i) {
                code = code * size + order[i];
            }
            ++seen[code];
        }
        std::vector<double> counts;
        std::ranges::transform(seen, std::back_inserter(counts),
                               [](const auto& each) { return each.second; });
        ASSERT_EQ(counts.size(), orders);
        EXPECT_LT(chi_square_score(counts, 100), 4) << size;
    }
}

/// The largest distance from a true shuffle, in standard deviations: of the parity, the cycles, the
/// fixed points, and the differences at four lags.
double worst_score(u64 size, u64 seeds, u32 passes) {
    const u64 row = u64{1} << detail::Bijection::of(size, 0).column_bits;
    const u64 lags[] = {1, 2, row, row + 1};
    std::vector<std::vector<u32>> differences(std::size(lags), std::vector<u32>(size - 1));
    double odd = 0;
    double cycles = 0;
    double fixed = 0;
    std::vector<u32> items(size);
    for (u64 seed = 0; seed < seeds; ++seed) {
        auto order = detail::Bijection::of(size, seed);
        order.passes = passes;
        permute(order, false, {}, detail::OutputType::uint32, items.data(), size, {});
        for (std::size_t k = 0; k < std::size(lags); ++k) {
            for (u64 i = lags[k]; i < size; ++i) {
                const u64 gap = u64{items[i]} - items[i - lags[k]];
                ++differences[k][(gap < size ? gap : gap + size) - 1];
            }
        }
        u64 own = 0;
        for (u32 i = 0; i < size; ++i) {
            fixed += items[i] == i ? 1 : 0;
            own += items[i] != size ? 1 : 0;
            for (u32 j = i; items[j] != size;) {
                j = std::exchange(items[j], static_cast<u32>(size));
            }
        }
        cycles += static_cast<double>(own);
        odd += static_cast<double>((size - own) % 2);
    }
    double mean = 0;
    double variance = 0;
    for (u64 k = 1; k <= size; ++k) {
        const double chance = 1 / static_cast<double>(k);
        mean += chance;
        variance += chance * (1 - chance);
    }
    const auto n = static_cast<double>(seeds);
    double worst =
        std::max({std::abs(odd - n / 2) / std::sqrt(n / 4), std::abs(fixed - n) / std::sqrt(n),
                  std::abs(cycles - n * mean) / std::sqrt(n * variance)});
    for (std::size_t k = 0; k < std::size(lags); ++k) {
        const double each = n * static_cast<double>(size - lags[k]) / static_cast<double>(size - 1);
        worst = std::max(worst, std::abs(chi_square_score(differences[k], each)));
    }
    return worst;
}

class PermutationFit : public testing::TestWithParam<u64> {};

TEST_P(PermutationFit, FailsWithTooFewRoundsAndPassesWithAMargin) {
    const u64 size = GetParam();
    const u64 seeds = detail::divide_up(u64{1} << 22, size);
    const u32 passes = detail::Bijection::of(size, 0).passes;
    EXPECT_GT(worst_score(size, seeds, 1), 50);
    EXPECT_TRUE(size > 1 << 16 || worst_score(size, seeds, 2) > 6);
    if (size < 1 << 20) {
        EXPECT_LT(worst_score(size, seeds, passes - 2), 4.5);
    }
    EXPECT_LT(worst_score(size, seeds, passes), 4.5);
}

INSTANTIATE_TEST_SUITE_P(Sizes, PermutationFit,
                         testing::Values(17, 32, 33, 100, 1000, 4097, 1 << 16, 1000003, 1 << 24));

TEST(Permutation, NeighbouringSizesAndSeedsAreUnrelated) {
    const Permutation order(100000, 5);
    int same = 0;
    for (int i = 0; i < 100000; ++i) {
        same +=
            order[i] == Permutation(100001, 5)[i] || order[i] == Permutation(100000, 6)[i] ? 1 : 0;
    }
    EXPECT_LT(same, 12);
}

} // namespace
