// The densities of the catalogue's real distributions, in a standard form that is then moved and
// scaled.
#include "quantiles.hpp"

#include <lanerng/inversion.hpp>

#include <algorithm>

namespace lanerng::detail::density {
namespace {

constexpr double half_turn = VonMisesSampler<double>::pi;

/// ln(m^n e^-m / Gamma(n)), as a function of m. For a large n, its large terms cancel on paper.
class GammaTerm {
public:
    explicit GammaTerm(double n) : n_(n) {
        double product = 1;
        for (int k = 0; n_ < least_large && k < least_large; ++k) {
            product *= n;
            n += 1;
        }
        const double z = 1 / (n * n);
        const double stirling =
            (1.0 / 12 + z * (-1.0 / 360 + z * (1.0 / 1260 + z * (-1.0 / 1680 + z / 1188)))) / n;
        constant_ = ln(n / (2 * half_turn)) / 2 - stirling +
                    (n_ < least_large ? n - n * ln(n) + ln(product) : 0);
    }

    /// Without the part that does not depend on m.
    [[nodiscard]] double varying(double m) const {
        if (n_ < least_large) {
            return m == infinity ? -infinity : n_ * ln(m) - m;
        }
        const double ratio = m / n_;
        return m == infinity ? -infinity
                             : (n_ * ln(ratio) + (n_ - m)) + fma(Real(-ratio), n_, m).value;
    }
    double operator()(double m) const { return varying(m) + constant_; }

private:
    static constexpr int least_large = 16;
    double n_;
    double constant_;
};

/// The sum over j of term j times the Poisson chance of j, at a mean h, less a constant factor.
/// Term j + 1 is y (c + d j) / (a + j) times term j, and log_term(j) is the logarithm of that term.
template <class LogTerm>
double mix_by_poisson(double h, double y, double a, double c, double d, LogTerm log_term) {
    if (h == 0 || y == 0) {
        return e_to(log_term(0) - h);
    }
    const double g = h * y;
    const double b = a + 1 - g * d;
    const double largest_at =
        std::floor(larger((std::sqrt(larger(b * b + 4 * (g * c - a), 0.0)) - b) / 2 + 1, 0.0));
    if (!(largest_at < 1e9)) {
        return 0;
    }
    const double first = e_to(log_term(largest_at) + GammaTerm(largest_at + 1)(h) - ln(h));
    const auto ratio = [&](double j) { return g * (c + d * j) / ((j + 1) * (a + j)); };
    double sum = 1;
    for (const bool goes_up : {false, true}) {
        double term = 1;
        for (double j = largest_at; first != 0 && term > 0x1p-60 && (goes_up || j > 0);) {
            term = goes_up ? term * ratio(j++) : term / ratio(--j);
            sum += term;
        }
    }
    return first * sum;
}

/// Checks a parameter's range for inversion.
template <class D> struct Checker {
    double operator()(const char* name, double value, double least, double most) const {
        if (!(value >= least && value <= most)) {
            const std::string allowed =
                "in [" + to_text(least) + ", " + to_text(most) + "] for inversion";
            throw_fault(Spec<D>::name, fault(name, allowed.c_str(), value));
        }
        return value;
    }
    /// A shape, or with a factor of 2, degrees of freedom. It gives the shape.
    [[nodiscard]] double shape(const char* name, double value, double factor = 1) const {
        return (*this)(name, value, 1e-3 * factor, 1e8 * factor) / factor;
    }
    /// It gives half of it.
    [[nodiscard]] double noncentrality(double value) const {
        return (*this)("noncentrality", value, 0, 1e6) / 2;
    }
};

template <class Pdf>
Density table_of(Pdf pdf, Limits limits, double centre, double shift, double scale) {
    const auto on_spans = [&](std::span<const double> x, std::span<double> y) {
        std::ranges::transform(x, y.begin(), pdf);
    };
    return Density::from_function(on_spans, limits.least, limits.most, {centre}, {.calls = 0},
                                  shift, scale);
}

constexpr Limits half_line{0, infinity};
constexpr Limits whole_line{-infinity, infinity};

/// A gamma of shape a plus a Poisson count of mean h.
Density gamma_table(double a, double h, double scale) {
    const GammaTerm first(a);
    return table_of(
        [&](double x) {
            return mix_by_poisson(
                       h, x, a, 1, 0,
                       [&](double j) { return j == 0 ? first(x) : GammaTerm(a + j)(x); }) /
                   x;
        },
        half_line, a + h, 0, scale);
}

/// That over a gamma of shape b, times b / a.
Density ratio_table(double a, double h, double b) {
    const GammaTerm below(b);
    return table_of(
        [&](double x) {
            const double odds = a / b * x;
            const double y = odds == infinity ? 1 : odds / (1 + odds);
            return mix_by_poisson(h, y, a, a + b, 1,
                                  [&](double j) {
                                      const double n = a + j + b;
                                      return GammaTerm(a + j)(n * y) + below(n / (1 + odds)) -
                                             GammaTerm(n)(n);
                                  }) /
                   x;
        },
        half_line, 1 + h / a, 0, 1);
}

Density inverse(const Gamma& d, Checker<Gamma> check) {
    return d.shape == 0 ? gamma_table(1, 0, 0)
                        : gamma_table(check.shape("shape", d.shape), 0, d.scale);
}
Density inverse(const Exponential& d, Checker<Exponential> /*check*/) {
    return gamma_table(1, 0, d.mean);
}
Density inverse(const ChiSquare& d, Checker<ChiSquare> check) {
    return gamma_table(check.shape("df", d.df, 2), 0, 2);
}
Density inverse(const NoncentralChiSquare& d, Checker<NoncentralChiSquare> check) {
    const double a = check.shape("df", d.df, 2);
    return gamma_table(a, check.noncentrality(d.noncentrality), 2);
}
template <class D> Density inverse_of_ratio(const D& d, double noncentrality, Checker<D> check) {
    const double a = check.shape("df1", d.df1, 2);
    const double h = check.noncentrality(noncentrality);
    return ratio_table(a, h, check("df2", d.df2, 0.25, 2e8) / 2);
}
Density inverse(const FisherF& d, Checker<FisherF> check) { return inverse_of_ratio(d, 0, check); }
Density inverse(const NoncentralF& d, Checker<NoncentralF> check) {
    return inverse_of_ratio(d, d.noncentrality, check);
}

Density inverse(const Beta& d, Checker<Beta> check) {
    const double a = check.shape("a", d.a);
    const double b = check.shape("b", d.b);
    // Doubles are too coarse near 1 for a peak there, so that is set up as its mirror image.
    const bool is_mirrored = a >= 10 && a > b;
    const GammaTerm own(is_mirrored ? b : a);
    const GammaTerm other(is_mirrored ? a : b);
    const double n = a + b;
    return table_of(
        [&](double x) {
            return e_to(own.varying(n * x) + other.varying(n * (1 - x))) / (x * (1 - x));
        },
        {0, 1}, (is_mirrored ? b : a) / n, is_mirrored ? 1 : 0, is_mirrored ? -1 : 1);
}

Density inverse(const StudentT& d, Checker<StudentT> /*check*/) {
    return table_of([&](double x) { return e_to(ln_one_plus(x / d.df * x) * -((d.df + 1) / 2)); },
                    whole_line, 0, 0, 1);
}

Density inverse(const LogGamma& d, Checker<LogGamma> check) {
    const double a = check.shape("shape", d.shape);
    return table_of(
        [a](double x) {
            return e_to(a * (x - (std::abs(x) < 1 ? exp_minus_one(Real(x)).value : e_to(x) - 1)));
        },
        whole_line, 0, ln(a) + ln(d.scale), 1);
}

Density inverse(const VonMises& d, Checker<VonMises> check) {
    const double kappa = check("kappa", d.kappa, 0, 1e8);
    const double mean = std::clamp(wrapped_angle(Real(d.mean)).value, -half_turn, half_turn);
    return table_of(
        [&](double x) {
            const double sine =
                sincos_of_turn<double>(Real((x - mean) / (4 * half_turn))).sin.value;
            return e_to(-2 * kappa * sine * sine);
        },
        {-half_turn, half_turn}, mean, 0, 1);
}

Density inverse(const Wald& d, Checker<Wald> check) {
    const double shape = check("scale / mean", d.scale / d.mean, 1e-8, 1e8);
    return table_of(
        [shape](double x) { return e_to(-1.5 * ln(x) - shape / 2 * ((x - 1) / x * (x - 1))); },
        half_line, 1, 0, d.mean);
}

// These have a formula for their quantile, but some engines make them from the ziggurat.

Density inverse(const Laplace& d, Checker<Laplace> /*check*/) {
    return table_of([](double x) { return e_to(-std::abs(x)); }, whole_line, 0, d.location,
                    d.scale);
}
Density inverse(const Gumbel& d, Checker<Gumbel> /*check*/) {
    return table_of([](double x) { return e_to(-x - e_to(-x)); }, whole_line, 0, d.location,
                    d.scale);
}
Density inverse(const Rayleigh& d, Checker<Rayleigh> /*check*/) {
    return table_of([](double x) { return x * e_to(-x * x / 2); }, half_line, 0, 0, d.scale);
}
Density inverse(const Weibull& d, Checker<Weibull> check) {
    const double shape = check("shape", d.shape, 0.05, 1e6);
    return table_of([shape](double x) { return e_to(shape * ln(x) - e_to(shape * ln(x))) / x; },
                    half_line, 1, 0, d.scale);
}
Density inverse(const Lognormal& d, Checker<Lognormal> check) {
    const double stddev = check("stddev", d.stddev, 1e-6, 30);
    return table_of(
        [stddev](double x) {
            const double z = ln(x) / stddev;
            return e_to(-z * z / 2) / x;
        },
        half_line, 1, 0, e_to(d.mean));
}

} // namespace

Density inverse_of_reals(Request request) {
    Density made;
    Catalogue::for_each([&]<class D>(std::type_identity<D> /*type*/) {
        if constexpr (Distribution<D> && OutputOf<double, D> && !AlwaysInverted::has<D> &&
                      !std::same_as<D, Normal>) {
            if (request.index == Catalogue::index_of<D>()) {
                made = inverse(*static_cast<const D*>(request.distribution), Checker<D>{});
            }
        }
    });
    return made;
}

} // namespace lanerng::detail::density
