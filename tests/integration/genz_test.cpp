// The six families of Genz, "Testing multidimensional integration routines" (1984), on the unit
// cube, against their closed forms.
#include "support/helpers.hpp"

#include <cmath>
#include <complex>
#include <numbers>

namespace {

using namespace lanerng;
using Point = std::span<const double>;
using std::numbers::pi;

enum Family { oscillatory, product_peak, corner_peak, gaussian, continuous, discontinuous };

struct Genz {
    Family family;
    std::size_t dimensions;

    /// How sharp each axis is, and where its feature lies.
    [[nodiscard]] double a(std::size_t j) const {
        constexpr double difficulty[] = {9, 7.25, 1.85, 7.03, 20.4, 4.3};
        return difficulty[family] / static_cast<double>(dimensions) * (j % 2 == 0 ? 0.8 : 1.2);
    }
    static double w(std::size_t j) { return 0.35 + 0.04 * static_cast<double>(j); }

    double operator()(Point x) const {
        double sum = 0;
        double product = 1;
        for (std::size_t j = 0; j < x.size(); ++j) {
            const double gap = a(j) * (x[j] - w(j));
            sum += family == gaussian     ? gap * gap
                   : family == continuous ? std::abs(gap)
                                          : a(j) * x[j];
            product *= a(j) * a(j) / (1 + gap * gap);
        }
        switch (family) {
        case oscillatory:
            return std::cos(2 * pi * w(0) + sum);
        case product_peak:
            return product;
        case corner_peak:
            return std::pow(1 + sum, -static_cast<double>(x.size() + 1));
        case discontinuous:
            return x[0] > w(0) || x[1] > w(1) ? 0 : std::exp(sum);
        default:
            return std::exp(-sum);
        }
    }

    [[nodiscard]] std::complex<double> factor(std::size_t j) const {
        const double c = a(j);
        const double left = c * w(j);
        const double right = c * (1 - w(j));
        switch (family) {
        case oscillatory:
            return std::polar(2 * std::sin(c / 2) / c, c / 2 + (j == 0 ? 2 * pi * w(0) : 0));
        case product_peak:
            return c * (std::atan(left) + std::atan(right));
        case corner_peak:
            return 1 / (c * static_cast<double>(j + 1));
        case gaussian:
            return std::sqrt(pi) / (2 * c) * (std::erf(left) + std::erf(right));
        case continuous:
            return (2 - std::exp(-left) - std::exp(-right)) / c;
        default:
            return std::expm1(j < 2 ? left : c) / c;
        }
    }

    [[nodiscard]] double integral() const {
        std::complex<double> product = 1;
        for (std::size_t j = 0; j < dimensions; ++j) {
            product *= factor(j);
        }
        long double corners = 0;
        for (unsigned corner = 0; corner < 1U << dimensions; ++corner) {
            long double sum = 1;
            for (std::size_t j = 0; j < dimensions; ++j) {
                sum += (corner >> j & 1) * a(j);
            }
            corners += (__builtin_popcount(corner) % 2 == 0 ? 1 : -1) / sum;
        }
        return product.real() * (family == corner_peak ? static_cast<double>(corners) : 1);
    }

    [[nodiscard]] Estimate estimate(std::uint64_t seed, std::uint64_t samples,
                                    IntegrationMethod method) const {
        auto rng = test::seeded(seed);
        const Box cube{std::vector(dimensions, 0.0), std::vector(dimensions, 1.0)};
        return integrate(rng, *this, cube,
                         {.samples = samples, .method = method, .allow_doubtful = true});
    }
};

struct EveryMethod : testing::TestWithParam<IntegrationMethod> {};
INSTANTIATE_TEST_SUITE_P(Genz, EveryMethod,
                         testing::Values(IntegrationMethod::plain, IntegrationMethod::antithetic,
                                         IntegrationMethod::vegas, IntegrationMethod::sobol));

TEST_P(EveryMethod, AllSixFamiliesMatchTheirClosedForms) {
    for (const Family family :
         {oscillatory, product_peak, corner_peak, gaussian, continuous, discontinuous}) {
        for (const std::size_t dimensions : {2U, 5U, 10U}) {
            const Genz genz{family, dimensions};
            const Estimate found = genz.estimate(family * 10 + dimensions, 400000, GetParam());
            EXPECT_NEAR(found.value, genz.integral(), 4 * found.standard_error)
                << family << ", " << dimensions;
            EXPECT_LT(found.standard_error, family == oscillatory ? 0.002 : 0.01 * genz.integral());
            EXPECT_LT(found.chi_square_per_dof, 5);
        }
    }
}

TEST_P(EveryMethod, IntervalsCoverTheSmoothFamilies95TimesIn100) {
    for (const Family family : {oscillatory, product_peak, corner_peak, gaussian}) {
        for (const std::size_t dimensions : {2U, 5U, 10U}) {
            const Genz genz{family, dimensions};
            const double truth = genz.integral();
            int covered = 0;
            int warned = 0;
            for (std::uint64_t seed = 0; seed < 1000; ++seed) {
                const Estimate found =
                    genz.estimate(seed,
                                  GetParam() == IntegrationMethod::vegas   ? 12000
                                  : GetParam() == IntegrationMethod::sobol ? 4096
                                                                           : 4000,
                                  GetParam());
                covered += std::abs(found.value - truth) <= 1.96 * found.standard_error ? 1 : 0;
                warned += found.warning.empty() ? 0 : 1;
            }
            std::printf("family %d in %zu dimensions: %d of 1000, %d warnings\n", family,
                        dimensions, covered, warned);
            // 32 scrambles give a rougher error bar than thousands of samples do.
            const int slack = GetParam() == IntegrationMethod::sobol ? 30 : 20;
            EXPECT_GE(covered, 950 - slack);
            // In two dimensions, Sobol's error is often below the least that is believed.
            EXPECT_LE(covered, GetParam() == IntegrationMethod::sobol && dimensions == 2
                                   ? 1000
                                   : 950 + slack);
            EXPECT_LE(warned, 10);
        }
    }
}

} // namespace
