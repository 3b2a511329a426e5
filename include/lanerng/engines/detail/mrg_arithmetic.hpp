// MRG32k3a, from L'Ecuyer, "Good parameters and implementations for combined multiple recursive
// random number generators" (1999).
#pragma once

#include <lanerng/engines/detail/wide_product.hpp>
#include <lanerng/math/convert.hpp>

namespace lanerng::detail::mrg {

inline constexpr u32 m1 = 4294967087;
inline constexpr u32 m2 = 4294944443;
inline constexpr u32 a12 = 1403580;
inline constexpr u32 a13 = 810728;
inline constexpr u32 a21 = 527612;
inline constexpr u32 a23 = 1370589;

/// Three words of each component, oldest first.
struct State {
    u32 s[6];
    friend constexpr bool operator==(const State&, const State&) = default;
};

/// A smaller number with the same residue: 2^32 is 2^32 - M.
template <u32 M> LANERNG_INLINE constexpr u64 fold(u64 x) {
    return wide_product(static_cast<u32>(x >> 32), 0 - M) + static_cast<u32>(x);
}

/// x mod M, for x below 2^54.
template <u32 M> LANERNG_INLINE constexpr u32 reduce(u64 x) {
    // m1 is so near 2^32 that one fold brings x below 2 m1.
#ifdef __CUDA_ARCH__
    // A GPU has words of 32 bits. The last fold, plus 2^32 - M, carries if it has reached M.
    x = M == m1 ? x : fold<M>(x);
    const auto low = static_cast<u32>(x);
    const u32 sum = low + (static_cast<u32>(x >> 32) + 1) * (0 - M);
    return sum < low ? sum : sum + M;
#else
    if constexpr (M != m1) {
        return static_cast<u32>(x % M);
    }
    x = fold<M>(x);
    return static_cast<u32>(x >= M ? x - M : x);
#endif
}

/// Steps, and returns z in [1, m1].
LANERNG_INLINE constexpr u32 step(State& state) {
    u32* s = state.s;
    const u32 p1 = reduce<m1>(wide_product(a12, s[1]) + wide_product(a13, m1 - s[0]));
    const u32 p2 = reduce<m2>(wide_product(a21, s[5]) + wide_product(a23, m2 - s[3]));
    s[0] = s[1];
    s[1] = s[2];
    s[2] = p1;
    s[3] = s[4];
    s[4] = s[5];
    s[5] = p2;
    // A mask in place of a branch, which would be mispredicted half the time.
    return p1 - p2 + (m1 & (0 - static_cast<u32>(p1 <= p2)));
}

/// The double nearest 1 / (m1 + 1).
inline constexpr double norm = 0x1.000000d00000bp-32;

template <LanesOf<double> V> LANERNG_INLINE V uniform(V z) { return z * norm; }

/// RngStreams' increased precision, from the uniforms of two steps. Never 0. A digit is the
/// first step's uniform alone, from which Integers recovers z.
template <LanesOf<double> V> LANERNG_INLINE V uniform53(V u1, V u2, bool is_digit) {
    const V sum = fma(u2, is_digit ? 0 : 0x1p-24, u1);
    return max(select(sum < 1.0, sum, sum - 1.0), 0x1p-53);
}

} // namespace lanerng::detail::mrg
