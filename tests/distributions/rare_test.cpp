// Rare events on the engines whose draws have 32 bits or fewer.
#include "support/helpers.hpp"

#include <cmath>

namespace {

using namespace lanerng;
using detail::u64;
using test::refuses;
using test::seeded;

constexpr u64 m1 = 4294967087;
constexpr u64 m2 = 4294944443;

/// An MRG32k3a whose next two outputs are `first` and `second`, from 1 to m1. With the second
/// component at 0, x, 0, its next output is 0 and the one after is -1370589 x.
Generator<Mrg32k3a> next_two(u64 first, u64 second) {
    const auto times = [](u64 a, u64 b) { return a * b % m1; };
    u64 inverse = 1; // Of 1403580, by Fermat's little theorem.
    for (u64 base = 1403580, e = m1 - 2; e != 0; e /= 2, base = times(base, base)) {
        inverse = e % 2 == 1 ? times(inverse, base) : inverse;
    }
    const u64 s1 = times(first % m1, inverse);
    const u64 s2 = times((second + m2 - 1370589 + times(810728, s1)) % m1, inverse);
    return Generator{Mrg32k3a::from_state(
        {0, static_cast<std::uint32_t>(s1), static_cast<std::uint32_t>(s2), 0, 1, 0})};
}

/// The exact share of all pairs of outputs that give an event at the top of the range. Such an
/// event must be the last so many pairs.
template <class Happens> double chance_at_top(Happens happens) {
    const auto at = [&](u64 from_top) {
        return happens(next_two(m1 - from_top / m1, m1 - from_top % m1));
    };
    u64 low = 0;
    for (u64 high = m1 * m1 / 1000; low < high;) {
        const u64 middle = low + (high - low) / 2;
        (at(middle) ? low = middle + 1 : high = middle);
    }
    return static_cast<double>(low) / static_cast<double>(m1 * m1);
}

template <class D> double chance_of_more_than(double usual, const D& d) {
    return chance_at_top([&](auto rng) { return static_cast<double>(rng.draw(d)) > usual; });
}

TEST(RareEvents, TheTestsCanSetTheNextTwoOutputs) {
    auto rng = next_two(m1, 12345);
    EXPECT_EQ(rng(), m1);
    EXPECT_EQ(rng(), 12345);
}

TEST(RareEvents, HaveTheirChancesOnMrg32k3a) {
    for (const double p : {2e-10, 4e-10, 3e-12, 1e-7}) {
        const double near = 4e-16 + p * p;
        EXPECT_NEAR(chance_of_more_than(0, Bernoulli{p}), p, near);
        EXPECT_NEAR(chance_of_more_than(0, Poisson{p}), p, near);
        EXPECT_NEAR(chance_of_more_than(0, by_inversion(Poisson{p})), p, near);
        EXPECT_NEAR(chance_of_more_than(0, Binomial{10, p / 10}), p, near);
        EXPECT_NEAR(chance_of_more_than(0, Geometric::from_q(p)), p, near);
        EXPECT_NEAR(chance_of_more_than(0, Hypergeometric{1, std::llround(1 / p) - 1, 1}), p,
                    8 * near);
        EXPECT_NEAR(chance_of_more_than(1, Empirical({1, 2}, {1 - p, p}, Interpolation::none)), p,
                    near);
        EXPECT_NEAR(chance_of_more_than(0, by_inversion(Discrete{1 - p, p})), p, near);
    }
    EXPECT_NEAR(chance_of_more_than(0, Bernoulli{1e-5}), 1e-5, 4e-16);
}

TEST(RareEvents, AWeightHasItsChanceOnMrg32k3a) {
    // Its slot is the first, and it has the start of that. 2e-10 is 0.859 of the first output's
    // step.
    const Discrete d{2e-10, 1 - 2e-10};
    EXPECT_EQ(next_two(1, m1 / 1000 * 858).draw(d), 0);
    EXPECT_EQ(next_two(1, m1 / 1000 * 860).draw(d), 1);
    EXPECT_EQ(next_two(2, 1).draw(d), 1);

    // It wins a race if its time is under 2e-10 of the other's, which is that of the next two
    // draws.
    auto rng = next_two(1, 1);
    EXPECT_THAT(rng.sample(std::vector{2e-10, 1.0}, 1), testing::ElementsAre(0));
    rng = rng.stream(1).segment(0, 4);
    static_cast<void>(rng.sample(std::vector{2e-10, 1.0}, 1));
    EXPECT_EQ(rng.remaining(), 0);
}

TEST(RareEvents, ACoordinateHasItsChanceOnMrg32k3a) {
    // Only the top output can give it, so its chance there is 2e-10 m1.
    constexpr int trials = 4000;
    const auto share = [](const auto& d) {
        double count = 0;
        for (u64 i = 1; i <= trials; ++i) {
            count += static_cast<double>(next_two(m1, i * 1000003).draw(d)[0]);
        }
        return count / trials;
    };
    EXPECT_NEAR(share(Multinomial(1, {2e-10, 1})), 0.859, 0.022);
    EXPECT_NEAR(share(MultivariateHypergeometric({1, 4999999999}, 1)), 0.859, 0.022);
}

TEST(RareEvents, EveryPathTakesTheSameSecondDraw) {
    const auto compare = [](const auto& at) {
        auto each = seeded(3);
        auto one = each;
        std::vector<int> values(700);
        each.fill_each(values, at);
        for (std::size_t i = 0; i < values.size(); ++i) {
            ASSERT_EQ(values[i], one.draw(at(i)));
        }
        EXPECT_TRUE(each == one);
        for (const Isa isa : supported_isas()) {
            values.resize(40000);
            each.fill(values, at(0), {.isa = isa});
            for (const int value : values) {
                ASSERT_EQ(value, one.draw(at(0)));
            }
            EXPECT_TRUE(each == one);
        }
    };
    const auto p = [](std::size_t i) { return i % 300 == 0 ? 2e-4 : 0.3; };
    compare([&](std::size_t i) { return Bernoulli{p(i)}; });
    compare([&](std::size_t i) { return Poisson{p(i)}; });
    compare([&](std::size_t i) { return Binomial{1, 1 - p(i)}; });
    compare([&](std::size_t i) { return Geometric::from_q(p(i)); });
    compare([&](std::size_t i) { return Hypergeometric{1, std::llround(1 / p(i)), 1}; });
}

TEST(RareEvents, AreRefusedWhereNoMethodCanMeetThem) {
    const std::string why = "a rare outcome's chance must be at least 2^-22";
    EXPECT_TRUE((refuses<int, Lehmer>(Bernoulli{1 - 2e-10}, why)));
    EXPECT_TRUE((refuses<int, Lehmer>(Poisson{2e-10}, why)));
    EXPECT_TRUE((refuses<int, Lehmer>(Discrete{2e-10, 1}, why)));
    EXPECT_TRUE((refuses<int, Lehmer>(Multinomial(1, {2e-10, 1}), why)));
    EXPECT_REFUSED(seeded<Lehmer>(1).sample(std::vector{2e-10, 1.0}, 1), why);
    EXPECT_TRUE(refuses<int>(NegativeBinomial{2e-10, 0.5}, why));
    EXPECT_TRUE(refuses<int>(LogSeries{2e-10}, why));
    EXPECT_TRUE(refuses<int>(Zipf{32}, why));
    auto rng = seeded(1);
    EXPECT_REFUSED(
        expectation(rng, [](std::span<const double> x) { return x[0]; }, {Bernoulli{2e-10}}), why);
    EXPECT_EQ(seeded<Mrg32k3a53>(1).draw(Zipf{32}), 1);
}

} // namespace
