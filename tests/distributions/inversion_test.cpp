// Inversion against Boost.Math's distribution functions, out to the ends of the stated ranges.
#include "support/fit.hpp"
#include "support/helpers.hpp"

#include <boost/math/quadrature/gauss_kronrod.hpp>
#include <boost/math/special_functions/zeta.hpp>

#include <numbers>

namespace {

using namespace lanerng;
namespace bm = boost::math;

/// The chance of a value up to x, or with `above`, of one beyond x.
using Chance = std::function<double(double x, bool above)>;

template <class Law> Chance chance_of(const Law& law) {
    return [law](double x, bool above) {
        const double inside = std::clamp<double>(x, support(law).first, support(law).second);
        return x < inside ? static_cast<double>(above)
               : above    ? cdf(complement(law, inside))
                          : cdf(law, inside);
    };
}

/// Draws from 10^-12 to 1 - 10^-12.
std::vector<double> probes() {
    std::vector<double> u = test::values(test::seeded<Philox4x32>(1), Uniform{}, 200);
    for (int k = 0; k <= 40; ++k) {
        u.insert(u.end(), {std::pow(10, -2 - k / 4.0), 1 - std::pow(10, -2 - k / 4.0)});
    }
    return u;
}

void expect_quantiles(const Density& d, const Chance& chance) {
    EXPECT_LE(d.error(), 1e-10);
    for (const double u : probes()) {
        const double x = d.quantile(u);
        // Boost has no cdf for subnormal numbers.
        const double step = 3 * (std::nextafter(std::abs(x), INFINITY) - std::abs(x)) + 1e-306;
        const double v = std::min(u, 1 - u);
        const double ends[] = {chance(x - step, u > 0.5), chance(x + step, u > 0.5)};
        ASSERT_LE(std::max(std::min(ends[0], ends[1]) - v, v - std::max(ends[0], ends[1])),
                  std::min(1e-10, 1e-4 * v))
            << "u = " << u << ", x = " << x;
    }
}

/// Each value must be the least whose cdf reaches u.
void expect_quantiles(const Discrete& d, const Chance& chance) {
    const detail::RisingDiscreteSampler<std::uint64_t> sampler{{}, d};
    for (const double u : probes()) {
        const auto k = static_cast<double>(
            static_cast<std::int64_t>(sampler(detail::Scalar<double, Chance>(u)).value));
        const double v = std::min(u, 1 - u);
        const double ends[] = {chance(k - 1, u > 0.5), chance(k, u > 0.5)};
        ASSERT_LE(std::max(std::min(ends[0], ends[1]) - v, v - std::max(ends[0], ends[1])),
                  1e-10 * v + 1e-16)
            << "u = " << u << ", k = " << k;
    }
}

#define EXPECT_INVERSE(distribution, chance)                                                       \
    {                                                                                              \
        SCOPED_TRACE(testing::PrintToString(distribution));                                        \
        expect_quantiles(by_inversion(distribution), chance);                                      \
    }

TEST(Inversion, OfGammasAndBetas) {
    for (const double a : {1e-3, 0.3, 1.0, 2.5, 15.9, 700.0, 1e8}) {
        EXPECT_INVERSE((Gamma{a, 3}), chance_of(bm::gamma_distribution<>(a, 3)));
        const Chance gamma = chance_of(bm::gamma_distribution<>(a));
        EXPECT_INVERSE((LogGamma{a, 2}), [&](double x, bool above) {
            const double z = x - std::numbers::ln2;
            const double first_term = a * z - std::lgamma(a + 1);
            return z > -600 ? gamma(std::exp(z), above)
                   : above  ? -std::expm1(first_term)
                            : std::exp(first_term);
        });
        for (const double b : {1e-3, 0.5, 4.0, 1e5}) {
            EXPECT_INVERSE((Beta{a, b}), chance_of(bm::beta_distribution<>(a, b)));
            EXPECT_INVERSE((Beta{b, a}), chance_of(bm::beta_distribution<>(b, a)));
        }
    }
    EXPECT_INVERSE(ChiSquare{7}, chance_of(bm::chi_squared(7)));
}

TEST(Inversion, OfRatiosAndNoncentralLaws) {
    for (const double df : {0.25, 1.0, 4.5, 1e6}) {
        EXPECT_INVERSE(StudentT{df}, chance_of(bm::students_t(df)));
        for (const double top : {0.1, 3.0, 1e4}) {
            EXPECT_INVERSE((FisherF{top, df}), chance_of(bm::fisher_f(top, df)));
        }
    }
    EXPECT_INVERSE(StudentT{1e100}, chance_of(bm::normal()));
    for (const double df : {0.1, 3.0, 200.0}) {
        for (const double shift : {0.01, 5.0, 3000.0}) {
            EXPECT_INVERSE((NoncentralChiSquare{df, shift}),
                           chance_of(bm::non_central_chi_squared(df, shift)));
            EXPECT_INVERSE((NoncentralF{df, 9, shift}), chance_of(bm::non_central_f(df, 9, shift)));
        }
    }
    EXPECT_INVERSE((NoncentralChiSquare{2, 1e6}), chance_of(bm::non_central_chi_squared(2, 1e6)));
}

TEST(Inversion, OfTheOtherReals) {
    EXPECT_INVERSE(Exponential{2}, chance_of(bm::exponential(0.5)));
    EXPECT_INVERSE((Laplace{0, 2}), chance_of(bm::laplace(0, 2)));
    EXPECT_INVERSE((Gumbel{1, 2}), chance_of(bm::extreme_value(1, 2)));
    EXPECT_INVERSE(Rayleigh{3}, chance_of(bm::rayleigh(3)));
    for (const double shape : {0.05, 1.7, 30.0}) {
        EXPECT_INVERSE((Weibull{shape, 2}), chance_of(bm::weibull(shape, 2)));
        EXPECT_INVERSE((Lognormal{1, shape}), chance_of(bm::lognormal(1, shape)));
        EXPECT_INVERSE((Wald{2, shape}), chance_of(bm::inverse_gaussian(2, shape)));
    }
    constexpr double pi = std::numbers::pi;
    for (const VonMises d : {VonMises{0, 0}, VonMises{-8, 4}, VonMises{3.1, 300}}) {
        const auto mass = [&](double from, double to) {
            const auto f = [&](double x) { return std::exp(d.kappa * (std::cos(x - d.mean) - 1)); };
            return bm::quadrature::gauss_kronrod<double, 61>::integrate(f, from, to, 6, 1e-13);
        };
        const double total = mass(-pi, pi);
        EXPECT_INVERSE(
            d, [&](double x, bool above) { return (above ? mass(x, pi) : mass(-pi, x)) / total; });
    }
}

TEST(Inversion, OfCountsIsExact) {
    for (const double mean : {1e-5, 3.0, 10.0, 1234.5, 1e9}) {
        EXPECT_INVERSE(Poisson{mean}, chance_of(bm::poisson(mean)));
    }
    for (const double p : {1e-4, 0.3, 0.999}) {
        EXPECT_INVERSE((Binomial{40, p}), chance_of(bm::binomial(40, p)));
        EXPECT_INVERSE((Binomial{10000000, p}), chance_of(bm::binomial(1e7, p)));
        EXPECT_INVERSE((NegativeBinomial{0.4, p}), chance_of(bm::negative_binomial(0.4, p)));
        EXPECT_INVERSE((NegativeBinomial{30, p}), chance_of(bm::negative_binomial(30, p)));
        EXPECT_INVERSE(Geometric{p}, chance_of(bm::negative_binomial(1, p)));
        EXPECT_INVERSE(LogSeries{p}, [p](double k, bool above) {
            long double sum = 0;
            const auto last = static_cast<long>(above ? k + 40 / (1 - p) : k);
            for (auto j = static_cast<long>(above ? k + 1 : 1); j <= last; ++j) {
                sum += std::pow(p, j) / static_cast<double>(j);
            }
            return static_cast<double>(sum) / -std::log1p(-p);
        });
    }
    for (const unsigned sample : {3U, 200U, 790U}) {
        const bm::hypergeometric law(300, sample, 800);
        EXPECT_INVERSE((Hypergeometric{300, 500, sample}), [&](double k, bool above) {
            const auto at = static_cast<unsigned>(k);
            return k < support(law).first ? static_cast<double>(above)
                   : above                ? cdf(complement(law, at))
                                          : cdf(law, at);
        });
    }
    EXPECT_INVERSE((Integers{-5, 4000000000}),
                   [](double k, bool above) { return (above ? 4e9 - k : k + 6) / (4e9 + 6); });
    EXPECT_INVERSE(Discrete({7, -2, 7, 3}, {1, 2, 4, 1}), [](double k, bool above) {
        const double below = k < -2 ? 0 : k < 3 ? 0.25 : k < 7 ? 0.375 : 1;
        return above ? 1 - below : below;
    });
    for (const Discrete& constant :
         {by_inversion(Poisson{0}), by_inversion(Binomial{9, 0}),
          by_inversion(NegativeBinomial{3, 1}), by_inversion(Hypergeometric{0, 0, 0})}) {
        EXPECT_THAT(test::values<int>(test::seeded(1), constant, 99), testing::Each(0));
    }
    EXPECT_THAT(test::values<int>(test::seeded(1), by_inversion(Binomial{9, 1}), 99),
                testing::Each(9));
}

TEST(Inversion, OfZipfIsExactFarBeyondItsTable) {
    for (const long double a : {1.05L, 2.0L, 3.5L}) {
        // The sum of j^-a for j above k. From 100,000 on, the midpoint rule is good enough.
        std::vector<long double> sums(100001, std::pow(100000.5L, 1 - a) / (a - 1));
        for (std::size_t k = sums.size() - 1; k > 0; --k) {
            sums[k - 1] = sums[k] + std::pow(static_cast<long double>(k), -a);
        }
        ASSERT_NEAR(static_cast<double>(sums[0] / bm::zeta(a)), 1, 1e-12);
        const long double left_out = std::pow(0x1p63L, 1 - a) / (a - 1);
        EXPECT_INVERSE(Zipf{static_cast<double>(a)}, [&](double k, bool above) {
            const long double sum =
                k < 1e5 ? sums[static_cast<std::size_t>(k)] : std::pow(k + 0.5L, 1 - a) / (a - 1);
            return static_cast<double>((above ? sum - left_out : sums[0] - sum) /
                                       (sums[0] - left_out));
        });
    }
}

TEST(Inversion, BeyondItsRangesIsRefused) {
    EXPECT_REFUSED(by_inversion(Gamma{1e-4}),
                   "gamma: shape must be in [0.001, 1e+08] for inversion");
    EXPECT_REFUSED(by_inversion(Gamma{2, -1}), "gamma: scale");
    EXPECT_REFUSED(by_inversion(NoncentralF{1, 9, 1e7}), "noncentrality must be in [0, 1e+06]");
    EXPECT_REFUSED(by_inversion(Poisson{1e12}), "poisson: with these parameters it spreads");
    EXPECT_REFUSED(by_inversion(Integers{0, 1LL << 32}), "below low + 2^32");
    EXPECT_TRUE(test::refuses<int>(by_inversion(Zipf{2}), "within the range of i32"));
}

} // namespace
