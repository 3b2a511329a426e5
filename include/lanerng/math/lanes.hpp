// The lane interface that every formula is written against, and its one-lane form.
//
// A lane type holds doubles, floats or their bits (u64, u32). Each operation is correctly rounded
// or exact, so a formula gives the same bits on any lane type. The SIMD form is in
// src/cpu/kernels/pack.hpp.
#pragma once

#include <lanerng/detail/base/config.hpp>
#include <lanerng/math/rounded.hpp>

#include <concepts>
#include <type_traits>

namespace lanerng::detail {

template <class V, class T>
concept LanesOf = std::same_as<typename V::Value, T>;

/// As many lanes as V has, holding T.
template <class T, class V> using As = typename V::template Rebind<T>;

template <class T> using UnsignedLike = std::conditional_t<sizeof(T) == 8, u64, u32>;
template <class T> using RealLike = std::conditional_t<sizeof(T) == 8, double, float>;

template <class V> struct Two {
    V first;
    V second;
};

/// One lane. Each translation unit with flags of its own brings a Tag of its own.
template <class T, class Tag> struct Scalar {
    using Value = T;
    using Mask = bool;
    template <class U> using Rebind = Scalar<U, Tag>;
    static constexpr std::size_t size = 1;

    T value;

    Scalar() = default;
    LANERNG_INLINE Scalar(T x) : value(x) {}

    LANERNG_INLINE static Scalar load(const void* from) {
#ifdef __CUDA_ARCH__
        return *static_cast<const T*>(from); // A memcpy would load a byte at a time.
#else
        T x;
        __builtin_memcpy(&x, from, sizeof x);
        return x;
#endif
    }
    LANERNG_INLINE void store(void* to) const {
#ifdef __CUDA_ARCH__
        *static_cast<T*>(to) = value;
#else
        __builtin_memcpy(to, &value, sizeof value);
#endif
    }

    /// Stores each lane as a smaller unsigned type, which must hold it.
    template <class U> LANERNG_INLINE void store_low_bits(U* to) const {
        *to = static_cast<U>(value);
    }

    /// Stores the lanes whose bit is set, packed together. May write a whole vector.
    LANERNG_INLINE std::size_t store_kept(void* to, u64 keep) const {
        store(to);
        return keep;
    }

    /// Lane i is from[i * Stride + offset].
    template <unsigned Stride>
    LANERNG_INLINE static Scalar load_every(const T* from, unsigned offset) {
        return load(from + offset);
    }
    /// Lane i of the two results is the T at place(i), and the one after it.
    template <class Place> LANERNG_INLINE static Two<Scalar> load_pairs(Place place) {
        return {load(place(0)), load(place(0) + 1)};
    }
    LANERNG_INLINE friend void store_interleaved(T* to, Scalar a, Scalar b) {
        a.store(to);
        b.store(to + 1);
    }

    LANERNG_INLINE friend Scalar operator+(Scalar a, Scalar b) {
        return rounded::add(a.value, b.value);
    }
    LANERNG_INLINE friend Scalar operator-(Scalar a, Scalar b) {
        return rounded::sub(a.value, b.value);
    }
    LANERNG_INLINE friend Scalar operator*(Scalar a, Scalar b) {
        return rounded::mul(a.value, b.value);
    }
    LANERNG_INLINE friend Scalar operator/(Scalar a, Scalar b) {
        return rounded::div(a.value, b.value);
    }
    LANERNG_INLINE friend Scalar operator-(Scalar a) { return rounded::negate(a.value); }
    LANERNG_INLINE friend Scalar fma(Scalar a, Scalar b, Scalar c) {
        return rounded::fma(a.value, b.value, c.value);
    }
    LANERNG_INLINE friend Scalar sqrt(Scalar a) { return rounded::sqrt(a.value); }
    LANERNG_INLINE friend Scalar floor(Scalar a) { return rounded::floor(a.value); }
    LANERNG_INLINE friend Scalar min(Scalar a, Scalar b) { return a < b ? a : b; }
    LANERNG_INLINE friend Scalar max(Scalar a, Scalar b) { return b < a ? a : b; }

    LANERNG_INLINE friend bool operator<(Scalar a, Scalar b) {
        return rounded::less(a.value, b.value);
    }
    LANERNG_INLINE friend bool operator<=(Scalar a, Scalar b) {
        return rounded::less_equal(a.value, b.value);
    }
    LANERNG_INLINE friend Scalar select(bool mask, Scalar a, Scalar b) { return mask ? a : b; }

    /// a + b where the mask is set, else a, which must not be -0.
    LANERNG_INLINE friend Scalar add_where(bool mask, Scalar a, Scalar b) {
        return a + bit_cast<T>(bit_cast<UnsignedLike<T>>(b.value) & (0 - UnsignedLike<T>{mask}));
    }

    /// a where the top bit of `sign` is set, else b. It does not branch, since that bit is random.
    LANERNG_INLINE friend Scalar select_by_sign(Rebind<UnsignedLike<T>> sign, Scalar a, Scalar b) {
        using Bits = UnsignedLike<T>;
        const Bits mask = Bits{0} - (sign.value >> (8 * sizeof(T) - 1));
        return bit_cast<T>((bit_cast<Bits>(a.value) & mask) | (bit_cast<Bits>(b.value) & ~mask));
    }

    LANERNG_INLINE friend Scalar operator&(Scalar a, Scalar b) { return a.value & b.value; }
    LANERNG_INLINE friend Scalar operator|(Scalar a, Scalar b) { return a.value | b.value; }
    LANERNG_INLINE friend Scalar operator^(Scalar a, Scalar b) { return a.value ^ b.value; }
    LANERNG_INLINE friend Scalar operator~(Scalar a) { return ~a.value; }
    LANERNG_INLINE friend Scalar operator<<(Scalar a, int n) { return a.value << n; }
    LANERNG_INLINE friend Scalar operator>>(Scalar a, int n) { return a.value >> n; }

    LANERNG_INLINE friend auto to_bits(Scalar a) {
        return Rebind<UnsignedLike<T>>(bit_cast<UnsignedLike<T>>(a.value));
    }
    LANERNG_INLINE friend auto from_bits(Scalar a) {
        return Rebind<RealLike<T>>(bit_cast<RealLike<T>>(a.value));
    }
};

LANERNG_INLINE bool any(bool mask) { return mask; }
LANERNG_INLINE bool both(bool a, bool b) { return a && b; }
LANERNG_INLINE bool either(bool a, bool b) { return a || b; }
/// Bit i is lane i of the mask.
LANERNG_INLINE u64 mask_bits(bool mask) { return mask ? 1 : 0; }

template <class Tag> LANERNG_INLINE Scalar<float, Tag> narrow(Scalar<double, Tag> x) {
    return rounded::narrow(x.value);
}
template <class Tag> LANERNG_INLINE Scalar<u32, Tag> low_word(Scalar<u64, Tag> x) {
    return static_cast<u32>(x.value);
}
template <class Tag> LANERNG_INLINE Scalar<u32, Tag> high_word(Scalar<u64, Tag> x) {
    return static_cast<u32>(x.value >> 32);
}
/// The word, read as signed, rounded to a float.
template <class Tag> LANERNG_INLINE Scalar<float, Tag> signed_to_float(Scalar<u32, Tag> x) {
    return static_cast<float>(static_cast<i32>(x.value));
}
/// Each lane has a count of its own, from 0 to 32.
template <class Tag>
LANERNG_INLINE Scalar<u32, Tag> shift_left(Scalar<u32, Tag> x, Scalar<u32, Tag> count) {
    return static_cast<u32>(u64{x.value} << count.value);
}
/// The 64-bit product of the low words.
template <class Tag>
LANERNG_INLINE Scalar<u64, Tag> multiply_low_words(Scalar<u64, Tag> a, Scalar<u64, Tag> b) {
    return u64{static_cast<u32>(a.value)} * static_cast<u32>(b.value);
}
/// The high word of the product.
template <class Tag> LANERNG_INLINE Scalar<u32, Tag> multiply_high(Scalar<u32, Tag> a, u32 b) {
    return static_cast<u32>(u64{a.value} * b >> 32);
}
template <class Tag> LANERNG_INLINE Scalar<u64, Tag> zero_extend(Scalar<u32, Tag> x) {
    return u64{x.value};
}
template <class Tag>
LANERNG_INLINE Scalar<double, Tag> load_at(const double* cells, Scalar<u64, Tag> index) {
    return Scalar<double, Tag>::load(cells + index.value);
}
/// The low and high words, in an order of lanes that only join_words undoes. That is cheaper.
template <class Tag> LANERNG_INLINE Two<Scalar<u32, Tag>> split_words(Scalar<u64, Tag> x) {
    return {low_word(x), high_word(x)};
}
template <class Tag>
LANERNG_INLINE Scalar<u64, Tag> join_words(Scalar<u32, Tag> low, Scalar<u32, Tag> high) {
    return u64{high.value} << 32 | low.value;
}
/// Replaces both halves of each lane by change(half), which takes and gives lanes of u32.
template <class Tag, class Change>
LANERNG_INLINE Scalar<u64, Tag> change_halves(Scalar<u64, Tag> x, Change change) {
    return join_words(change(low_word(x)), change(high_word(x)));
}

} // namespace lanerng::detail
