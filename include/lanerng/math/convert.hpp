#pragma once

#include <lanerng/math/lanes.hpp>

namespace lanerng::detail {

/// Adding this to a double below 2^51 in size rounds it to a whole number, left in the low bits.
inline constexpr double rounding_shift = 0x1.8p52;

/// The double, rounded to T.
template <class T, LanesOf<double> V> LANERNG_INLINE As<T, V> to_real(V x) {
    if constexpr (std::same_as<T, float>) {
        return narrow(x);
    } else {
        return x;
    }
}

template <std::same_as<float> T, LanesOf<float> V> LANERNG_INLINE V to_real(V x) { return x; }

/// A constant, in the type that V holds.
template <class V> LANERNG_INLINE constexpr auto constant(double x) {
    return static_cast<typename V::Value>(x);
}

/// A uniform as a T, still below 1 after rounding.
template <class T, LanesOf<double> V> LANERNG_INLINE As<T, V> to_uniform(V u) {
    if constexpr (std::same_as<T, float>) {
        return min(narrow(u), 0x1.fffffep-1F);
    } else {
        return u;
    }
}

/// The low bits of the integer that fill a T.
template <class T, LanesOf<u64> V> LANERNG_INLINE As<T, V> to_word(V x) {
    if constexpr (std::same_as<T, u32>) {
        return low_word(x);
    } else {
        return x;
    }
}

/// The word, as an unsigned T.
template <class T, LanesOf<u32> V> LANERNG_INLINE As<T, V> widen_word(V x) {
    if constexpr (std::same_as<T, u32>) {
        return x;
    } else {
        return zero_extend(x);
    }
}

/// An integer below 2^52, plus `offset`, as a double.
template <LanesOf<u64> V> LANERNG_INLINE As<double, V> small_to_double(V x, double offset = 0) {
    return from_bits(x | 0x4330000000000000U) - rounded::sub(0x1p52, offset);
}

/// A whole number in [0, 2^52), as an integer.
template <LanesOf<double> V> LANERNG_INLINE As<u64, V> small_to_integer(V x) {
    return to_bits(x + 0x1p52) - 0x4330000000000000U;
}

/// A whole number in [0, 2^64), as an integer.
template <LanesOf<double> V> LANERNG_INLINE As<u64, V> to_integer(V x) {
    const V high = floor(x * 0x1p-32);
    return (to_bits(high + 0x1p52) << 32) + small_to_integer(fma(high, -0x1p32, x));
}

/// A whole number that fits the unsigned T, as a T.
template <class T, LanesOf<double> V> LANERNG_INLINE As<T, V> whole_to_word(V x) {
    if constexpr (std::same_as<T, u32>) {
        return low_word(to_bits(x + 0x1p52));
    } else {
        return to_integer(x);
    }
}

/// The same for a whole number below 2^52.
template <class T, LanesOf<double> V> LANERNG_INLINE As<T, V> count_to_word(V x) {
    return to_word<T>(small_to_integer(x));
}

/// cells[index], for a whole index.
template <LanesOf<double> V> LANERNG_INLINE V gather(const double* cells, V index) {
    return load_at(cells, small_to_integer(index));
}

/// a b, to the nearest whole number. The product must be below 2^51 in size.
template <LanesOf<double> V> LANERNG_INLINE V round_product(V a, std::type_identity_t<V> b) {
    return fma(a, b, rounding_shift) - rounding_shift;
}

template <class V> LANERNG_INLINE V abs(V x) {
    return from_bits(to_bits(x) & (~UnsignedLike<typename V::Value>{0} >> 1));
}

} // namespace lanerng::detail
