// VEGAS on integrands that are built to fool it, and the warnings of every method.
#include "support/hard_integrals.hpp"
#include "support/helpers.hpp"

namespace {

using namespace lanerng;
using namespace test;
using testing::HasSubstr;

constexpr IntegrationMethod vegas = IntegrationMethod::vegas;

/// The sanitizers look for faults of memory, which one seed shows as well as many.
std::uint64_t seeds(std::uint64_t usual) {
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
    usual = 1;
#endif
    return usual;
}

double errors_off(const Estimate& found, const Integral& integral) {
    return std::abs(found.value - integral.truth) / found.standard_error;
}

void expect_right(const Integral& integral, double most_relative_error) {
    for (std::uint64_t seed = 0; seed < seeds(4); ++seed) {
        const Estimate found = integral.run(seed, {.method = vegas});
        EXPECT_LT(errors_off(found, integral), 4) << "seed " << seed;
        EXPECT_LT(found.standard_error, most_relative_error * integral.truth) << "seed " << seed;
    }
}

/// The root mean square, over seeds, of the reported and of the true relative error.
std::array<double, 2> typical_errors(const Integral& integral, std::uint64_t samples,
                                     std::uint64_t count) {
    std::array<double, 2> squares{};
    for (std::uint64_t seed = 0; seed < count; ++seed) {
        const Estimate found = integral.run(seed, {.samples = samples, .method = vegas});
        squares[0] += std::pow(found.standard_error / integral.truth, 2);
        squares[1] += std::pow(found.value / integral.truth - 1, 2);
    }
    return {std::sqrt(squares[0] / static_cast<double>(count)),
            std::sqrt(squares[1] / static_cast<double>(count))};
}

TEST(Vegas, KeepsBothOfTwoPeaks) {
    expect_right(peaks(on_diagonal(6, {1.0 / 3, 2.0 / 3})), 3e-3);
    expect_right(normals(8, {-2, 2}), 1e-2);
}

TEST(Vegas, LosesNoSliverOfAStep) {
    const Integral step = corner(1, 1, 0.001);
    expect_right(step, 1e-4);
    const Estimate found = step.run(1, {.relative_tolerance = 1e-4, .method = vegas});
    EXPECT_TRUE(found.tolerance_met);
    EXPECT_NEAR(found.value, 0.001, 4e-7);
}

// The bounds are the errors of Lepage's package at the same cost.
TEST(Vegas, MatchesLepagesPackageOnTwoPeaks) {
    const Integral two = peaks(on_diagonal(4, {1.0 / 3, 2.0 / 3}));
    ASSERT_NEAR(two.truth, 1.973911293030e-3, 1e-15);
    const auto [reported, actual] = typical_errors(two, 800000, seeds(20));
    EXPECT_LT(reported, 6.1e-4);
    EXPECT_LT(actual, (seeds(20) == 1 ? 4 : 1.5) * reported);
}

TEST(Vegas, MatchesLepagesPackageOnThreeCusps) {
    const auto [reported, actual] = typical_errors(three_cusps(), 2000000, seeds(8));
    EXPECT_LT(reported, 1.6e-2);
    EXPECT_LT(actual, 1.6e-2);
}

TEST(Vegas, IsRightOrWarnsOnHardIntegrals) {
    const Integral integrals[] = {peaks(off_diagonal(2, 4), 1e4),
                                  peaks(off_diagonal(4, 3), 1000),
                                  peaks(off_diagonal(6, 4)),
                                  peaks(on_diagonal(8, {0.2, 0.5, 0.8})),
                                  peaks(off_diagonal(10, 1)),
                                  peaks(on_diagonal(10, {1.0 / 3, 2.0 / 3})),
                                  corner(2, 2, 0.3712),
                                  corner(4, 4, 0.1),
                                  corner(3, 1, 0.001),
                                  shell(2, 0.4, 0.401),
                                  shell(6, 0.4, 0.41),
                                  ridge(2, 1e6),
                                  ridge(5, 1e4),
                                  normals(3, {-3, 0, 4}),
                                  normals(50, {0}),
                                  pole(0.7),
                                  pole(0.9)};
    for (const Integral& integral : integrals) {
        for (std::uint64_t seed = 0; seed < seeds(6); ++seed) {
            const Estimate found = integral.run(seed, {.samples = 300000, .method = vegas});
            EXPECT_TRUE(errors_off(found, integral) < 5 || !found.warning.empty())
                << "integral " << &integral - integrals << ", seed " << seed << ": " << found.value
                << " +- " << found.standard_error << " for " << integral.truth;
        }
    }
}

TEST(Vegas, AConstantIsExact) {
    const Estimate found = Integral{[](Point) { return 0.1; }, cube(3, 0, 2), 0.8}.run(
        1, {.samples = 100000, .method = vegas});
    EXPECT_NEAR(found.value, 0.8, 1e-15);
    EXPECT_LT(found.standard_error, 1e-15);
    EXPECT_EQ(found.warning, "");
}

TEST(Warning, NamesMassAtTheEdgeOfWhatTheDrawsReach) {
    for (const Integral& integral :
         {pole(0.9), Integral{[](Point x) { return std::pow(1 - x[0], -0.9); }, cube(1), 10},
          Integral{[](Point x) { return std::pow(x[0], -1.1); }, cube(1, 1, HUGE_VAL), 10}}) {
        EXPECT_THAT(integral.run(1, {.method = vegas}).warning, HasSubstr("can reach"));
    }
}

TEST(Warning, NamesIterationsThatDisagree) {
    int calls = 0;
    const Integral drifting{[&](Point x) { return x[0] + ++calls * 1e-6; }, cube(2), 0};
    const Estimate found = drifting.run(1, {.method = vegas});
    EXPECT_GT(found.chi_square_per_dof, 100);
    EXPECT_THAT(found.warning, HasSubstr("iterations disagree"));
}

TEST(Warning, EveryMethodNamesAVarianceOfAFewPointsAndAnIntegrandOfZero) {
    for (const auto method : {IntegrationMethod::plain, IntegrationMethod::antithetic, vegas}) {
        EXPECT_THAT(normals(50, {0}).run(1, {.samples = 60000, .method = method}).warning,
                    HasSubstr("A few points"));
        EXPECT_THAT(corner(4, 4, 1e-3).run(1, {.samples = 10000, .method = method}).warning,
                    HasSubstr("0 at every point"));
    }
    EXPECT_THAT(pole(0.9).run(1, {}).warning, HasSubstr("A few points"));
}

} // namespace
