// A quick cut of scripts/honesty, and single cases in which an error bar could claim too much.
#include "honesty.hpp"
#include "support/helpers.hpp"

namespace {

using namespace lanerng;
using namespace test;
using testing::HasSubstr;
using Method = IntegrationMethod;

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
constexpr int runs = 2; // The sanitizers look for faults of memory, which a few runs show.
#else
constexpr int runs = 100;
#endif

struct Honesty : testing::TestWithParam<Method> {};
INSTANTIATE_TEST_SUITE_P(EveryMethod, Honesty,
                         testing::Values(Method::plain, Method::antithetic, Method::vegas,
                                         Method::sobol));

TEST_P(Honesty, AtMostOneRunInAHundredIsFiveErrorsOutWithNoWarning) {
    for (const honesty::Family& family : honesty::families) {
        honesty::Count count;
        for (int seed = 0; seed < 2 * runs; ++seed) {
            honesty::Trial{family, GetParam(), seed % 2 == 1, 70000}.run(seed, count);
        }
        EXPECT_LE(count.silently_wrong, 2) << family.name;
        EXPECT_EQ(count.met_while_warning, 0) << family.name;
        EXPECT_TRUE(family.make != honesty::smooth || count.warned == 0);
    }
}

TEST_P(Honesty, AnyConstantWarnsAndMayMeetATolerance) {
    const Integral nearly{[](Point x) { return x[0] > 1e-9 ? 1 : 0; }, cube(1), 1};
    const Estimate found = nearly.run(2, {.relative_tolerance = 1e-3, .method = GetParam()});
    EXPECT_THAT(found.warning, HasSubstr("same value"));
    EXPECT_TRUE(found.tolerance_met);
    EXPECT_GE(found.samples, 1 << 20);
}

TEST_P(Honesty, NoToleranceIsMetBesideAWarning) {
    const Estimate found =
        pole(0.9).run(1, {.samples = 1 << 20, .relative_tolerance = 0.9, .method = GetParam()});
    EXPECT_NE(found.warning, "");
    EXPECT_LT(found.standard_error, 0.9 * found.value);
    EXPECT_FALSE(found.tolerance_met);
}

TEST_P(Honesty, AnotherWarningComesBeforeThatOfAConstant) {
    auto rng = seeded(1);
    const auto f = [](Point x) { return std::array{1.0, std::pow(x[0], -0.9)}; };
    const Estimate found = integrate(rng, f, cube(1), {.samples = 1 << 17, .method = GetParam()});
    EXPECT_THAT(found.warning, testing::StartsWith("Value 1"));
}

TEST_P(Honesty, AnIntegrandThatDrawsFromItsOwnGeneratorIsRefused) {
    auto rng = seeded(1);
    const auto drawing = [&](Point x) { return x[0] * rng.draw(Uniform{}); };
    EXPECT_REFUSED(integrate(rng, drawing, cube(1), {.method = GetParam()}), "must not draw");
    EXPECT_TRUE(rng == seeded(1));
    const auto looking = [&](Point x) { return x[0] * rng.stream(1).draw(Uniform{1, 2}); };
    EXPECT_GT(integrate(rng, looking, cube(1), {.samples = 10000, .method = GetParam()}).value,
              0.45);
}

TEST(Tolerance, ARunWhoseWarningDoesNotPassGivesUp) {
    if (runs < 100) {
        GTEST_SKIP() << "too slow under the sanitizers";
    }
    const Integral divergent{[](Point x) { return 1 / x[0]; }, cube(1), 0};
    const Estimate found = divergent.run(1, {.relative_tolerance = 1e-3});
    EXPECT_EQ(found.samples, 1 << 26);
    EXPECT_FALSE(found.tolerance_met);
}

TEST(Tolerance, VegasSearchesTheBoxBeforeItStops) {
    const Integral two = peaks(on_diagonal(6, {0.3, 0.7}), 200);
    for (int seed = 0; seed < runs / 2; ++seed) {
        const Estimate found = two.run(seed, {.relative_tolerance = 1e-2, .method = Method::vegas});
        EXPECT_TRUE(!found.tolerance_met || std::abs(found.value / two.truth - 1) < 0.05) << seed;
    }
}

TEST(Vegas, WarnsOfAPoleInsideTheBoxThatDoublesCannotResolve) {
    // Of the integral, 1.2% lies within 10^-16 of the pole.
    const auto f = [](Point x) { return std::pow(std::max(std::abs(x[0] - 0.7), 1e-17), -0.88); };
    for (int seed = 0; seed < runs / 30 + 1; ++seed) {
        auto rng = seeded(seed);
        EXPECT_THAT(
            integrate(rng, f, cube(1), {.samples = 1 << 21, .method = Method::vegas}).warning,
            HasSubstr("can reach"));
    }
}

TEST(Tolerance, ScramblesThatCountAStepAlikeAreNotBelieved) {
    const Integral step{[](Point x) { return x[0] > 0.333 ? std::exp(x[0]) : 0; }, cube(1),
                        1.32313453};
    for (int seed = 0; seed < runs / 10 + 1; ++seed) {
        const Estimate found =
            step.run(seed, {.relative_tolerance = 1e-6, .method = Method::sobol});
        EXPECT_TRUE(found.tolerance_met);
        EXPECT_NEAR(found.value, step.truth, 5 * found.standard_error);
    }
}

TEST(Controls, DoNotExplainAwayAStepThatEveryScrambleCountedAlike) {
    const double edge = 0.5 + 1e-6;
    const auto f = [=](Point x) { return std::array{x[0] + (x[0] < edge ? 1 : 0), x[0]}; };
    auto rng = seeded(1);
    const Estimate both = integrate(rng, f, cube(1), {.samples = 1 << 15, .method = Method::sobol});
    const Estimate better = both.controlled(0, {{1, 0.5}});
    EXPECT_NEAR(better.value, 0.5 + edge, better.standard_error);
    EXPECT_NEAR(both.ratio(0, 1).value, 1 + 2 * edge, both.ratio(0, 1).standard_error);
    EXPECT_LT(both.correlation[1], 0.1);
}

} // namespace
