#pragma once

#include <lanerng/math/coefficients.hpp>
#include <lanerng/math/convert.hpp>

namespace lanerng::detail {

template <class V> struct SinCos {
    V sin;
    V cos;
};

/// Sine and cosine of r quarter turns, for |r| <= 1/2.
template <class V> LANERNG_INLINE SinCos<V> sincos_near_zero(V r) {
    const V z = r * r;
    return {fma(r, constant<V>(0x1.921fb54442d18p0), r * z * sin_series(z)),
            fma(z, cos_series(z), 1.0)};
}

/// The same for k + r quarter turns, where k is the top two bits of `quadrant`.
template <class V, class Bits> LANERNG_INLINE SinCos<V> sincos_in_quadrant(V r, Bits quadrant) {
    using T = typename V::Value;
    constexpr auto sign = UnsignedLike<T>{1} << (8 * sizeof(T) - 1);
    const auto [sin, cos] = sincos_near_zero(r);
    const Bits odd = quadrant << 1;
    return {from_bits(to_bits(select_by_sign(odd, cos, sin)) ^ (quadrant & sign)),
            from_bits(to_bits(select_by_sign(odd, sin, cos)) ^ ((quadrant ^ odd) & sign))};
}

/// Sine and cosine of `quarters` times u quarter turns, a small power of two. The reduction is
/// exact, so both keep their relative accuracy beside a zero.
template <class T, LanesOf<double> V>
LANERNG_INLINE SinCos<As<T, V>> sincos_of_quarters(V u, double quarters) {
    const V shifted = fma(u, quarters, rounding_shift);
    return sincos_in_quadrant(to_real<T>(fma(u, quarters, rounding_shift - shifted)),
                              to_word<UnsignedLike<T>>(to_bits(shifted)) << int{8 * sizeof(T) - 2});
}

/// Sine and cosine of 2 pi u, for |u| <= 1. The reduction is exact, so doubles are within 2 ULP
/// even beside a zero. Floats first round u to a multiple of 2^-32.
template <class T, LanesOf<double> V> LANERNG_INLINE SinCos<As<T, V>> sincos_of_turn(V u) {
    if constexpr (std::same_as<T, double>) {
        return sincos_of_quarters<T>(u, 4);
    } else {
        const auto turn = low_word(to_bits(u + rounding_shift * 0x1p-32));
        return sincos_in_quadrant(signed_to_float(turn << 2) * 0x1p-32F, turn + (1U << 29));
    }
}

} // namespace lanerng::detail
