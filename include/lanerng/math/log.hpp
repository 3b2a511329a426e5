#pragma once

#include <lanerng/math/coefficients.hpp>
#include <lanerng/math/convert.hpp>

namespace lanerng::detail {

inline constexpr double ln2 = 0x1.62e42fefa39efp-1;
inline constexpr u64 exponent_field = 0x7ff0000000000000U;

/// ln(1 + r), within the range of log_series.
template <class V> LANERNG_INLINE V log_near_one(V r) { return fma(r * r, log_series(r), r); }

/// ln x for x in [2^-1022, 2^1020), within 2 ULP of T. Exactly 0 at 1.
template <std::same_as<double> T, LanesOf<double> V> LANERNG_INLINE V log(V x) {
    // Rounded to four bits of mantissa, x is 2^e (1 + i/16), and its top bits are k = 16 e + i.
    const auto nearest = to_bits(x) + (u64{1} << 47);
    const auto k = nearest >> 48;
    const auto [scaled_reciprocal, offset] = look_up<LogTable>(k);
    const V reciprocal = from_bits(to_bits(scaled_reciprocal) - (nearest & exponent_field));
    const V coarse = fma(small_to_double(k, -1023.0 * 16), ln2 / 16, offset);
    return coarse + log_near_one(fma(x, reciprocal, -1.0));
}

/// The exponent and mantissa - 1 are formed before narrowing, so the float result keeps its
/// relative accuracy next to 1 and has the range of the double.
template <std::same_as<float> T, LanesOf<double> V> LANERNG_INLINE As<float, V> log(V x) {
    // With x = 2^e m and m in [sqrt(1/2), sqrt(2)), the exponent field of `moved` is 1024 + e, and
    // so its complement is that of 2^-e.
    const auto moved = to_bits(x) + (0x4000000000000000U - 0x3fe6a09e667f3bcdU);
    const V scale = from_bits(~moved & exponent_field);
    const auto e = signed_to_float((high_word(moved) >> 20) - 1024U);
    return fma(e, static_cast<float>(ln2), log_near_one(narrow(fma(x, scale, -1.0))));
}

/// ln(1 - p) for p in [0, 1), accurate for tiny p too.
template <LanesOf<double> V> LANERNG_INLINE V log_one_minus(V p) {
    const V q = 1.0 - p;
    const V lost = (1.0 - q) - p; // Exact, and so small that 1 + p serves for 1 / q.
    return fma(lost, 1.0 + p, log<double>(q));
}

} // namespace lanerng::detail
