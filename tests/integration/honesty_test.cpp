// A quick cut of honesty_census.cpp, and single cases in which an error bar could claim too much.
#include "lost_mass.hpp"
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

TEST_P(Honesty, AConstantMeetsAToleranceAndItsErrorCoversWhatTheAuditSaw) {
    const Integral nearly{[](Point x) { return x[0] > 1e-9 ? 1 : 0; }, cube(1), 1 - 1e-9};
    const Estimate found = nearly.run(2, {.relative_tolerance = 1e-3, .method = GetParam()});
    EXPECT_EQ(found.warning, "");
    EXPECT_TRUE(found.tolerance_met);
    EXPECT_GE(found.samples, 1 << 20);
    EXPECT_NEAR(found.value, nearly.truth, 2 * found.standard_error);
}

TEST_P(Honesty, ZeroNeverMeetsARelativeTolerance) {
    const Integral none{[](Point /*x*/) { return 0; }, cube(1), 0};
    const Estimate found =
        none.run(1, {.samples = 1 << 21, .relative_tolerance = 0.01, .method = GetParam()});
    EXPECT_FALSE(found.tolerance_met);
    EXPECT_EQ(found.samples, 1 << 21);
}

TEST_P(Honesty, ADoubtfulEstimateIsAnErrorThatResumes) {
    const Integral peak = peaks(on_diagonal(3, {0.5}), 2000);
    auto rng = seeded(1);
    IntegrationOptions options{.samples = 1 << 13, .method = GetParam()};
    try {
        integrate(rng, peak.f, peak.box, options);
        FAIL() << "nothing was thrown";
    } catch (const DoubtfulEstimate& doubt) {
        EXPECT_THAT(doubt.what(), HasSubstr(doubt.estimate().warning));
        options.resume = doubt.estimate().save();
    }
    EXPECT_TRUE(rng == seeded(1));
    options.samples = runs < 100 ? 1 << 15 : 1 << 23;
    options.allow_doubtful = runs < 100;
    const Estimate found = integrate(rng, peak.f, peak.box, options);
    EXPECT_EQ(found.value, peak.run(1, {.samples = options.samples, .method = GetParam()}).value);
}

TEST_P(Honesty, MassFarBelowOrAboveTheScaleOfTheMapIsNoticed) {
    for (const double rate : {1e9, 1e-11}) {
        std::size_t calls = 0;
        const auto f = [&](Point x) {
            ++calls;
            return (std::exp(-x[0]) + rate * std::exp(-rate * x[0])) * (0.5 + x[1]);
        };
        const Estimate found = Integral{f, {{0, 0}, {HUGE_VAL, 1}}, 2}.run(
            1, {.samples = 1 << 17, .method = GetParam()});
        EXPECT_THAT(found.warning, HasSubstr("than the points")) << rate;
        EXPECT_LE(calls, found.samples + found.samples / 100);
    }
}

TEST_P(Honesty, AFormulaMayFailOrCancelWhereNoSampleReaches) {
    const auto cancels = [](Point x) { return (std::exp(x[0]) - 1 - x[0]) / (x[0] * x[0]); };
    const auto is_nan = [](Point x) { return x[0] < 1e-12 ? NAN : x[0]; };
    const auto throws = [](Point x) { return x[0] < 1e-13 ? throw std::range_error("") : x[0]; };
    auto rng = seeded(1);
    const IntegrationOptions options{.samples = 1 << 17, .method = GetParam()};
    EXPECT_NEAR(integrate(rng, cancels, cube(1), options).value, 0.59962032, 1e-3);
    EXPECT_NEAR(integrate(rng, is_nan, cube(1), options).value, 0.5, 1e-2);
    EXPECT_NEAR(integrate(rng, throws, cube(1), options).value, 0.5, 1e-2);
}

TEST_P(Honesty, ACheckpointRefusesAnotherIntegrand) {
    for (const double edge : {1.0, 0.003}) { // No witness falls below the second.
        const auto times = [=](double factor) {
            return Integral{[=](Point x) { return x[0] < edge ? factor * (1 + x[0] * x[0]) : 0; },
                            cube(1), 0};
        };
        IntegrationOptions options{.samples = 1 << 16, .method = GetParam()};
        options.resume = times(1).run(1, options).save();
        options.samples = 1 << 17;
        if (edge == 1 || GetParam() != Method::vegas) {
            EXPECT_REFUSED(times(10).run(1, options), "another integrand");
        } else {
            EXPECT_THAT(times(10).run(1, options).warning, HasSubstr("disagree"));
        }
    }
}

TEST(LostMass, NoMixtureLosesMassAndEventsHaveTheirLaw) {
    int refused = 0;
    for (int seed = 0; seed < runs / 2; ++seed) {
        EXPECT_EQ(honesty::try_mixture(seed), honesty::Outcome::right) << seed;
        const honesty::Outcome events = honesty::try_events(seed);
        EXPECT_NE(events, honesty::Outcome::silently_wrong) << seed;
        refused += events == honesty::Outcome::refused ? 1 : 0;
    }
    EXPECT_LE(refused, runs / 6 + 1);
}

TEST(SobolError, IsNearTheTrueOneOnASmoothIntegrand) {
    const Integral smooth{[](Point x) { return std::exp(x[0] * x[1]) + x[2]; }, cube(3),
                          1.8179021514544039};
    double claimed = 0;
    double found = 0;
    for (int seed = 0; seed < runs / 10 + 2; ++seed) {
        const Estimate run = smooth.run(seed, {.samples = 1 << 18, .method = Method::sobol});
        claimed = std::hypot(claimed, run.standard_error);
        found = std::hypot(found, run.value - smooth.truth);
    }
    EXPECT_LT(claimed, 5 * found);
    EXPECT_GT(claimed, found / 3);
}

TEST_P(Honesty, NoToleranceIsMetBesideAWarning) {
    const Estimate found =
        pole(0.9).run(1, {.samples = 1 << 20, .relative_tolerance = 0.9, .method = GetParam()});
    EXPECT_NE(found.warning, "");
    EXPECT_LT(found.standard_error, 0.9 * found.value);
    EXPECT_FALSE(found.tolerance_met);
}

TEST_P(Honesty, AWarningNamesItsValue) {
    auto rng = seeded(1);
    const auto f = [](Point x) { return std::array{1.0, std::pow(x[0], -0.9)}; };
    const Estimate found = integrate(
        rng, f, cube(1), {.samples = 1 << 17, .method = GetParam(), .allow_doubtful = true});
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
        EXPECT_THAT(integrate(rng, f, cube(1),
                              {.samples = 1 << 21, .method = Method::vegas, .allow_doubtful = true})
                        .warning,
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
