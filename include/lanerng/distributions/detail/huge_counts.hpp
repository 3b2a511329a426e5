#pragma once

#include <lanerng/math/log.hpp>

namespace lanerng::detail {

/// A whole double, as an integer. From `least` up, a formula's last `Bits` bits are uneven, and
/// past 2^53 a double lacks some altogether. This takes all of those from the last digits of the
/// draw u.
template <int Bits, class V> LANERNG_INLINE auto with_even_low_bits(V count, V u, double least) {
    constexpr u64 dropped = u64{1} << Bits;
    const auto is_huge = least <= count;
    const V high = from_bits(to_bits(count) & ~(dropped - 1));
    const V spacing = from_bits(to_bits(count) & exponent_field) * (dropped * 0x1p-52);
    const V scattered = u * 2654435769.4972305; // 2^32 over the golden ratio.
    const V low = floor((scattered - floor(scattered)) * spacing);
    return to_integer(select(is_huge, high, count)) +
           small_to_integer(select(is_huge, low, V(0.0)));
}

/// A whole double that fits T, as a T, with even low bits where it needs them.
template <class T, int Bits, class V>
LANERNG_INLINE As<T, V> even_count(V count, V u, double least) {
    if constexpr (sizeof(T) == 8) {
        if (any(least <= count)) [[unlikely]] {
            return with_even_low_bits<Bits>(count, u, least);
        }
    }
    return whole_to_word<T>(count);
}

} // namespace lanerng::detail
