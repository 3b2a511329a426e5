// Functions of a uniform u that keep their relative accuracy at both of its ends.
//
// Each takes u as a double, or as a word w of 32 bits for use in float lanes. The word stands for
// v 2^-32, where v is w with its lowest bit set.
#pragma once

#include <lanerng/math/log.hpp>

namespace lanerng::detail {

/// 1 - u, in the form that u has.
template <LanesOf<double> V> LANERNG_INLINE V complement(V u) { return 1.0 - u; }
template <LanesOf<u32> Bits> LANERNG_INLINE Bits complement(Bits w) { return ~w; }

/// u itself, exactly.
template <LanesOf<double> V> LANERNG_INLINE V exact_uniform(V u) { return u; }
template <LanesOf<u32> Bits> LANERNG_INLINE As<double, Bits> exact_uniform(Bits w) {
    return small_to_double(zero_extend(w | 1U)) * 0x1p-32;
}

/// u - 1/2.
template <class T, LanesOf<double> V> LANERNG_INLINE As<T, V> centred(V u) {
    return to_real<T>(u - 0.5);
}
template <class T, LanesOf<u32> Bits> LANERNG_INLINE As<T, Bits> centred(Bits w) {
    return signed_to_float((w | 1U) ^ 0x80000000U) * 0x1p-32F;
}

/// u (1 - u). Read as signed, v is the distance to the nearer end.
template <LanesOf<double> V> LANERNG_INLINE V times_complement(V u) { return fma(-u, u, u); }
template <LanesOf<u32> Bits> LANERNG_INLINE As<float, Bits> times_complement(Bits w) {
    const auto nearer = signed_to_float(w | 1U) * 0x1p-32F;
    return fma(-nearer, nearer, abs(nearer));
}

/// ln u. From a word, the mantissa - 1 is formed in integers, so it is exact until it is rounded.
template <class T, LanesOf<double> V> LANERNG_INLINE As<T, V> log_of_uniform(V u) {
    return log<T>(u);
}
template <class T, LanesOf<u32> Bits> LANERNG_INLINE As<T, Bits> log_of_uniform(Bits w) {
    constexpr float root_two = 0x1.6a09e6p0F;
    // With v = 2^e m and m from sqrt(1/2) to sqrt(2), the exponent of v sqrt(2) is e.
    const auto raised = fma(signed_to_float(w >> 1), 2 * root_two, root_two);
    const Bits places = (127U + 32U) - (to_bits(raised) >> 23);
    const auto f = signed_to_float(shift_left(w | 1U, places)) * 0x1p-32F;
    return log_of_parts(-signed_to_float(places), f);
}

} // namespace lanerng::detail
