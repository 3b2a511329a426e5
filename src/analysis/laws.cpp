// Each distribution's cdf, mean and variance, independent of its sampler.
#include "extended.hpp"
#include "summed_laws.hpp"

#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <boost/math/special_functions/trigamma.hpp>

#include <algorithm>
#include <numbers>
#include <stdexcept>

namespace lanerng::detail {
namespace {

using analysis::Law;
using std::numbers::pi;
constexpr double none = NAN;

double square(double x) { return x * x; }
double normal_cdf(double z) { return std::erfc(-z / std::numbers::sqrt2) / 2; }

// Boost's series crawl at huge shapes, where normal approximations are good to 1e-6.

double gamma_cdf(double shape, double x) {
    return x <= 0 ? 0
           : shape > 1e8
               ? normal_cdf((std::cbrt(x / shape) - 1 + 1 / (9 * shape)) * 3 * std::sqrt(shape))
               : boost::math::gamma_p(shape, std::min(x, 1e100));
}

double beta_cdf(double a, double b, double x) {
    if (x <= 0 || x >= 1) {
        return x <= 0 ? 0 : 1;
    }
    if (std::min(a, b) > 1e10) {
        return normal_cdf((x - a / (a + b)) * (a + b) * std::sqrt((a + b + 1) / (a * b)));
    }
    return boost::math::ibeta(a, b, x);
}

template <class Cdf> Law real_law(const Cdf& cdf, double mean, double variance) {
    return {[cdf](long double x) { return cdf(static_cast<double>(x)); }, false, mean, variance};
}

/// For a standard cdf, mean and variance. A scale of 0 gives the constant.
template <class Cdf>
Law scaled(double location, double scale, Cdf cdf, double mean, double variance) {
    Law law = real_law(
        [=](double x) { return scale == 0 ? (x < location ? 0 : 1) : cdf((x - location) / scale); },
        location + scale * mean, scale * scale * variance);
    law.has_atoms = scale == 0;
    return law;
}

/// The same, on [0, infinity).
template <class Cdf> Law positive(double scale, Cdf cdf, double mean, double variance) {
    return scaled(
        0, scale, [cdf](double z) { return z <= 0 ? 0 : cdf(z); }, mean, variance);
}

template <class Cdf> Law count_law(const Cdf& cdf, double mean, double variance) {
    return {[cdf](long double k) { return k < 0 ? 0 : cdf(static_cast<double>(k)); }, true, mean,
            variance};
}

Law between(i64 low, i64 high) {
    const Extended before = to_extended(low) + -1;
    const double count = to_extended(high) - before;
    return {ExtendedCdf{[=](Extended k) { return std::clamp((k - before) / count, 0.0, 1.0); }},
            true, (to_extended(high) + to_extended(low).high + to_extended(low).low).high / 2,
            (square(count) - 1) / 12};
}

Law law(const Uniform& d) {
    return scaled(
        d.low, d.high - d.low, [](double z) { return std::clamp(z, 0.0, 1.0); }, 0.5, 1.0 / 12);
}
Law law(const Exponential& d) {
    return positive(
        d.mean, [](double z) { return -std::expm1(-z); }, 1, 1);
}
Law law(const Normal& d) { return scaled(d.mean, d.stddev, normal_cdf, 0, 1); }
Law law(const Cauchy& d) {
    return scaled(
        d.location, d.scale, [](double z) { return std::atan2(1, -z) / pi; }, none, none);
}
Law law(const Laplace& d) {
    return scaled(
        d.location, d.scale,
        [](double z) { return z < 0 ? std::exp(z) / 2 : 1 - std::exp(-z) / 2; }, 0, 2);
}
Law law(const Logistic& d) {
    return scaled(
        d.location, d.scale, [](double z) { return 1 / (1 + std::exp(-z)); }, 0, pi * pi / 3);
}
Law law(const Gumbel& d) {
    return scaled(
        d.location, d.scale, [](double z) { return std::exp(-std::exp(-z)); }, std::numbers::egamma,
        pi * pi / 6);
}
Law law(const Weibull& d) {
    const double mean = std::tgamma(1 + 1 / d.shape);
    return positive(
        d.scale, [d](double z) { return -std::expm1(-std::pow(z, d.shape)); }, mean,
        std::tgamma(1 + 2 / d.shape) - mean * mean);
}
Law law(const Pareto& d) {
    const double a = d.shape;
    const double start = d.starts_at_zero() ? 0 : 1;
    return positive(
        d.scale, [=](double z) { return z <= start ? 0 : -std::expm1(-a * std::log1p(z - start)); },
        a > 1 ? start + 1 / (a - 1) : none, a > 2 ? a / square(a - 1) / (a - 2) : none);
}
Law law(const Rayleigh& d) {
    return positive(
        d.scale, [](double z) { return -std::expm1(-z * z / 2); }, std::sqrt(pi / 2), 2 - pi / 2);
}
Law law(const Triangular& d) {
    const double c = d.low == d.high ? 0 : (d.mode - d.low) / (d.high - d.low);
    const auto cdf = [c](double z) {
        return z <= 0 ? 0 : z < c ? z * z / c : z < 1 ? 1 - square(1 - z) / (1 - c) : 1;
    };
    return scaled(d.low, d.high - d.low, cdf, (1 + c) / 3, (1 - c + c * c) / 18);
}
Law law(const Lognormal& d) {
    const double s = d.stddev;
    return s == 0 ? law(Normal{std::exp(d.mean), 0})
                  : positive(
                        std::exp(d.mean), [s](double z) { return normal_cdf(std::log(z) / s); },
                        std::exp(s * s / 2), std::expm1(s * s) * std::exp(s * s));
}

/// ln of the chance that a standard normal passes z.
double log_tail(double z) {
    return z < 35 ? std::log(normal_cdf(-z))
                  : -z * z / 2 - std::log(z * std::sqrt(2 * pi)) +
                        std::log1p((3 / (z * z) - 1) / (z * z));
}

Law law(const TruncatedNormal& d) {
    const double a = (d.low - d.mean) / d.stddev;
    const double b = (d.high - d.mean) / d.stddev;
    if ((b - a) * std::max(std::abs(a), std::abs(b)) < 1e-7) {
        return law(Uniform{d.low, d.high});
    }
    const double side = b <= 0 ? -1 : 1;
    const auto share = [=, start = log_tail(side > 0 ? a : -b)](double z) {
        return std::expm1(log_tail(side * z) - start);
    };
    const double whole = share(side > 0 ? b : a);
    const auto cdf = [=](double z) {
        const double part = share(std::clamp(z, a, b)) / whole;
        return side > 0 ? part : 1 - part;
    };
    return scaled(d.mean, d.stddev, cdf, none, none);
}
Law law(const Gamma& d) {
    return positive(
        d.shape == 0 ? 0 : d.scale, [d](double z) { return gamma_cdf(d.shape, z); }, d.shape,
        d.shape);
}
Law law(const ChiSquare& d) { return law(Gamma{d.df / 2, 2}); }
Law law(const Beta& d) {
    const double mean = d.a / (d.a + d.b);
    return real_law([d](double x) { return beta_cdf(d.a, d.b, x); }, mean,
                    mean * (1 - mean) / (d.a + d.b + 1));
}
Law law(const Power& d) { return law(Beta{d.shape, 1}); }
Law law(const StudentT& d) {
    const auto cdf = [df = d.df](double x) {
        const double tail = beta_cdf(df / 2, 0.5, df / (df + x * x)) / 2;
        return df > 1e7 ? normal_cdf(x) : x < 0 ? tail : 1 - tail;
    };
    return real_law(cdf, d.df > 1 ? 0 : none, d.df > 2 ? d.df / (d.df - 2) : none);
}

Law law(const Equilikely& d) { return between(d.low, d.high); }
Law law(const Integers& d) { return between(d.low, d.high); }
Law law(const Bits& /*d*/) { return between(0, UINT32_MAX); }
Law law(const Poisson& d) {
    return count_law([d](double k) { return 1 - gamma_cdf(k + 1, d.mean); }, d.mean, d.mean);
}
Law law(const Binomial& d) {
    const auto n = static_cast<double>(d.trials);
    return count_law([=](double k) { return k >= n ? 1 : 1 - beta_cdf(k + 1, n - k, d.p); },
                     n * d.p, n * d.p * (1 - d.p));
}
Law law(const Bernoulli& d) { return law(Binomial{1, d.p}); }
Law law(const NegativeBinomial& d) {
    const double mean = d.successes * (1 - d.p) / d.p;
    return count_law([d](double k) { return beta_cdf(d.successes, k + 1, d.p); }, mean, mean / d.p);
}
Law law(const Geometric& d) {
    const auto low = static_cast<double>(d.low);
    return count_law(
        [=](double k) { return k < low ? 0 : -std::expm1((k + 1 - low) * std::log1p(-d.p)); },
        low + (1 - d.p) / d.p, (1 - d.p) / (d.p * d.p));
}

Law law(const LogGamma& d) {
    const auto cdf = [shape = d.shape](double x) {
        // Where exp(x) underflows, the first term of the series is all that is left.
        return x < -600 ? std::exp(shape * x - std::lgamma(shape + 1))
                        : gamma_cdf(shape, std::exp(x));
    };
    return scaled(std::log(d.scale), 1, cdf, boost::math::digamma(d.shape),
                  d.shape < 1e-100 ? none : boost::math::trigamma(d.shape));
}
Law law(const NoncentralChiSquare& d) {
    return positive(
        1,
        [d](double x) {
            return poisson_mixture(d.noncentrality / 2,
                                   [&](double k) { return gamma_cdf(d.df / 2 + k, x / 2); });
        },
        d.df + d.noncentrality, 2 * (d.df + 2 * d.noncentrality));
}
Law law(const NoncentralF& d) {
    const auto cdf = [d](double x) {
        const double top = d.df1 * x;
        return poisson_mixture(d.noncentrality / 2, [&](double k) {
            return top < d.df2 ? beta_cdf(d.df1 / 2 + k, d.df2 / 2, top / (top + d.df2))
                               : 1 - beta_cdf(d.df2 / 2, d.df1 / 2 + k, d.df2 / (top + d.df2));
        });
    };
    const double unit = d.df2 / (d.df1 * (d.df2 - 2));
    const double sum = d.df1 + d.noncentrality;
    return positive(1, cdf, d.df2 > 2 ? unit * sum : none,
                    d.df2 > 4
                        ? 2 * square(unit) * (square(sum) + (sum + d.noncentrality) * (d.df2 - 2)) /
                              (d.df2 - 4)
                        : none);
}
Law law(const FisherF& d) { return law(NoncentralF{d.df1, d.df2, 0}); }
Law law(const Wald& d) {
    const auto cdf = [shape = d.scale / d.mean](double z) {
        const double root = std::sqrt(shape / z);
        return normal_cdf(root * (z - 1)) + std::exp(2 * shape + log_tail(root * (z + 1)));
    };
    return positive(d.mean, cdf, 1, d.mean / d.scale);
}
Law law(const VonMises& d) { return real_law(von_mises_cdf(d.mean, d.kappa), none, none); }
Law law(const Zipf& d) { return count_law(zipf_cdf(d.a), none, none); }
Law law(const LogSeries& d) {
    const double mean = d.p == 0 ? 1 : d.p / ((d.p - 1) * std::log1p(-d.p));
    return count_law(log_series_cdf(d.p), mean, mean / (1 - d.p) - mean * mean);
}
Law law(const Hypergeometric& d) {
    const auto n = static_cast<double>(d.sample);
    const double total = std::max(static_cast<double>(d.good + d.bad), 1.0);
    const double p = static_cast<double>(d.good) / total;
    const double variance = n * p * (1 - p) * (total - n) / std::max(total - 1, 1.0);
    return count_law(hypergeometric_cdf(d, n * p, variance), n * p, variance);
}

/// A chance spread evenly over (end - width, end].
struct Part {
    Extended end;
    double width;
    double chance;
};

Law table_law(std::vector<Part> parts, bool is_integer) {
    std::ranges::stable_sort(parts, {}, &Part::end);
    std::vector<double> before = {0};
    const Extended origin = parts[parts.size() / 2].end; // So that an offset cancels nothing.
    double mean = 0;
    double variance = 0;
    for (const Part& part : parts) {
        before.push_back(before.back() + part.chance);
        mean += part.chance * (part.end - origin - part.width / 2);
    }
    for (const Part& part : parts) {
        variance += part.chance *
                    (square(part.end - origin - part.width / 2 - mean) + square(part.width) / 12);
    }
    const auto cdf = [parts, before](Extended x) {
        const auto next = std::ranges::upper_bound(parts, x, {}, &Part::end);
        const double sum = before[static_cast<std::size_t>(next - parts.begin())];
        return next == parts.end()
                   ? 1
                   : sum + next->chance * std::max(1 - (next->end - x) / next->width, 0.0);
    };
    return {ExtendedCdf{cdf}, is_integer, (origin + mean).high, variance, !is_integer};
}

/// The cdf of a table of quantiles, by bisection.
template <class ValueAt> Law law_of_quantiles(const ValueAt& value_at, bool is_integer) {
    const auto cdf = [value_at](Extended x) {
        double low = 0;
        double high = 1;
        for (int round = 0; round < 52; ++round) {
            (value_at((low + high) / 2) <= x ? low : high) = (low + high) / 2;
        }
        return x < value_at(0x1p-53) ? 0 : x >= value_at(1 - 0x1p-53) ? 1 : std::max(low, 0x1p-53);
    };
    return {ExtendedCdf{cdf}, is_integer, none, none};
}

Law law(const Density& d) {
    return law_of_quantiles(
        [d](double u) { return to_extended(value_at(d, Scalar<double, Law>(u)).value); }, false);
}

Law law(const Discrete& d) {
    if (d.entries == 0) {
        return law_of_quantiles(
            [d](double u) {
                return to_extended(static_cast<i64>(
                    RisingDiscreteSampler<u64>{{}, d}(Scalar<double, Law>(u)).value));
            },
            true);
    }
    std::vector<Part> parts;
    for (const double* slot = d.cells; slot != d.cells + d.size; slot += 3) {
        parts.push_back(
            {to_extended(bit_cast<i64>(slot[1])), 0, slot[0] / static_cast<double>(d.entries)});
        parts.push_back({to_extended(bit_cast<i64>(slot[2])), 0,
                         (1 - slot[0]) / static_cast<double>(d.entries)});
    }
    return table_law(parts, true);
}

Law law(const Empirical& d) {
    std::vector<Part> parts;
    for (const double* row = d.cells + d.entries; row != d.cells + d.size; row += 4) {
        parts.push_back({to_extended(row[2]), row[3], 1 / row[1]});
    }
    return table_law(parts, false);
}

} // namespace

analysis::Law law_of(Request request) {
    if (shape_of(request, plain_uniforms()).length != 0) {
        throw std::invalid_argument("a sample of vectors cannot be tested against one cdf");
    }
    Law found;
    Catalogue::for_each([&]<class D>(std::type_identity<D> /*type*/) {
        if constexpr (Distribution<D>) {
            if (Catalogue::index_of<D>() == request.index) {
                found = law(*static_cast<const D*>(request.distribution));
            }
        }
    });
    return found;
}

} // namespace lanerng::detail
