// Goodness of fit against Boost.Math's distribution functions, on every engine, and on both sides
// of every switch of method.
#include "support/fit.hpp"
#include "support/helpers.hpp"

#include <numbers>
#include <numeric>

namespace {

using namespace lanerng;
using namespace test;

template <class T, class E, class D> double fit_on(const D& d, const Cdf& cdf) {
    static std::uint64_t seed = 0;
    const auto sample = [&](std::size_t size) {
        const std::vector<T> out = test::values<T>(test::seeded<E>(++seed), d, size);
        return std::vector<double>(out.begin(), out.end());
    };
    const std::vector<double> pilot = sample(20000);
    return p_value(pilot, sample(fit_count), cdf);
}

/// Some 2,000 fits are made, so a right sampler passes all of them 98 times in 100.
template <class D> void expect_fit(const D& d, const Cdf& cdf, bool also_float = true) {
    using T = typename detail::Spec<D>::Value;
    constexpr double level = 1e-5;
    SCOPED_TRACE(testing::PrintToString(d));
    EXPECT_GT((fit_on<T, Mrg32k3a>(d, cdf)), level);
    EXPECT_GT((fit_on<T, Mrg32k3a53>(d, cdf)), level);
    EXPECT_GT((fit_on<T, Lehmer>(d, cdf)), level);
    EXPECT_GT((fit_on<T, Xoshiro256x8>(d, cdf)), level);
    EXPECT_GT((fit_on<T, Philox4x32>(d, cdf)), level);
    if constexpr (std::is_floating_point_v<T>) {
        EXPECT_TRUE((!also_float || fit_on<float, Mrg32k3a>(d, cdf) > level));
        EXPECT_TRUE((!also_float || fit_on<float, Xoshiro256x8>(d, cdf) > level));
        EXPECT_TRUE((!also_float || fit_on<float, Halved<Philox4x32>>(d, cdf) > level));
    } else {
        EXPECT_GT((fit_on<T, Halved<Xoshiro256x8>>(d, cdf)), level);
    }
}

TEST(Fit, CatchesASlightlyWrongDistribution) {
    EXPECT_LT((fit_on<double, Mrg32k3a>(Gamma{2.53, 1}, cdf_of(bm::gamma_distribution(2.5)))),
              1e-5);
    EXPECT_LT((fit_on<std::int64_t, Mrg32k3a>(Poisson{100.2}, cdf_of(bm::poisson(100)))), 1e-5);
}

TEST(Fit, FirstDistributions) {
    expect_fit(Uniform{-3, 7}, cdf_of(bm::uniform(-3, 7)));
    expect_fit(Exponential{3}, cdf_of(bm::exponential(1.0 / 3)));
    for (const auto method : {NormalMethod::automatic, NormalMethod::box_muller,
                              NormalMethod::polar, NormalMethod::inversion}) {
        expect_fit(Normal{1, 2, method}, cdf_of(bm::normal(1, 2)));
    }
    for (const double p : {1e-9, 0.99e-6, 1e-6, 0.0019, 0.002, 0.5, 0.99}) {
        expect_fit(Geometric{p}, cdf_of(bm::geometric(p)));
    }
    expect_fit(Bernoulli{0.3}, cdf_of(bm::bernoulli(0.3)));
    expect_fit(Equilikely{1, 37}, [](double x) { return x / 37; });
    expect_fit(Integers{1, 1500000000}, [](double x) { return x / 1.5e9; });
}

TEST(Fit, RatiosOfChiSquares) {
    for (const double df1 : {0.3, 1.99, 2.0, 2.99, 3.0, 500.0}) {
        expect_fit(FisherF{df1, 1}, cdf_of(bm::fisher_f(df1, 1)));
        expect_fit(FisherF{df1, 30}, cdf_of(bm::fisher_f(df1, 30)));
        for (const double shift : {0.0, 0.4, 3000.0}) {
            expect_fit(NoncentralChiSquare{df1, shift},
                       cdf_of(bm::non_central_chi_squared(df1, shift)));
        }
        expect_fit(NoncentralF{df1, 7, 5}, cdf_of(bm::non_central_f(df1, 7, 5)));
    }
    expect_fit(
        FisherF{1e9, 0.11}, [](double x) { return bm::gamma_q(0.055, 0.055 / x); }, false);
    expect_fit(NoncentralChiSquare{1, 1e20}, cdf_of(bm::normal(1e20, 2e10)), false);
}

TEST(Fit, LogGammaAndWald) {
    for (const double shape : {0.2, 1.0, 1e6}) {
        expect_fit(
            LogGamma{shape, 3}, [=](double x) { return bm::gamma_p(shape, std::exp(x) / 3); },
            shape < 2);
    }
    expect_fit(
        LogGamma{1e-300}, [](double x) { return std::exp(std::min(x * 1e-300, 0.0)); }, false);
    for (const double scale : {1e-7, 0.5, 300.0}) {
        expect_fit(Wald{2, scale}, cdf_of(bm::inverse_gaussian(2, scale)));
    }
    expect_fit(Wald{3, 3e12}, cdf_of(bm::normal(3, 3e-6)), false);
}

TEST(Fit, VonMises) {
    constexpr double pi = std::numbers::pi;
    for (const double kappa : {0.0, 0.39, 0.4, 2.0, 40.0}) {
        expect_fit(VonMises{-10, kappa}, [=](double x) { // By its Fourier series.
            double sum = (x + pi) / 2;
            for (int j = 1; j < 60; ++j) {
                sum += bm::cyl_bessel_i(j, kappa) / bm::cyl_bessel_i(0, kappa) / j *
                       (std::sin(j * (x + 10)) - std::sin(j * (10 - pi)));
            }
            return sum / pi;
        });
    }
    expect_fit(VonMises{0, 1e40}, [](double x) { return cdf_of(bm::normal())(x * 1e20); });
}

/// For chances in proportion to term(k), from k = 1, whose sum is `total`.
Cdf summed(const std::function<double(double)>& term, double total) {
    return [=](double k) {
        long double sum = 0;
        for (int i = static_cast<int>(k); i >= 1; --i) {
            sum += term(i);
        }
        return static_cast<double>(sum / total);
    };
}

TEST(Fit, ZipfAndLogSeries) {
    for (const double a : {1.9, 3.0, 9.0}) {
        expect_fit(Zipf{a}, summed([=](double k) { return std::pow(k, -a); }, bm::zeta(a)));
    }
    for (const double a : {1 + 1e-9, 1.1}) { // Far out, the sum is an integral.
        const auto up_to = [=](double k) {
            const double head =
                summed([=](double i) { return std::pow(i, -a); }, 1)(std::min(k, 1e3));
            return head + std::pow(1000.5, 1 - a) *
                              std::expm1((1 - a) * std::log((std::max(k, 1e3) + 0.5) / 1000.5)) /
                              (1 - a);
        };
        expect_fit(Zipf{a}, [=](double k) { return up_to(k) / up_to(0x1p63); });
    }
    for (const double p : {0.01, 0.6, 0.9999}) {
        expect_fit(LogSeries{p},
                   summed([=](double k) { return std::pow(p, k) / k; }, -std::log1p(-p)));
    }
}

TEST(Fit, Hypergeometric) {
    for (const auto& [good, bad, sample] : {std::array<unsigned, 3>{5, 9, 4},
                                            {9, 5, 11},
                                            {20, 20, 19},
                                            {20, 20, 20},
                                            {1000, 99000, 999},
                                            {1000, 99000, 1000},
                                            {70000, 30000, 60000}}) {
        expect_fit(Hypergeometric{good, bad, sample},
                   [law = bm::hypergeometric(good, sample, good + bad)](double k) {
                       return bm::cdf(law, static_cast<unsigned>(k));
                   });
    }
    constexpr std::int64_t huge = 1'000'000'000'000'000;
    expect_fit(Hypergeometric{huge, huge / 4, 30}, cdf_of(bm::binomial(30, 0.8)));
    expect_fit(Hypergeometric{40, huge, huge / 10}, cdf_of(bm::binomial(40, 0.1)));
    expect_fit(Hypergeometric{huge, huge, 5000}, cdf_of(bm::binomial(5000, 0.5)));
    expect_fit(Hypergeometric{huge, huge, huge}, cdf_of(bm::normal(5e14, std::sqrt(1.25e14))));
}

TEST(Fit, InversionFamily) {
    for (const double scale : {0.01, 30.0}) {
        expect_fit(Cauchy{-2, scale}, cdf_of(bm::cauchy(-2, scale)));
        expect_fit(Laplace{-2, scale}, cdf_of(bm::laplace(-2, scale)));
        expect_fit(Logistic{-2, scale}, cdf_of(bm::logistic(-2, scale)));
        expect_fit(Gumbel{-2, scale}, cdf_of(bm::extreme_value(-2, scale)));
        expect_fit(Rayleigh{scale}, cdf_of(bm::rayleigh(scale)));
        expect_fit(Lognormal{1, scale / 10}, cdf_of(bm::lognormal(1, scale / 10)));
    }
    for (const double shape : {0.5, 1.0, 3.0, 40.0}) {
        expect_fit(Weibull{shape, 2}, cdf_of(bm::weibull(shape, 2)));
        expect_fit(Pareto{shape, 2}, cdf_of(bm::pareto(2, shape)));
        expect_fit(Power{shape}, cdf_of(bm::beta_distribution(shape, 1.0)));
    }
    for (const double mode : {-1.0, 0.3, 4.0}) {
        expect_fit(Triangular{-1, mode, 4}, cdf_of(bm::triangular(-1, mode, 4)));
    }
}

TEST(Fit, TruncatedNormal) {
    const std::pair<double, double> intervals[] = {{-HUGE_VAL, HUGE_VAL},
                                                   {-1, 2},
                                                   {0, HUGE_VAL},
                                                   {-HUGE_VAL, -3},
                                                   {8, 9},
                                                   {10, 11},
                                                   {-11, -10},
                                                   {50, HUGE_VAL},
                                                   {0, 9e-7},
                                                   {0, 2e-6}};
    for (const auto& [low, high] : intervals) {
        const long double side = low < 0 ? -1 : 1;
        const auto tail = [=](long double z) { return bm::erfc(side * z / std::sqrt(2.0L)); };
        const long double from = std::max(low, -99.0);
        const long double to = std::min(high, 99.0);
        expect_fit(
            TruncatedNormal{0, 2, 2 * low, 2 * high},
            [=](double x) {
                return static_cast<double>((tail(x / 2) - tail(from)) / (tail(to) - tail(from)));
            },
            low < 50);
    }
}

TEST(Fit, GammaAndChiSquare) {
    for (const double shape : {0.02, 0.5, 0.999, 1.0, 2.5, 3.0, 100.0, 1e6}) {
        expect_fit(Gamma{shape, 3}, cdf_of(bm::gamma_distribution(shape, 3.0)), shape > 0.1);
    }
    expect_fit(Gamma{1e15, 1}, cdf_of(bm::normal(1e15, std::sqrt(1e15))), false);
    for (const double df : {1.0, 1.9, 2.0, 30.0}) {
        expect_fit(ChiSquare{df}, cdf_of(bm::chi_squared(df)));
    }
}

TEST(Fit, Beta) {
    const Beta cases[] = {{0.5, 0.5},  {0.3, 4},   {0.999, 2},    {1, 1},      {1, 2},
                          {9, 1},      {2, 5},     {5, 2},        {1.01, 900}, {3, 999997},
                          {3, 999998}, {5e5, 5e5}, {2e6, 1e6},    {0.05, 0.9}, {0.999, 0.999},
                          {1, 0.4},    {30, 0.6},  {0.5, 999999}, {0.5, 1e6}};
    for (const Beta& d : cases) {
        expect_fit(d, cdf_of(bm::beta_distribution(d.a, d.b)), std::min(d.a, d.b) > 0.9);
    }
}

TEST(Fit, StudentT) {
    for (const double df : {0.25, 1.0, 2.0, 4.5, 100.0}) {
        expect_fit(StudentT{df}, cdf_of(bm::students_t(df)), df >= 1);
    }
    expect_fit(StudentT{1e30}, cdf_of(bm::normal()));
}

TEST(Fit, Poisson) {
    for (const double mean : {0.01, 1.0, 9.999, 10.0, 14.05, 100.0, 1e4, 1e7}) {
        expect_fit(Poisson{mean}, cdf_of(bm::poisson(mean)));
    }
    expect_fit(Poisson{1e15}, cdf_of(bm::normal(1e15, std::sqrt(1e15))));
}

TEST(Fit, Binomial) {
    const Binomial cases[] = {{1, 0.3},     {19, 0.5},       {20, 0.5},     {21, 0.501},
                              {100, 0.099}, {100, 0.1},      {100, 0.3},    {100, 0.89},
                              {100, 0.95},  {1000000, 1e-5}, {1000000, 0.6}};
    for (const Binomial& d : cases) {
        expect_fit(d, cdf_of(bm::binomial(static_cast<double>(d.trials), d.p)));
    }
    expect_fit(Binomial{1000000000000000, 2e-14}, cdf_of(bm::poisson(20)));
    expect_fit(Binomial{1000000000000000, 0.5}, cdf_of(bm::normal(5e14, std::sqrt(2.5e14))));
}

TEST(Fit, NegativeBinomial) {
    const NegativeBinomial cases[] = {
        {0.05, 0.01}, {1, 0.5},     {2, 0.15},  {4.5, 0.3},     {1000, 0.99},   {10, 1e-4},
        {1e5, 0.5},   {0.999, 0.5}, {1, 0.999}, {1, 1.1e-6},    {1, 0.9e-6},    {1.3, 0.01},
        {3, 0.5},     {40, 0.8},    {1e6, 0.6}, {1e6 + 1, 0.6}, {1e6, 1 - 1e-6}};
    for (const NegativeBinomial& d : cases) {
        expect_fit(d, cdf_of(bm::negative_binomial(d.successes, d.p)));
    }
}

/// The share of attempts that are accepted.
template <class D> double acceptance(const D& d) {
    using T = typename detail::Spec<D>::Value;
    constexpr std::uint64_t draws = 1000000;
    auto rng = test::seeded(1).segment(0, draws);
    std::vector<T> out(20000);
    rng.fill(out, d);
    const auto request = detail::Request::of(d, detail::output_type_of<T>);
    return static_cast<double>(out.size() * shape_of(request, detail::kind_of<Mrg32k3a>).takes) /
           static_cast<double>(draws - rng.remaining());
}

TEST(Fit, AcceptsTheSharesThatTheManualGives) {
    constexpr double noise = 0.012; // Four standard errors.
    const double sizes[] = {1e-300, 1e-3, 0.3, 0.6, 0.9, 0.999, 1,   1.2, 2,
                            3,      5,    10,  14,  20,  100,   1e4, 9e5, 1e9};
    for (const double x : sizes) {
        SCOPED_TRACE(x);
        EXPECT_GT(acceptance(Gamma{x}), 0.95 - noise);
        EXPECT_GT(acceptance(Poisson{x}), 0.72 - noise);
        EXPECT_GT(acceptance(StudentT{std::max(x, 0.25)}), 0.78 - noise);
        for (const double y : sizes) {
            SCOPED_TRACE(y);
            EXPECT_GT(acceptance(Beta{x, y}), (std::min(x, y) < 1 ? 0.5 : 0.68) - noise);
            const double p = 1 / (1 + std::min(y, 1e4));
            EXPECT_GT(acceptance(Binomial{static_cast<std::int64_t>(x), p}), 0.7 - noise);
            EXPECT_GT(acceptance(NegativeBinomial{x, p}), 0.68 - noise);
        }
    }
}

TEST(Fit, Tables) {
    for (const std::size_t rows : {2U, 7U, 50000U}) {
        std::vector<double> weights(rows);
        std::vector<double> places(rows);
        for (std::size_t i = 0; i < rows; ++i) {
            weights[i] = i % 5 == 2 ? 0 : 1 / static_cast<double>(i + 1);
            places[i] = static_cast<double>(i);
        }
        std::vector<double> sums(rows);
        std::partial_sum(weights.begin(), weights.end(), sums.begin());
        const auto upto = [&](double x) { return sums[static_cast<std::size_t>(x)] / sums.back(); };
        expect_fit(Discrete(weights), upto);
        expect_fit(Empirical(places, weights, Interpolation::none), upto);
        expect_fit(Empirical(places, weights, Interpolation::linear), [&](double x) {
            return std::lerp(upto(x), upto(std::ceil(x)), x - std::floor(x));
        });
    }
}

} // namespace
