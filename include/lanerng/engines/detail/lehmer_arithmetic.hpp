#pragma once

#include <lanerng/math/convert.hpp>

namespace lanerng::detail::lehmer {

inline constexpr u32 m = 2147483647;
inline constexpr u32 period = m - 1;
inline constexpr u32 default_multiplier = 48271;

/// The product is folded at bit 31, since 2^31 is 1.
LANERNG_INLINE constexpr u32 multiply(u32 a, u32 b) {
    const u64 product = u64{a} * b;
    const auto sum = static_cast<u32>((product & m) + (product >> 31));
    return smaller(sum, sum - m);
}

LANERNG_INLINE constexpr u32 power_by_squaring(u32 a, u32 n) {
    u32 result = 1;
    for (; n != 0; n >>= 1) {
        result = multiply(result, (n & 1) != 0 ? a : 1);
        a = multiply(a, a);
    }
    return result;
}

/// Entry [i][d] is the default multiplier to the power d 16^i.
struct PowerTable {
    u32 entry[8][16] = {};

    LANERNG_INLINE constexpr PowerTable() {
        u32 base = default_multiplier;
        for (auto& row : entry) {
            u32 value = 1;
            for (u32& cell : row) {
                cell = value;
                value = multiply(value, base);
            }
            base = value;
        }
    }
};

LANERNG_INLINE u32 default_power(u32 n) {
    // Without the explicit initialiser, nvcc 13.0 leaves the device's copy full of zeros.
    static constexpr PowerTable table = PowerTable();
    u32 result[2] = {1, 1}; // Two products, so that their multiplications overlap.
    for (unsigned i = 0; i < 8; ++i) {
        result[i % 2] = multiply(result[i % 2], table.entry[i][(n >> (4 * i)) & 15]);
    }
    return multiply(result[0], result[1]);
}

/// The jump multiplier a^n mod m.
LANERNG_INLINE constexpr u32 power(u32 a, u64 n) {
    const auto reduced = static_cast<u32>(n % period);
    if (a != default_multiplier || __builtin_is_constant_evaluated()) {
        return power_by_squaring(a, reduced);
    }
    return default_power(reduced);
}

/// Whether a is a primitive root of m: no power (m - 1)/p is 1, for the primes p of m - 1.
LANERNG_INLINE constexpr bool has_full_period(u64 a) {
    constexpr u32 primes[] = {2, 3, 7, 11, 31, 151, 331};
    bool full = a > 0 && a < m;
    for (const u32 p : primes) {
        full = full && power_by_squaring(static_cast<u32>(a), period / p) != 1;
    }
    return full;
}

/// With this as its high word, x reads as the double 2^21 + x 2^-31.
inline constexpr u32 marker = 0x41400000;

/// x / m, correctly rounded, without dividing. The quotient repeats x every 31 bits; three copies
/// reach past the rounding position, and the third is never all zero there.
template <LanesOf<u64> V> LANERNG_INLINE As<double, V> uniform(V marked_x) {
    const auto first_copy = from_bits(marked_x) - 0x1p21;
    return fma(first_copy, 0x1.00000002p-31, first_copy);
}

} // namespace lanerng::detail::lehmer
