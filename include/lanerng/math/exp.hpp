#pragma once

#include <lanerng/math/log.hpp>

namespace lanerng::detail {

/// Above this, exp overflows T.
template <class T> inline constexpr double largest_exponent = sizeof(T) == 8 ? 709 : 88;

/// exp(x) = 2^k (1 + excess).
template <class V> struct ExpParts {
    V excess;
    As<UnsignedLike<typename V::Value>, V> k; ///< In its place in the exponent field.
};

template <class V> LANERNG_INLINE ExpParts<V> exp_parts(V x) {
    using T = typename V::Value;
    constexpr bool wide = sizeof(T) == 8;
    constexpr auto shift = static_cast<T>(wide ? rounding_shift : 0x1.8p23);
    constexpr auto ln2_high = static_cast<T>(ln2);
    constexpr auto ln2_low = static_cast<T>(wide ? 0x1.abc9e3b39803fp-56 : ln2 - ln2_high);
    const V shifted = fma(x, static_cast<T>(1 / ln2), shift);
    const V k = shifted - shift;
    const V r = fma(k, -ln2_low, fma(k, -ln2_high, x));
    return {fma(r * r, exp_series(r), r), to_bits(shifted) << (wide ? 52 : 23)};
}

/// e^x for any x up to largest_exponent, within 1 ULP. It underflows gradually to 0.
template <class V> LANERNG_INLINE V exp(V x) {
    using T = typename V::Value;
    constexpr bool wide = sizeof(T) == 8;
    const auto tiny = x < static_cast<T>(wide ? -700 : -80);
    if (any(tiny)) [[unlikely]] {
        const auto parts = exp_parts(max(x, static_cast<T>(wide ? -750 : -105)));
        const auto bits = to_bits(parts.excess + T{1}) + parts.k;
        const auto raised = bits + (UnsignedLike<T>{100} << (wide ? 52 : 23));
        const V scaled = select(tiny, from_bits(raised), V(T{1})) * static_cast<T>(0x1p-100);
        return select(tiny, scaled, from_bits(bits));
    }
    const auto parts = exp_parts(x);
    return from_bits(to_bits(parts.excess + T{1}) + parts.k);
}

/// e^x - 1 for |x| up to largest_exponent less 2, accurate near 0 too.
template <class V> LANERNG_INLINE V exp_minus_one(V x) {
    const auto parts = exp_parts(x);
    const V power = from_bits(parts.k + to_bits(V(1.0)));
    return fma(power, parts.excess, power - 1.0);
}

} // namespace lanerng::detail
