#include "support/helpers.hpp"

#include <cmath>

namespace {

using namespace lanerng;
using test::seeded;
using Point = std::span<const double>;

const Box square{{0, 0}, {1, 1}};

std::array<double, 3> three(Point x) {
    const double weight = std::exp(x[0] + x[1]);
    return {weight, weight * x[0], 1 + x[0] + x[1]};
}
const double e = std::exp(1);
const std::array<double, 3> integrals = {(e - 1) * (e - 1), e - 1, 2};

template <class F> Estimate run(F f, const IntegrationOptions& options, std::uint64_t seed = 1) {
    auto rng = seeded(seed);
    return integrate(rng, f, square, options);
}

struct SeveralValues : testing::TestWithParam<IntegrationMethod> {};
INSTANTIATE_TEST_SUITE_P(EveryMethod, SeveralValues,
                         testing::Values(IntegrationMethod::plain, IntegrationMethod::antithetic,
                                         IntegrationMethod::vegas, IntegrationMethod::sobol));

TEST_P(SeveralValues, EachHasTheBitsOfIntegratingItAloneButThatVegasAdaptsToTheFirst) {
    const IntegrationOptions options{.samples = 30010, .method = GetParam()};
    const Estimate all = run(three, options);
    for (std::size_t j = 0; j < (GetParam() == IntegrationMethod::vegas ? 1 : 3); ++j) {
        const Estimate alone = run([j](Point x) { return three(x)[j]; }, options);
        EXPECT_EQ(all.values[j], alone.value);
        EXPECT_EQ(all.standard_errors[j], alone.standard_error);
        EXPECT_EQ(all.covariance[4 * j], alone.standard_error * alone.standard_error);
    }
}

TEST_P(SeveralValues, TheBatchFormThreadsAndCheckpointsChangeNoBit) {
    const auto batch = [](Batch x, BatchValues& y) {
        for (std::size_t i = 0; i < y.points(); ++i) {
            for (std::size_t j = 0; j < 3; ++j) {
                y[j][i] = three(std::array{x[0][i], x[1][i]})[j];
            }
        }
    };
    const Estimate whole = run(three, {.samples = 70000, .method = GetParam()});
    const Estimate cancelled =
        run(three, {.samples = 70000, .method = GetParam(), .progress = [](const Estimate& so_far) {
                        return so_far.samples < 6000;
                    }});
    for (const Estimate& start : {cancelled, run(three, {.samples = 9000, .method = GetParam()})}) {
        const Estimate rest = run(
            batch, {.samples = 70000, .method = GetParam(), .threads = 3, .resume = start.save()});
        EXPECT_EQ(rest.values, whole.values);
        EXPECT_EQ(rest.covariance, whole.covariance);
    }
    EXPECT_REFUSED(
        run([](Point x) { return x[0]; }, {.method = GetParam(), .resume = whole.save()}),
        "gave 1 after 3");
}

TEST_P(SeveralValues, RatiosAndControlsHaveHonestErrorBars) {
    const auto f = [](Point x) {
        return std::array{three(x)[0], three(x)[1], std::pow(1 + x[0] + x[1], 3)};
    };
    int covered[3] = {};
    double squares[2] = {};
    for (std::uint64_t seed = 0; seed < 400; ++seed) {
        const Estimate all = run(f, {.samples = 9000, .method = GetParam()}, seed);
        const Estimate ratio = all.ratio(1, 0);
        const Estimate controlled = all.controlled(0, {{2, 9}});
        covered[0] +=
            std::abs(all.values[1] - integrals[1]) < 1.96 * all.standard_errors[1] ? 1 : 0;
        covered[1] += std::abs(ratio.value - 1 / (e - 1)) < 1.96 * ratio.standard_error ? 1 : 0;
        covered[2] +=
            std::abs(controlled.value - integrals[0]) < 1.96 * controlled.standard_error ? 1 : 0;
        squares[0] += std::pow(all.value - integrals[0], 2);
        squares[1] += std::pow(controlled.value - integrals[0], 2);
    }
    // In two dimensions, Sobol's error is below the least that is believed.
    const int most = GetParam() == IntegrationMethod::sobol ? 400 : 394;
    EXPECT_THAT(covered, testing::Each(testing::AllOf(testing::Ge(360), testing::Le(most))));
    EXPECT_GT(std::sqrt(squares[0] / squares[1]), GetParam() == IntegrationMethod::vegas ? 0.9 : 2);
}

TEST(SeveralValuesPlain, TheCovarianceIsThatOfTheSamplesAtAnyScale) {
    constexpr std::size_t n = 5000;
    const auto u = test::values(seeded(1), Uniform{}, 2 * n);
    long double sums[3] = {};
    for (std::size_t i = 0; i < n; ++i) {
        const auto y = three({&u[2 * i], 2});
        sums[0] += y[0];
        sums[1] += y[1];
        sums[2] += static_cast<long double>(y[0]) * y[1];
    }
    const auto expected = static_cast<double>((sums[2] - sums[0] * sums[1] / n) / (n - 1) / n);
    const Estimate found = run(three, {.samples = n});
    EXPECT_NEAR(found.covariance[1], expected, 1e-12 * expected);
    const Estimate scaled = run(
        [](Point x) {
            return std::array{three(x)[0] * 1e200, three(x)[1] * -1e-200};
        },
        {.samples = n});
    EXPECT_NEAR(scaled.correlation[1], -found.correlation[1], 1e-12);
}

TEST(SeveralValuesPlain, AToleranceHoldsForEveryValue) {
    const auto f = [](Point x) { return std::vector{1e-3 * x[0], x[1]}; };
    const Estimate found = run(f, {.absolute_tolerance = 1e-3});
    EXPECT_TRUE(found.tolerance_met);
    EXPECT_THAT(found.standard_errors, testing::Each(testing::Le(1e-3)));
}

TEST(SeveralValuesPlain, BadInputIsNamedAndTheGeneratorStays) {
    auto rng = seeded(1);
    const auto of_size = [&](auto size) {
        return integrate(
            rng, [&](Point x) { return std::vector<double>(size(x[0])); }, square);
    };
    EXPECT_REFUSED(of_size([](double x) { return x < 0.9999 ? 2 : 3; }), "gave 3 after 2");
    EXPECT_REFUSED(of_size([](double) { return 0; }), "no values");
    EXPECT_REFUSED(of_size([](double) { return 257; }), "at most 256");
    const auto skips_one = [](Batch /*x*/, BatchValues& y) { std::ranges::fill(y[1], 1.0); };
    EXPECT_TRUE(test::fails<IntegrandError>([&] { integrate(rng, skips_one, square); },
                                            "value 0 of the integrand is NaN"));
    EXPECT_TRUE(rng == seeded(1));

    const Estimate all = run(
        [](Point x) {
            return std::array{x[0], x[1] - 0.5, 0.0};
        },
        {.allow_doubtful = true});
    EXPECT_THAT(all.warning, testing::StartsWith("Value 2: "));
    EXPECT_REFUSED(all.ratio(0, 3), "below the integrand's 3 values");
    EXPECT_TRUE(
        test::fails<std::domain_error>([&] { static_cast<void>(all.ratio(0, 2)); }, "is 0"));
    EXPECT_THAT(all.ratio(0, 1).warning, testing::HasSubstr("denominator"));
    EXPECT_THAT(all.controlled(0, {{1, 0.1}}).warning, testing::HasSubstr("may be wrong"));
    EXPECT_REFUSED(all.controlled(0, {{0, 0.5}}), "another value");
}

} // namespace
