#include "support/helpers.hpp"

#include <cmath>
#include <map>
#include <numeric>

namespace {

using namespace lanerng;
using test::seeded;
using Order = std::vector<std::uint64_t>;

/// Fisher and Yates, as the manual states it.
template <class E> Order by_definition(Generator<E>& rng, std::int64_t items, std::int64_t steps) {
    std::map<std::int64_t, std::int64_t> moved;
    const auto at = [&](std::int64_t place) -> std::int64_t& {
        return moved.try_emplace(place, place).first->second;
    };
    Order order;
    for (std::int64_t i = 0; i < steps; ++i) {
        std::swap(at(i), at(rng.draw(Integers{i, items - 1})));
        order.push_back(at(i));
    }
    return order;
}

template <class E> struct Orders : testing::Test {};
using TwoKinds = testing::Types<Mrg32k3a, Xoshiro256x8>;
TYPED_TEST_SUITE(Orders, TwoKinds, );

TYPED_TEST(Orders, ShufflesAndSamplesAreFisherAndYates) {
    auto rng = seeded<TypeParam>(1);
    auto expected = rng;
    for (const auto& [items, steps] : {std::pair<std::int64_t, std::int64_t>{0, 0},
                                       {1, 1},
                                       {10, 10},
                                       {9000, 3000},
                                       {30000, 5000},
                                       {INT64_MAX, 20}}) {
        EXPECT_EQ(rng.sample(items, steps), by_definition(expected, items, steps));
    }
    Order shuffled = rng.permutation(7000);
    shuffled.pop_back();
    EXPECT_EQ(shuffled, by_definition(expected, 7000, 6999));
    EXPECT_TRUE(rng == expected);
}

TEST(Shuffle, EveryOrderOfFourIsEquallyLikely) {
    auto rng = seeded(2);
    std::map<std::vector<char>, double> seen;
    for (int i = 0; i < 48000; ++i) {
        ++seen[rng.permuted(std::string("abcd"))];
    }
    ASSERT_EQ(seen.size(), 24);
    for (const auto& [order, count] : seen) {
        EXPECT_NEAR(count, 2000, 4 * std::sqrt(2000));
    }
}

TEST(WeightedSample, TakesEachInProportionToTheWeightsThatAreLeftAtAnyScale) {
    auto rng = seeded(3);
    for (const double unit : {1.0, 5e-324, 1e307}) {
        const std::vector<double> weights = {unit, 0, 2 * unit, 5 * unit};
        std::map<Order, double> seen;
        for (int i = 0; i < 20000; ++i) {
            ++seen[rng.sample(weights, 2)];
        }
        ASSERT_EQ(seen.size(), 6);
        for (const auto& [pair, count] : seen) {
            const double first = weights[pair[0]] / unit;
            const double due = 20000 * first / 8 * (weights[pair[1]] / unit) / (8 - first);
            EXPECT_NEAR(count, due, 4 * std::sqrt(due));
        }
    }
}

TEST(WeightedSample, IsTheStartOfARaceOfExponentials) {
    auto weights = test::values(seeded(4), Lognormal{0, 8}, 50000);
    const auto waits = test::values(seeded<Xoshiro256x8>(5), Exponential{}, weights.size());
    Order order(weights.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {}, [&](std::uint64_t i) { return waits[i] / weights[i]; });
    order.resize(700);
    EXPECT_EQ(seeded<Xoshiro256x8>(5).sample(weights, 700), order);
}

TEST(Sample, BadInputIsNamedAndTheGeneratorStays) {
    auto rng = seeded(6).segment(0, 5);
    EXPECT_REFUSED(rng.sample(3, 4), "fewer than 4 items");
    EXPECT_REFUSED(rng.sample(std::vector{1.0, 0.0}, 2), "fewer than 2 items of positive weight");
    EXPECT_REFUSED(rng.sample(std::vector{1.0, -1.0}, 1), "weight 1 must be");
    EXPECT_REFUSED(seeded<Lehmer>(1).sample(1ULL << 31, 1), "on lehmer");
    std::vector<int> items = {1, 2, 3, 4, 5, 6, 7};
    EXPECT_EXHAUSTED(rng.shuffle(items), "has only 5 left");
    EXPECT_TRUE(std::ranges::is_sorted(items));
    EXPECT_EQ(rng.remaining(), 5);
}

} // namespace
