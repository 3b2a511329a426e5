#include "support/helpers.hpp"

#include <cmath>
#include <numbers>
#include <numeric>

namespace {

using namespace lanerng;
using test::seeded;
using Point = std::span<const double>;

constexpr auto sobol = IntegrationMethod::sobol;
const Box square{{0, 0}, {1, 1}};

double smooth(Point x) { return std::exp(x[0] * x[1]); }
constexpr double smooth_integral = 1.3179021514544038;

Estimate run(IntegrationOptions options, std::uint64_t seed = 1) {
    auto rng = seeded(seed);
    options.method = sobol;
    return integrate(rng, smooth, square, options);
}

TEST(SobolMethod, OneSetMeetsKeistersIntegralToOnePartInTenThousand) {
    constexpr double exact = -1356914.09789792;
    double squares = 0;
    std::vector<double> z(std::size_t{25} << 16);
    for (std::uint64_t seed = 0; seed < 40; ++seed) {
        Sobol(25, seed).fill(z, Normal{0, std::sqrt(0.5)});
        double sum = 0;
        for (const double* x = z.data(); x != z.data() + z.size(); x += 25) {
            sum += std::cos(std::sqrt(std::inner_product(x, x + 25, x, 0.0)));
        }
        squares += std::pow(sum / 65536 * std::pow(std::numbers::pi, 12.5) / exact - 1, 2);
    }
    std::printf("relative RMS error %.2g\n", std::sqrt(squares / 40));
    EXPECT_LT(std::sqrt(squares / 40), 1.5e-4);
}

TEST(SobolMethod, TakesTheLargestPowerOfTwoAndThreeDraws) {
    auto rng = seeded(1).segment(0, 5);
    const Estimate found = integrate(rng, smooth, square, {.method = sobol});
    EXPECT_EQ(found.samples, 1 << 19);
    EXPECT_EQ(rng.remaining(), 2);
    EXPECT_NEAR(found.value, smooth_integral, 4 * found.standard_error);
    EXPECT_LT(found.standard_error, 4e-6);
    EXPECT_EXHAUSTED(integrate(rng, smooth, square, {.method = sobol}), "has only 2 left");
    EXPECT_REFUSED(run({.samples = 63}), "at least 64");
}

TEST(SobolMethod, DoublesUntilTheToleranceIsMet) {
    const Estimate found = run({.absolute_tolerance = 1e-6});
    EXPECT_TRUE(found.tolerance_met);
    EXPECT_EQ(found.value, run({.samples = found.samples}).value);
    EXPECT_GT(run({.samples = found.samples / 2}).standard_error, 1e-6);
}

TEST(SobolMethod, ThreadsAndCheckpointsChangeNoBit) {
    const Estimate whole = run({.samples = 1 << 17});
    EXPECT_EQ(run({.samples = 1 << 17, .threads = 3, .isa = Isa::scalar}).save(), whole.save());
    const Estimate cancelled = run({.samples = 1 << 17, .progress = [](const Estimate& so_far) {
                                        return so_far.samples < 5000;
                                    }});
    ASSERT_TRUE(cancelled.cancelled);
    for (const Estimate& start : {cancelled, run({.samples = 100}), run({.samples = 4096})}) {
        EXPECT_NEAR(start.value, smooth_integral, 5 * start.standard_error);
        EXPECT_EQ(run({.samples = 1 << 17, .resume = start.save()}, 77).save(), whole.save());
    }
    auto rng = seeded(1);
    EXPECT_REFUSED(integrate(rng, smooth, square, {.resume = whole.save()}), "its method is sobol");
}

TEST(SobolMethod, ScramblesThatAgreeByChanceDoNotClaimAnExactResult) {
    // Nearly every scramble has exactly half of its points below this.
    const double edge = 0.5 + 0.01 / 128;
    for (std::uint64_t seed = 0; seed < 50; ++seed) {
        auto rng = seeded(seed);
        const Estimate found = integrate(rng, [&](Point x) { return x[0] < edge ? 1.0 : 0.0; },
                                         Box{{0}, {1}}, {.samples = 4096, .method = sobol});
        ASSERT_NEAR(found.value, edge, 4 * found.standard_error);
    }
}

TEST(SobolMethod, ServesExpectationsAndNamesABadPoint) {
    auto rng = seeded(2);
    const Estimate mean = expectation(rng, [](Point x) { return x[0] * x[0] + x[1]; },
                                      {Normal{}, Exponential{3}}, {.method = sobol});
    EXPECT_NEAR(mean.value, 4, 4 * mean.standard_error);
    EXPECT_LT(mean.standard_error, 2e-4);
    const auto before = rng;
    try {
        integrate(rng, [](Point x) { return x[1] > 0.9999 ? NAN : 1.0; }, square,
                  {.method = sobol});
        FAIL();
    } catch (const IntegrandError& error) {
        EXPECT_GT(error.point()[1], 0.9999);
    }
    EXPECT_TRUE(rng == before);
}

} // namespace
