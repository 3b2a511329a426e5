// Which distributions fit the small types, and the bounds that their values keep there.
#include "narrowing.hpp"

#include "float_mode.hpp"
#include "names.hpp"

#include <lanerng/catalogue.hpp>

#include <algorithm>
#include <cmath>

namespace lanerng::detail {
namespace {

using OneLane = Scalar<double, struct NarrowingTag>;
constexpr double unbounded = std::numeric_limits<double>::infinity();

struct Range {
    Limits reach{-unbounded, unbounded};  ///< No value passes these.
    Limits bounds{-unbounded, unbounded}; ///< Nor may rounding take one past these.
    bool is_positive = false;             ///< Nor to 0.

    static Range up_to(double most) { return {{0, most}}; }
    static Range around(double centre, double spread) {
        return {{centre - spread, centre + spread}};
    }
    static Range between(double low, double high) { return {{low, high}, {low, high}}; }
    static Range whole(i64 low, i64 high) {
        return {{static_cast<double>(low), static_cast<double>(high)}};
    }
};

double exp_of(double x) { return exp(OneLane(std::clamp(x, -700.0, 700.0))).value; }

/// A distribution that is not named here fits only bfloat16, which has the range of a float.
template <class D> Range range_of(const D& d) {
    if constexpr (requires { Spec<D>::location_is; }) {
        return Range::around(d.location, d.scale * Spec<D>::reach);
    } else if constexpr (TypeList<Beta, Power, Dirichlet, Bernoulli>::has<D>) {
        return Range::up_to(1);
    } else if constexpr (TypeList<Integers, Equilikely>::has<D>) {
        return Range::whole(d.low, d.high);
    } else if constexpr (TypeList<Discrete, Multinomial, MultivariateHypergeometric>::has<D>) {
        return Range::whole(static_cast<i64>(d.least), static_cast<i64>(d.most));
    } else if constexpr (TypeList<Empirical, Density>::has<D>) {
        return Range::between(bit_cast<double>(d.least), bit_cast<double>(d.most));
    } else {
        return {};
    }
}

Range range_of(const Uniform& d) {
    const bool is_standard = d.low == 0 && d.high == 1; // Then it never gives 0.
    return Range::between(is_standard ? 0x1p-60 : d.low,
                          d.low < d.high ? neighbour(d.high, false) : d.high);
}
Range range_of(const TruncatedNormal& d) {
    const Limits wide =
        Range::around(std::clamp(d.mean, d.low, d.high), widest_normal * d.stddev).reach;
    return {{larger(wide.least, d.low), smaller(wide.most, d.high)}, {d.low, d.high}};
}
Range range_of(const Triangular& d) { return Range::between(d.low, d.high); }
Range range_of(const VonMises& /*d*/) {
    return Range::between(-VonMisesSampler<float>::pi, VonMisesSampler<float>::pi);
}
Range range_of(const Normal& d) { return Range::around(d.mean, widest_normal * d.stddev); }
Range range_of(const MultivariateNormal& d) {
    return Range::around(0, bit_cast<double>(d.most) * widest_normal / normal_reach);
}
Range range_of(const Lognormal& d) {
    return Range::up_to(exp_of(d.mean + normal_reach * d.stddev));
}
Range range_of(const Exponential& d) { return Range::up_to(d.mean * largest_log); }
Range range_of(const Rayleigh& d) { return Range::up_to(d.scale * std::sqrt(2 * largest_log)); }
Range range_of(const Weibull& d) {
    return Range::up_to(d.scale * exp_of(log<double>(OneLane(largest_log)).value / d.shape));
}
Range range_of(const Pareto& d) { return Range::up_to(d.scale * exp_of(largest_log / d.shape)); }
Range range_of(const Gamma& d) {
    return Range::up_to(d.scale * gamma_reach(OneLane(d.shape)).value);
}
Range range_of(const ChiSquare& d) { return range_of(Gamma{d.df / 2, 2}); }
Range range_of(const Geometric& d) {
    return Range::up_to(d.p == 1 ? 0
                                 : std::floor(-largest_log / log_one_minus(OneLane(d.p)).value));
}
Range range_of(const Poisson& d) { return Range::up_to(count_reach(OneLane(d.mean)).value); }
Range range_of(const Bits& /*d*/) { return Range::whole(0, UINT32_MAX); }
Range range_of(const Binomial& d) { return Range::whole(0, d.trials); }
Range range_of(const Hypergeometric& d) { return Range::whole(0, smaller(d.good, d.sample)); }

/// A shape below 0.3 puts some values below every float, so 0 is one of its values in any type.
template <class D> bool underflows(const D& d) {
    constexpr double least_shape = 0.3;
    if constexpr (TypeList<Gamma, Weibull, Power>::has<D>) {
        return d.shape < least_shape;
    } else if constexpr (std::same_as<D, ChiSquare>) {
        return d.df / 2 < least_shape;
    } else if constexpr (std::same_as<D, Beta>) {
        return d.a < least_shape;
    } else if constexpr (std::same_as<D, Dirichlet>) {
        return std::any_of(d.cells, d.cells + d.size,
                           [](double a) { return a > 0 && a < least_shape; });
    } else {
        return false;
    }
}

template <class D> Range range_with_sign(const D& d) {
    Range range = range_of(d);
    range.is_positive = range.reach.least >= 0 && !underflows(d);
    return range;
}

template <class... Ds> Range range_among(TypeList<Ds...> /*list*/, Request request) {
    static constexpr Range (*each[])(const void*) = {
        [](const void* d) { return range_with_sign(*static_cast<const Ds*>(d)); }...};
    return each[request.index](request.distribution);
}

/// The greatest value of that real type that is not above x.
float round_down(double x, OutputType type) {
    const bool is_half = type == OutputType::float16;
    const int binade = std::max(x == 0 ? -200 : std::ilogb(x), is_half ? -14 : -126);
    const double step = std::ldexp(1.0, binade - (is_half ? 10 : 7));
    return static_cast<float>(std::floor(x / step) * step);
}

} // namespace

Narrowing Narrowing::of(Request request) {
    const StandardFloatMode mode;
    const OutputType type = request.type;
    const Range range = range_among(Catalogue{}, request);
    const double most = type == OutputType::boolean   ? 1
                        : type == OutputType::uint8   ? 255
                        : type == OutputType::float16 ? 65504
                                                      : 0x1.fep127;
    const Limits held{is_real(type) ? -most : 0, most};
    const auto refusal = [&](const std::string& cause) {
        return std::invalid_argument(distribution_name(request.index) + (": " + cause));
    };
    for (const double end : {range.reach.most, range.reach.least}) {
        if (type != OutputType::bfloat16 && !held.has(end)) {
            throw refusal((is_finite(end) ? "its values could reach " + to_text(end)
                                          : std::string("we know no bound on its values")) +
                          ", so they might not fit " + name_of(type));
        }
    }
    if (!is_real(type)) {
        return {type, 0, 0};
    }
    const Limits bounds = range.bounds.least == range.bounds.most ? held : range.bounds;
    const Narrowing last{type, -round_down(-std::clamp(bounds.least, -most, most), type),
                         round_down(std::clamp(bounds.most, -most, most), type),
                         range.is_positive ? u32{INT32_MAX} : 0};
    if (last.most < last.least || (last.lift != 0 && last.most == 0)) {
        throw refusal(std::string("no ") + name_of(type) + " lies between its bounds");
    }
    return last;
}

} // namespace lanerng::detail
