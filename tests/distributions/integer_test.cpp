#include "support/helpers.hpp"
#include "support/scripted.hpp"
#include "support/variants.hpp"

#include <bit>
#include <cmath>

namespace {

using namespace lanerng;
using detail::i32;
using detail::i64;
using detail::u128;
using detail::u64;
using test::refuses;
using test::seeded;
using test::values;
using testing::Each;
using testing::ElementsAre;

TEST(IntegerDistributions, FollowTheirFormulasInEitherWidth) {
    constexpr std::size_t count = 20000;
    const std::vector<double> u = values(seeded(1), Uniform{}, count);
    const auto check = [&](const auto& d, auto formula) {
        const std::vector<i64> wide = values<i64>(seeded(1), d, count);
        const std::vector<i32> narrow = values<i32>(seeded(1), d, count);
        for (std::size_t i = 0; i < count; ++i) {
            ASSERT_EQ(wide[i], static_cast<i64>(formula(u[i])));
            ASSERT_EQ(narrow[i], wide[i]);
        }
    };
    for (const double p : {0.999, 0.3, 1e-3, 1e-7}) {
        check(Geometric{p}, [&](double x) { return std::log(1 - x) / std::log1p(-p); });
        check(Bernoulli{p}, [&](double x) { return x < 1 - p ? 0 : 1; });
    }
    check(Geometric::from_q(0.9), [](double x) { return std::log(1 - x) / std::log(0.9); });
    check(Equilikely{-5, 994}, [](double x) { return -5 + std::floor(1000 * x); });
}

TEST(IntegerDistributions, DegenerateParametersGiveTheConstant) {
    test::for_each_extreme([](const auto& rng) {
        EXPECT_THAT(values<i64>(rng, Geometric{1}, 50), Each(0));
        EXPECT_THAT(values<i64>(rng, Geometric::from_q(0), 50), Each(0));
        EXPECT_THAT(values<i64>(rng, Bernoulli{0}, 50), Each(0));
        EXPECT_THAT(values<i64>(rng, Bernoulli{1}, 50), Each(1));
        EXPECT_THAT(values<i64>(rng, Equilikely{-7, -7}, 50), Each(-7));
        EXPECT_THAT(values<i64>(rng, Integers{INT64_MAX, INT64_MAX}, 50), Each(INT64_MAX));
    });
}

TEST(Bernoulli, GivesOneWhenTheDrawEqualsOneMinusP) {
    const Generator rng{Mrg32k3a::from_r_seed(-1)};
    const double u = Generator(rng).draw(Uniform{}); // It is 0.9, so 1 - u is exact.
    EXPECT_EQ(Generator(rng).draw(Bernoulli{1 - u}), 1);
    EXPECT_EQ(Generator(rng).draw(Bernoulli{1 - std::nextafter(u, 1.0)}), 0);
}

TEST(Bernoulli, FromWordsItSwitchesAtExactlyTheSameUniform) {
    auto rng = seeded<Philox4x32>(5);
    for (int trial = 0; trial < 300; ++trial) {
        const auto before = rng;
        const double u = rng.draw(Uniform{});
        for (const double q : {u - 0x1p-52, u - 0x1p-53, u, u + 0x1p-53, u + 0x1p-52, 0.0, 1.0}) {
            ASSERT_EQ(values<i32>(before, Bernoulli{1 - q}, 40)[0], u >= q);
            ASSERT_EQ(values<i64>(before, Bernoulli{1 - q}, 1)[0], u >= q);
        }
    }
}

TEST(Geometric, ItsRoughLogarithmKeepsItsBoundAtEveryMantissa) {
    double worst = 0;
    for (std::uint32_t mantissa = 0; mantissa < 1U << 23; ++mantissa) {
        const auto x = std::bit_cast<float>((126 - mantissa % 53) << 23 | mantissa);
        const auto near_one = std::bit_cast<float>(126U << 23 | mantissa);
        for (const float each : {x, near_one}) {
            const double truth = std::log2(double{each});
            const double found = detail::rough_log2(detail::Scalar<float, void>(each)).value;
            worst = std::max(worst, std::abs(found - truth) + 0x1p-23 * truth);
        }
    }
    EXPECT_LT(worst, 4e-6);
}

TEST(Geometric, DrawsBesideEveryStepGetTheDoubleQuotientsFloor) {
    for (const double p : {0.002, 0.01, 0.3, 0.5, 0.9, 0.99999}) {
        std::vector<double> u;
        std::vector<i64> expected;
        for (i64 step = 1; static_cast<double>(step) * -std::log1p(-p) < 12; ++step) {
            for (const double miss :
                 {-1e-5, -3e-6, -1e-6, -1e-7, -1e-9, 1e-9, 1e-7, 1e-6, 3e-6, 1e-5}) {
                // A whole pack of each, so that no neighbour sends it down the exact path.
                u.insert(u.end(), 32,
                         -std::expm1(static_cast<double>(step) * (1 + miss) * std::log1p(-p)));
                expected.insert(expected.end(), 32, miss < 0 ? step - 1 : step);
            }
        }
        EXPECT_TRUE(test::from_uniforms<i64>(Geometric{p}, u) == expected) << p;
    }
}

TEST(Geometric, CommonChancesInvertOnEnginesWithWordsToo) {
    const auto rng = seeded<Xoshiro256x8>(3);
    const std::vector<double> u = values(rng, Uniform{}, 200000);
    for (const double p : {0.002, 0.05, 0.3, 1 - 1e-9}) {
        const std::vector<i32> counts = values<i32>(rng, Geometric{p}, u.size());
        for (std::size_t i = 0; i < u.size(); ++i) {
            ASSERT_EQ(counts[i], static_cast<i32>(std::log(1 - u[i]) / std::log1p(-p))) << p;
        }
    }
}

TEST(Geometric, ATinyProbabilityHasTheRightMean) {
    EXPECT_NEAR(test::mean_of(values<i64>(seeded(2), Geometric{1e-17}, 1000000)), 1e17, 4e14);
}

TEST(Geometric, HugeValuesHaveEvenlySpreadLastBits) {
    const auto check = [](auto&& rng) {
        for (const double p : {4e-18, 1e-17, 0x1p-56, 1e-16, 1e-15}) {
            std::array<int, 16> counts{};
            for (const i64 value : values<i64>(rng, Geometric{p}, 160000)) {
                ++counts.at(value % 16);
            }
            EXPECT_THAT(counts,
                        testing::Each(testing::AllOf(testing::Gt(9550), testing::Lt(10450))))
                << p;
        }
    };
    check(seeded(3));
    check(seeded<Mrg32k3a53>(3));
    check(seeded<Lehmer>(3));
}

/// Pearson's chi-square over the single counts that are due at least 20 times, as a number of
/// standard deviations from its mean.
template <class D, class LogChance>
double misfit_of_single_counts(const Lehmer& engine, const D& d, LogChance log_chance) {
    constexpr double total = 5e6;
    const std::vector<i64> sample =
        values<i64>(Generator{engine}, d, static_cast<std::size_t>(total));
    const auto [least, most] = std::ranges::minmax(sample);
    std::vector<int> counts(most - least + 1);
    for (const i64 value : sample) {
        ++counts[value - least];
    }
    double excess = 0;
    double cells = 0;
    for (i64 k = least; k <= most; ++k) {
        const double due =
            total * std::exp(static_cast<double>(log_chance(static_cast<long double>(k))));
        excess += due < 20 ? 0 : std::pow(counts[k - least] - due, 2) / due - 1;
        cells += due < 20 ? 0 : 1;
    }
    return excess / std::sqrt(2 * cells);
}

TEST(IntegerDistributions, EverySingleCountHasItsChanceOnLehmer) {
    const auto log_factorial = [](long double n) { return std::lgamma(n + 1); };
    const auto log_binomial = [&](long double a, long double b, long double p) {
        return log_factorial(a + b) - log_factorial(a) - log_factorial(b) + a * std::log(p) +
               b * std::log1p(-p);
    };
    for (const Lehmer& engine : {Lehmer::from_seed(1), Lehmer::from_seed(1, 16807)}) {
        for (const double mean : {1e3, 1e4, 1e5, 1e8}) {
            const auto law = [&](long double k) {
                return k * std::log(static_cast<long double>(mean)) - mean - log_factorial(k);
            };
            EXPECT_LT(misfit_of_single_counts(engine, Poisson{mean}, law), 4) << mean;
        }
        for (const Binomial& d : {Binomial{10000000000, 0.5}, Binomial{10000000, 0.99}}) {
            const auto law = [&](long double k) { return log_binomial(k, d.trials - k, d.p); };
            EXPECT_LT(misfit_of_single_counts(engine, d, law), 4) << d.trials;
        }
        for (const NegativeBinomial& d :
             {NegativeBinomial{30, 0.001}, NegativeBinomial{1e7, 0.5}, NegativeBinomial{1e9, 0.99},
              NegativeBinomial{1e12, 1 - 1e-6}}) {
            const auto law = [&](long double k) {
                return log_binomial(d.successes - 1, k, d.p) + std::log(d.p);
            };
            EXPECT_LT(misfit_of_single_counts(engine, d, law), 4) << d.successes;
        }
    }
}

TEST(IntegerDistributions, RefuseBadParametersAndValuesThatWouldNotFit) {
    EXPECT_TRUE(refuses<i64>(Geometric{1.5}, "geometric: p must be in (0, 1], got 1.5"));
    EXPECT_TRUE(refuses<i64>(Geometric{0}, "got 0"));
    EXPECT_TRUE(refuses<i64>(Geometric{NAN}, "got nan"));
    EXPECT_TRUE(refuses<i32>(Geometric{1e-12}, "to fit i32"));
    EXPECT_TRUE(refuses<i64>(Geometric{1e-19}, "to fit i64"));
    EXPECT_REFUSED(Geometric::from_q(1), "q must be in [0, 1), got 1");
    EXPECT_TRUE(refuses<i64>(Bernoulli{-0.1}, "p must be in [0, 1]"));
    EXPECT_TRUE(refuses<i64>(Bernoulli{NAN}, "p must be in [0, 1]"));
    EXPECT_TRUE(refuses<i64>(Equilikely{0, 1 << 20}, "Integers"));
    EXPECT_TRUE(refuses<i64>(Equilikely{INT64_MIN, INT64_MAX}, "Integers"));
    EXPECT_TRUE(refuses<i64>(Integers{1, 0}, "high must be at least low"));
    EXPECT_TRUE(refuses<i32>(Integers{0, 2147483648}, "within the range of i32"));
    EXPECT_TRUE(refuses<u64>(Integers{-1, 5}, "low must be within the range of u64"));
    EXPECT_TRUE((refuses<i64, Lehmer>(Integers{0, 2147483646}, "on lehmer")));
    EXPECT_TRUE((refuses<i64, Lehmer>(Integers{INT64_MIN, INT64_MAX}, "on lehmer")));
}

TEST(Equilikely, ReachesBothEndsAndNoFurther) {
    const Equilikely widest{1, 1 << 20};
    EXPECT_EQ(test::smallest_next().draw(widest), 1);
    EXPECT_EQ(test::largest_next().draw(widest), 1 << 20);
}

TEST(Integers, GivesTheKnownAnswers) {
    const Generator<Mrg32k3a> rng{Mrg32k3a{}};
    EXPECT_THAT(values<i64>(rng, Integers{1, 6}, 6), ElementsAre(1, 2, 2, 5, 2, 4));
    EXPECT_THAT(values<i64>(rng, Integers{0, 2999999999}, 6),
                ElementsAre(545508588, 1368065409, 1327943760, 951893193, 2290915635, 2064909379));
    EXPECT_THAT(values<std::uint32_t>(rng, Integers{0, 4294967295}, 6),
                ElementsAre(545508614, 1327943825, 951893239, 2064909479, 584065775, 2471991271));
    EXPECT_THAT(values<i64>(rng, Integers{INT64_MIN, INT64_MAX}, 6),
                ElementsAre(-6880430376328255134, 6010813687841599748, -354653351752844283,
                            4719640741028517554, -3203651958569466698, 7455821961534843765));
    EXPECT_THAT(values<i64>(Generator<Lehmer>(Lehmer{}), Integers{0, 1499999999}, 6),
                ElementsAre(115541393, 283598514, 652633737, 291648856, 1426670161, 1289797905));
}

/// The definition, in 128-bit integers.
template <class E> std::vector<u64> by_definition(E engine, u128 range, std::size_t count) {
    const u128 base = std::is_same_v<E, Lehmer> ? 2147483646 : 4294967087;
    std::vector<u64> out;
    while (out.size() < count && E::max() == UINT32_MAX && range <= u128{1} << 32) { // Lemire's.
        if (const u128 product = engine() * range;
            static_cast<std::uint32_t>(product) >= (u128{1} << 32) % range) {
            out.push_back(static_cast<u64>(product >> 32));
        }
    }
    while (out.size() < count && (E::max() == UINT64_MAX || E::max() == UINT32_MAX)) {
        u64 word = engine();
        word |= E::max() == UINT32_MAX ? u64{engine()} << 32 : 0;
        const u128 product = word * range;
        if (static_cast<u64>(product) >= (u128{1} << 64) % range) {
            out.push_back(static_cast<u64>(product >> 64));
        }
    }
    while (out.size() < count) {
        u128 v = 0;
        u128 power = 1;
        do {
            v = v * base + (std::is_same_v<E, Mrg32k3a53> ? engine() / base : engine() - 1);
            power *= base;
        } while (power < range);
        if (const u128 w = power / range; v < w * range) {
            out.push_back(static_cast<u64>(v / w));
        }
    }
    return out;
}

template <class E> struct IntegersOn : testing::Test {};
TYPED_TEST_SUITE(IntegersOn, test::Engines, );

TYPED_TEST(IntegersOn, EveryKindOfRangeEqualsTheDefinition) {
    constexpr u64 base = std::is_same_v<TypeParam, Lehmer> ? 2147483646 : 4294967087;
    std::vector<u64> spans = {0,         1,          base / 2,        base - 2,        base - 1,
                              base,      UINT32_MAX, base * base / 2, base * base - 1, base * base,
                              UINT64_MAX};
    test::Chance chance(6);
    for (int i = 0; i < 300; ++i) {
        spans.push_back(chance.word() >> chance.below(64));
        spans.push_back(UINT64_MAX - chance.length(41));
    }
    std::erase_if(spans,
                  [](u64 span) { return std::is_same_v<TypeParam, Lehmer> && span >= base; });
    for (const u64 span : spans) {
        const auto engine = TypeParam::from_seed(span);
        const Integers d{INT64_MIN, static_cast<i64>(span + (u64{1} << 63))};
        std::vector<u64> expected = by_definition(engine, u128{span} + 1, 2000);
        for (u64& value : expected) {
            value += u64{1} << 63;
        }
        for (const Isa isa : supported_isas()) {
            ASSERT_TRUE(values<i64>(Generator{engine}, d, 2000, {.isa = isa}) ==
                        std::vector<i64>(expected.begin(), expected.end()))
                << span;
        }
    }
}

TEST(Integers, TheExtremeDrawsAreTheExtremeDigits) {
    EXPECT_EQ(test::smallest_next().draw(Integers{0, 4294967086}), 0);
    EXPECT_EQ(test::largest_next().draw(Integers{0, 4294967086}), 4294967086);
    EXPECT_EQ(test::largest_next_lehmer().draw(Integers{0, 2147483645}), 2147483645);
}

TEST(Integers, TheLastValueBelowWTimesRIsAcceptedAndTheNextIsNot) {
    constexpr u128 base = 4294967087;
    for (const u64 span : {u64{5}, u64{1} << 40, u64{18446743000000000000U}, UINT64_MAX}) {
        const u128 range = u128{span} + 1;
        const int digits = range <= base ? 1 : range <= base * base ? 2 : 3;
        const u128 power = digits == 1 ? base : digits == 2 ? base * base : base * base * base;
        std::vector<double> u;
        for (const u128 v : {power / range * range, power / range * range - 1}) {
            for (u128 place = power / base; place != 0; place /= base) {
                u.push_back(static_cast<double>(v / place % base + 1) / 4294967088.0);
            }
        }
        const Integers d{INT64_MIN, static_cast<i64>(span + (u64{1} << 63))};
        EXPECT_THAT(test::from_uniforms<i64>(d, u), ElementsAre(d.high));
    }
}

TEST(Integers, HasNoModuloBias) {
    std::array<double, 10> deciles{};
    for (const i64 x : values<i64>(seeded(3), Integers{0, 2999999999}, 1000000)) {
        ++deciles.at(static_cast<std::size_t>(x / 300000000));
    }
    EXPECT_THAT(deciles, Each(testing::DoubleNear(100000, 4 * 300)));
}

TEST(Integers, AFullWordIsUniformInEveryBit) {
    const std::pair<Integers, int> words[] = {{{0, UINT32_MAX}, 32}, {{INT64_MIN, INT64_MAX}, 64}};
    for (const auto& [d, bits] : words) {
        const std::vector<i64> sample = values<i64>(seeded(4), d, 250000);
        for (int bit = 0; bit < bits; ++bit) {
            const auto ones =
                std::ranges::count_if(sample, [&](i64 x) { return (x >> bit & 1) != 0; });
            EXPECT_NEAR(static_cast<double>(ones), 125000, 4.5 * 250) << "bit " << bit;
        }
    }
}

} // namespace
