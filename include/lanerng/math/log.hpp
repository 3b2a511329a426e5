#pragma once

#include <lanerng/math/coefficients.hpp>
#include <lanerng/math/convert.hpp>

namespace lanerng::detail {

inline constexpr double ln2 = 0x1.62e42fefa39efp-1;
inline constexpr u64 exponent_field = 0x7ff0000000000000U;
inline constexpr u64 mantissa_field = 0x000fffffffffffffU;
inline constexpr u64 root_half_bits = 0x3fe6a09e667f3bcdU; ///< Mantissas run from sqrt(1/2) up.

/// ln x for a positive, normal x, within 2 ULP. Exactly 0 at 1.
///
/// With x = 2^e (1 + f), ln(1 + f) is 2 atanh(f / (2 + f)). A table would spare the division, but
/// without AVX-512's wide permutes the look-up costs more than that saves.
template <std::same_as<double> T, LanesOf<double> V> LANERNG_INLINE V log(V x) {
    const auto moved = to_bits(x) + (0x3ff0000000000000U - root_half_bits);
    const V mantissa = from_bits((moved & mantissa_field) + root_half_bits);
    const V f = mantissa - 1.0;
    const V s = f / (-1.0 - mantissa);
    const V z = s * s;
    // 2 s is -f - s f. The exact f then leads, and the rounding of s hardly shows.
    return fma(small_to_double(moved >> 52, -1023), ln2, fma(s, fma(z, atanh_series(z), f), f));
}

/// ln(2^e (1 + f)) in floats.
template <LanesOf<float> V> LANERNG_INLINE V log_of_parts(V e, V f) {
    return fma(e, static_cast<float>(ln2), fma(f * f, log_series(f), f));
}

template <std::same_as<float> T, LanesOf<float> V> LANERNG_INLINE V log(V x) {
    constexpr u32 root_half = 0x3f3504f3;
    const auto moved = to_bits(x) + (0x3f800000 - root_half);
    return log_of_parts(signed_to_float((moved >> 23) - 127U),
                        from_bits((moved & 0x007fffffU) + root_half) - 1.0F);
}

/// The exponent and mantissa - 1 are formed before narrowing, so the float result keeps its
/// relative accuracy next to 1 and has the range of the double.
template <std::same_as<float> T, LanesOf<double> V> LANERNG_INLINE As<float, V> log(V x) {
    // With x = 2^e m and m in [sqrt(1/2), sqrt(2)), the exponent field of `moved` is 1024 + e, and
    // so its complement is that of 2^-e.
    const auto moved = to_bits(x) + (0x4000000000000000U - root_half_bits);
    const V scale = from_bits(~moved & exponent_field);
    const auto e = signed_to_float((high_word(moved) >> 20) - 1024U);
    return log_of_parts(e, narrow(fma(x, scale, -1.0)));
}

/// log2 x for a positive, normal x, to within 4e-6 plus 2^-23 of its size. Read as an integer, x is
/// a straight line between the powers of two, and the series adds the curve's bulge above that
/// line.
template <LanesOf<float> V> LANERNG_INLINE V rough_log2(V x) {
    constexpr u32 one = 0x3f800000;
    const V mantissa = from_bits((to_bits(x) & 0x007fffffU) | one);
    return fma(signed_to_float(to_bits(x) - one), 0x1p-23F, log2_bulge_series(mantissa));
}

/// ln(1 - p) for p in [0, 1), accurate for tiny p too.
template <LanesOf<double> V> LANERNG_INLINE V log_one_minus(V p) {
    const V q = 1.0 - p;
    const V lost = (1.0 - q) - p; // Exact, and so small that 1 + p serves for 1 / q.
    return fma(lost, 1.0 + p, log<double>(q));
}

} // namespace lanerng::detail
