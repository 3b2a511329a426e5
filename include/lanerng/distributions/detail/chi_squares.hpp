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
template <class V> LANERNG_INLINE V noncentral_part(double h, V u1, V u2, V u3) {
    const V left = log<double>(u2) + h;
    const V radius = sqrt(-log<double>(u1));
    const auto turn = sincos_of_turn<double>(u3);
    const V x = fma(radius, turn.cos, sqrt(max(left, 0.0)));
    const V y = radius * turn.sin;
    return select(0.0 < left, fma(x, x, y * y), V(0.0));
}

struct ChiSquares {
    BoostedGamma top;
    BoostedGamma bottom;
    double shift; ///< Half the noncentrality, or its root if the part is one normal.
    double scale;
};

/// scale (a gamma + a noncentral part) / another gamma. An attempt is accepted if both gammas are.
///
/// IsBoosted allows gammas of shape below 1. Without it, the numerator has a degree of freedom to
/// spare. That one then carries all of the noncentrality, as one squared normal, which is quicker.
template <class T, bool IsBoosted, bool IsNoncentral, bool IsRatio,
          unsigned Each = IsBoosted ? 3 : 2,
          unsigned Takes = (IsRatio ? 2 : 1) * Each + (!IsNoncentral ? 0
                                                       : IsBoosted   ? 3
                                                                     : 1)>
struct ChiSquaresSampler
    : SteppedSampler<T, (IsRatio ? 5 : 3) + (IsNoncentral && !IsBoosted ? 1 : 0), Takes, true>,
      ChiSquares {
    template <unsigned I, class V>
    [[nodiscard]] LANERNG_INLINE auto step(const V* u, const V* x) const {
        if constexpr (I + 1 == ChiSquaresSampler::steps) {
            V value = x[1];
            if constexpr (IsNoncentral && IsBoosted) {
                value = value + noncentral_part(shift, u[Takes - 3], u[Takes - 2], u[Takes - 1]);
            } else if constexpr (IsNoncentral) {
                const V z = fma(x[I - 1], bit_cast<double>(u64{root_half_bits}), shift);
                value = fma(z, z, value);
            }
            if constexpr (IsRatio) {
                value = value / max(x[3], smallest_normal<double>);
            }
            return Attempt<As<T, V>, V>{to_real<T>(min(value * scale, largest<T>)),
                                        0.0 <= min(x[1], x[IsRatio ? 3 : 1])};
        } else if constexpr (I % 2 == 0) {
            return normal_quantile<double>(u[I / 2 * Each]);
        } else { // A gamma, or -1 if it is rejected.
            const BoostedGamma& gamma = I == 1 ? top : bottom;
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

/// Without IsRatio, `df2` is not used.
template <class T, class R, bool IsNoncentral, bool IsRatio, class Use>
LANERNG_INLINE Fault plan_chi_squares(double df1, double df2, double noncentrality, Use use) {
    if (const Fault bad = check_degrees(IsRatio ? "df1" : "df", df1)) {
        return bad;
    }
    if (!(noncentrality >= 0 && noncentrality <= 1e30)) {
        return fault("noncentrality", "in [0, 1e30]", noncentrality);
    }
    const R top = R(df1) * 0.5;
    const R bottom = R(df2) * 0.5;
    if constexpr (IsRatio) {
        if (const Fault bad = check_degrees("df2", df2)) {
            return bad;
        }
        // The tail falls as x^(-df2 / 2). What lies past T's range must be rarer than any draw.
        const R log_size = log<double>(1.0 + R(noncentrality) / df1);
        if (!(((largest_exponent<T> - log_size) * bottom).value >= largest_log)) {
            return fault("df2", "large enough for every value to fit {}", df2);
        }
    }
    const double half = (R(noncentrality) * 0.5).value;
    const double scale = IsRatio ? (R(df2) / df1).value : 2;
    if (df1 < (IsNoncentral ? 3 : 2) || (IsRatio && df2 < 2)) {
        return use(ChiSquaresSampler<T, true, IsNoncentral, IsRatio>{
            {}, {boosted_gamma(top), boosted_gamma(bottom), half, scale}});
    }
    return use(ChiSquaresSampler<T, false, IsNoncentral, IsRatio>{
        {},
        {{cubed_normal(IsNoncentral ? top - 0.5 : top), 0},
         {cubed_normal(bottom), 0},
         sqrt(R(half)).value,
         scale}});
}

} // namespace lanerng::detail
