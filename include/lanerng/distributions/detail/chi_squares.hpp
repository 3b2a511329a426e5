// What the F, noncentral chi-square and noncentral F distributions share.
#pragma once

#include <lanerng/distributions/gamma.hpp>
#include <lanerng/math/sincos.hpp>

namespace lanerng::detail {

/// Half of what a noncentrality of 2 h adds to a chi-square, from three draws.
///
/// That is a gamma whose shape is a Poisson count of mean h. The count is 0 if its first event
/// comes after time h. Otherwise it is 1 plus a count over the time left, which makes a noncentral
/// chi-square of two degrees: the squared length of two normals, one of them moved. So no Poisson
/// count is ever drawn. The radius and the angle do not come from consecutive draws, because
/// Lehmer's are too closely related.
template <class V> LANERNG_INLINE V noncentral_part(std::type_identity_t<V> h, V u1, V u2, V u3) {
    const V left = log<double>(u2) + h;
    const V radius = sqrt(-log<double>(u1));
    const auto turn = sincos_of_turn<double>(u3);
    const V x = fma(radius, turn.cos, sqrt(max(left, 0.0)));
    const V y = radius * turn.sin;
    return select(0.0 < left, fma(x, x, y * y), V(0.0));
}

template <class X> struct ChiSquares {
    BoostedGammaOf<X> top;
    BoostedGammaOf<X> bottom;
    X shift; ///< Half the noncentrality, or its root if the part is one normal.
    X scale;
    X most; ///< The largest value of the output's type.
};

template <bool IsBoosted, bool IsNoncentral, bool IsRatio, class V>
LANERNG_INLINE ChiSquares<V> chi_squares(V df1, V df2, V noncentrality, double most) {
    const auto gamma = [](V shape) LANERNG_INLINE_LAMBDA {
        return IsBoosted ? boosted_gamma_in_lanes(shape)
                         : BoostedGammaOf<V>{cubed_normal_in_lanes(shape), 0.0};
    };
    const V half = noncentrality * 0.5;
    return {gamma(IsNoncentral && !IsBoosted ? df1 * 0.5 - 0.5 : df1 * 0.5), gamma(df2 * 0.5),
            IsBoosted ? half : sqrt(half), IsRatio ? df2 / df1 : V(2.0), most};
}

/// Without IsRatio, `df2` must be 2.
template <bool IsNoncentral, class V> LANERNG_INLINE auto needs_boosting(V df1, V df2) {
    return either(df1 < (IsNoncentral ? 3.0 : 2.0), df2 < 2.0);
}

/// A ratio's tail falls as x^(-df2 / 2). What lies past T's range must be rarer than any draw.
template <class T, class V> LANERNG_INLINE auto ratio_fits(V df1, V df2, V noncentrality) {
    const V log_size = log<double>(1.0 + noncentrality / df1);
    return largest_log <= (largest_exponent<T> - log_size) * (df2 * 0.5);
}

/// scale (a gamma + a noncentral part) / another gamma. An attempt is accepted if both gammas are.
///
/// IsBoosted allows gammas of shape below 1. Without it, the numerator has a degree of freedom to
/// spare. That one then carries all of the noncentrality, as one squared normal, which is quicker.
template <class T, bool IsBoosted, bool IsNoncentral, bool IsRatio, class X = double,
          unsigned Each = IsBoosted ? 3 : 2,
          unsigned Takes = (IsRatio ? 2 : 1) * Each + (!IsNoncentral ? 0
                                                       : IsBoosted   ? 3
                                                                     : 1)>
struct ChiSquaresSampler
    : SteppedSampler<T, (IsRatio ? 5 : 3) + (IsNoncentral && !IsBoosted ? 1 : 0), Takes, true> {
    ChiSquares<X> constants;

    template <unsigned I, class V>
    [[nodiscard]] LANERNG_INLINE auto step(const V* u, const V* x) const {
        const auto& [top, bottom, shift, scale, most] = constants;
        if constexpr (I + 1 == ChiSquaresSampler::steps) {
            V value = x[1];
            if constexpr (IsNoncentral && IsBoosted) {
                value = value + noncentral_part<V>(shift, u[Takes - 3], u[Takes - 2], u[Takes - 1]);
            } else if constexpr (IsNoncentral) {
                const V z = fma(x[I - 1], bit_cast<double>(u64{root_half_bits}), shift);
                value = fma(z, z, value);
            }
            if constexpr (IsRatio) {
                value = value / max(x[3], smallest_normal<double>);
            }
            return Attempt<As<T, V>, V>{to_real<T>(min(value * scale, most)),
                                        0.0 <= min(x[1], x[IsRatio ? 3 : 1])};
        } else if constexpr (I % 2 == 0) {
            return normal_quantile<double>(u[I / 2 * Each]);
        } else { // A gamma, or -1 if it is rejected.
            const BoostedGammaOf<X>& gamma = I == 1 ? top : bottom;
            auto tried = gamma.larger.from_normal(x[I - 1], u[I / 2 * Each + 1]);
            if constexpr (IsBoosted) {
                tried = BoostedGamma::shrunk(tried, gamma.log_factor(u[I / 2 * Each + 2]));
            }
            return select(tried.accepted, tried.value, V(-1.0));
        }
    }
};

LANERNG_INLINE Fault check_degrees(const char* name, double df) {
    return df >= 1e-100 && df <= largest_gamma_shape ? Fault{}
                                                     : fault(name, "in [1e-100, 1e15]", df);
}

template <class T, class R, bool IsNoncentral, bool IsRatio, class Use>
LANERNG_INLINE Fault plan_chi_squares(double df1, double df2, double noncentrality, Use use) {
    if (const Fault bad = check_degrees(IsRatio ? "df1" : "df", df1)) {
        return bad;
    }
    if (!(noncentrality >= 0 && noncentrality <= 1e30)) {
        return fault("noncentrality", "in [0, 1e30]", noncentrality);
    }
    if constexpr (IsRatio) {
        if (const Fault bad = check_degrees("df2", df2)) {
            return bad;
        }
        if (!ratio_fits<T, R>(df1, df2, noncentrality)) {
            return fault("df2", "large enough for every value to fit {}", df2);
        }
    }
    const auto plan =
        [&]<bool IsBoosted>(std::bool_constant<IsBoosted> /*is_boosted*/) LANERNG_INLINE_LAMBDA {
            return use(ChiSquaresSampler<T, IsBoosted, IsNoncentral, IsRatio>{
                {},
                bit_cast<ChiSquares<double>>(chi_squares<IsBoosted, IsNoncentral, IsRatio, R>(
                    df1, df2, noncentrality, largest<T>))});
        };
    return needs_boosting<IsNoncentral, R>(df1, df2) ? plan(std::true_type{})
                                                     : plan(std::false_type{});
}

template <bool IsNoncentral, bool IsRatio, class V>
void plan_chi_squares_lanes(V df1, V df2, V noncentrality, Target target, auto& lanes) {
    constexpr Limits degrees{1e-100, largest_gamma_shape};
    lanes.require(
        both(both(within(df1, degrees), within(df2, degrees)), within(noncentrality, {0, 1e30})));
    const bool is_float = is_narrow(target.type);
    if constexpr (IsRatio) {
        lanes.require(is_float ? ratio_fits<float>(df1, df2, noncentrality)
                               : ratio_fits<double>(df1, df2, noncentrality));
    }
    const auto make = [&]<bool IsBoosted>(std::bool_constant<IsBoosted> /*is_boosted*/) {
        return ChiSquaresSampler<double, IsBoosted, IsNoncentral, IsRatio, V>{
            {},
            chi_squares<IsBoosted, IsNoncentral, IsRatio>(
                df1, df2, noncentrality, is_float ? largest<float> : largest<double>)};
    };
    lanes.use(needs_boosting<IsNoncentral>(df1, df2), [&] { return make(std::true_type{}); });
    lanes.use([&] { return make(std::false_type{}); });
}

} // namespace lanerng::detail
