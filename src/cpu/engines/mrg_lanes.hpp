// MRG32k3a in lanes of doubles.
//
// A word x is held as the residue of x - centre nearest 0. Products then stay below 2^53, so the
// arithmetic is exact, and rounding the quotient to nearest needs no correction: its error is at
// most 0.85 of the distance to a tie. Both components share one centre, which cancels in z.
#pragma once

#include "cpu/kernels/table.hpp"

namespace lanerng::detail::mrg {

inline constexpr i64 centre = (m2 - 1) / 2;

template <u32 M> LANERNG_INLINE constexpr double nearest_residue(i64 x) {
    const i64 residue = (x % M + M) % M;
    return static_cast<double>(residue > M / 2 ? residue - M : residue);
}

template <u32 M> LANERNG_INLINE constexpr double centred(u32 word) {
    const i64 x = i64{word} - centre;
    return static_cast<double>(x > M / 2 ? x - M : x);
}

template <u32 M> LANERNG_INLINE u32 uncentred(double held) {
    const i64 x = static_cast<i64>(held) + centre;
    return static_cast<u32>(x < 0 ? x + M : x);
}

template <u32 M, class V> LANERNG_INLINE V reduce_lanes(const V& x) {
    return fma(round_product(x, 1.0 / M), -double{M}, x);
}

/// The next word of the first component, from the two oldest.
template <class V> LANERNG_INLINE V next_first(const V& s0, const V& s1) {
    constexpr double shift = nearest_residue<m1>((i64{a12} - a13 - 1) * centre);
    return reduce_lanes<m1>(fma(s1, double{a12}, fma(s0, -double{a13}, shift)));
}

/// The next word of the second component, from the oldest and the newest.
template <class V> LANERNG_INLINE V next_second(const V& s3, const V& s5) {
    constexpr double shift = nearest_residue<m2>((i64{a21} - a23 - 1) * centre);
    return reduce_lanes<m2>(fma(s5, double{a21}, fma(s3, -double{a23}, shift)));
}

template <class V> LANERNG_INLINE V combine(const V& p1, const V& p2) {
    const V difference = p1 - p2;
    return uniform(add_where(difference <= 0.0, difference, V(double{m1})));
}

} // namespace lanerng::detail::mrg
