// The SIMD form of the lane interface in lanerng/math/lanes.hpp, and the one adapter over xsimd.
//
// A pack is several registers, because the formulas are long chains of dependent operations and
// only independent chains fill the pipelines. Ops is an instruction set's struct of the few
// operations that xsimd lacks, or gets wrong in some version that we support.
#pragma once

#include <lanerng/math/lanes.hpp>

#include <xsimd/xsimd.hpp>

#define LANERNG_EACH(i, count)                                                                     \
    _Pragma("GCC unroll 16") for (std::size_t i = 0; (i) < (count); ++(i))

namespace lanerng::detail {

template <class T, class Ops> using Batch = xsimd::batch<T, typename Ops::Arch>;

/// The same bits as another type. xsimd's own cast changed its arguments in version 10.
template <class To, class Ops, class From> LANERNG_INLINE Batch<To, Ops> recast(From batch) {
    return Batch<To, Ops>(reinterpret_cast<typename Batch<To, Ops>::register_type>(batch.data));
}

template <class T, std::size_t N, class Ops> struct PackMask {
    static constexpr std::size_t width = Batch<T, Ops>::size;
    static constexpr std::size_t parts = N / width;
    xsimd::batch_bool<T, typename Ops::Arch> part[parts];

    PackMask() = default;
    LANERNG_INLINE PackMask(const PackMask& other) { *this = other; }
    LANERNG_INLINE PackMask& operator=(const PackMask& other) {
        LANERNG_EACH(i, parts) { part[i].data = other.part[i].data; }
        return *this;
    }
    ~PackMask() = default;

    LANERNG_INLINE friend PackMask both(PackMask a, const PackMask& b) {
        LANERNG_EACH(i, parts) { a.part[i] = a.part[i] & b.part[i]; }
        return a;
    }
    LANERNG_INLINE friend PackMask either(PackMask a, const PackMask& b) {
        LANERNG_EACH(i, parts) { a.part[i] = a.part[i] | b.part[i]; }
        return a;
    }
    LANERNG_INLINE friend bool any(const PackMask& mask) {
        auto all = mask.part[0];
        LANERNG_EACH(i, parts) { all = all | mask.part[i]; }
        return Ops::mask_bits(all) != 0;
    }
    LANERNG_INLINE friend u64 mask_bits(const PackMask& mask) {
        u64 bits = 0;
        LANERNG_EACH(i, parts) { bits |= u64{Ops::mask_bits(mask.part[i])} << (i * width); }
        return bits;
    }
};

template <class T, std::size_t N, class Ops> struct Pack {
    using Value = T;
    using Mask = PackMask<T, N, Ops>;
    template <class U> using Rebind = Pack<U, N, Ops>;
    using Part = Batch<T, Ops>;
    static constexpr std::size_t size = N;
    static constexpr std::size_t width = Part::size;
    static constexpr std::size_t parts = N / width;

    Part part[parts];

    Pack() = default;
    LANERNG_INLINE Pack(T x) {
        LANERNG_EACH(i, parts) { part[i] = Part(x); }
    }

    // Register by register: GCC copies a trivial struct through the stack, in 16-byte pieces.
    LANERNG_INLINE Pack(const Pack& other) { *this = other; }
    LANERNG_INLINE Pack& operator=(const Pack& other) {
        LANERNG_EACH(i, parts) { part[i].data = other.part[i].data; }
        return *this;
    }
    ~Pack() = default;

    /// The pack whose part i is make_part(i).
    template <class F> LANERNG_INLINE static Pack make(F make_part) {
        Pack result;
        LANERNG_EACH(i, parts) { result.part[i] = make_part(i); }
        return result;
    }

#define LANERNG_PARTS(Result, expression)                                                          \
    Result::make([&](std::size_t i) LANERNG_INLINE_LAMBDA { return expression; })

    LANERNG_INLINE static Pack load(const void* from) {
        return LANERNG_PARTS(Pack, Part::load_unaligned(static_cast<const T*>(from) + i * width));
    }
    LANERNG_INLINE void store(void* to) const {
        LANERNG_EACH(i, parts) { part[i].store_unaligned(static_cast<T*>(to) + i * width); }
    }

    LANERNG_INLINE std::size_t store_kept(void* to, u64 keep) const {
        std::size_t kept = 0;
        LANERNG_EACH(i, parts) {
            const auto bits = static_cast<unsigned>(keep >> (i * width)) & ((1U << width) - 1);
            const auto words = recast<UnsignedLike<T>, Ops>(part[i]);
            recast<T, Ops>(Ops::compress(words, bits)).store_unaligned(static_cast<T*>(to) + kept);
            kept += static_cast<std::size_t>(__builtin_popcount(bits));
        }
        return kept;
    }

    template <unsigned Stride>
    LANERNG_INLINE static Pack load_every(const T* from, unsigned offset) {
        return LANERNG_PARTS(Pack, every<Stride>(from + i * width * Stride, offset));
    }

    LANERNG_INLINE friend void store_interleaved(T* to, const Pack& a, const Pack& b) {
        LANERNG_EACH(i, parts) {
            Two<Part> mixed = Ops::interleave(a.part[i], b.part[i]);
            mixed.first.store_unaligned(to + 2 * i * width);
            mixed.second.store_unaligned(to + (2 * i + 1) * width);
        }
    }

    /// Lane i of a and of b go to to[i * stride] and the place after it.
    LANERNG_INLINE friend void store_by_lane(T* to, std::size_t stride, const Pack& a,
                                             const Pack& b) {
        LANERNG_EACH(i, parts) {
            Ops::store_by_lane(to + i * width * stride, stride, a.part[i], b.part[i]);
        }
    }

#define LANERNG_BINARY(name, expression)                                                           \
    LANERNG_INLINE friend Pack name(const Pack& a, const Pack& b) {                                \
        return LANERNG_PARTS(Pack, expression);                                                    \
    }
    LANERNG_BINARY(operator+, a.part[i] + b.part[i])
    LANERNG_BINARY(operator-, a.part[i] - b.part[i])
    LANERNG_BINARY(operator*, a.part[i] * b.part[i])
    LANERNG_BINARY(operator/, a.part[i] / b.part[i])
    LANERNG_BINARY(operator&, a.part[i] & b.part[i])
    LANERNG_BINARY(operator|, a.part[i] | b.part[i])
    LANERNG_BINARY(operator^, a.part[i] ^ b.part[i])
    LANERNG_BINARY(min, Ops::min(a.part[i], b.part[i]))
    LANERNG_BINARY(max, Ops::max(a.part[i], b.part[i]))
    LANERNG_BINARY(multiply_low_words, Ops::multiply_low_words(a.part[i], b.part[i]))
#undef LANERNG_BINARY

    LANERNG_INLINE friend Pack fma(const Pack& a, const Pack& b, const Pack& c) {
        return LANERNG_PARTS(Pack, Ops::fma(a.part[i], b.part[i], c.part[i]));
    }
    LANERNG_INLINE friend Pack operator-(const Pack& a) {
        return LANERNG_PARTS(Pack, Part(-a.part[i].data)); // xsimd's 0 - a loses the sign of 0.
    }
    LANERNG_INLINE friend Pack operator~(const Pack& a) { return a ^ Pack(~T{0}); }
    LANERNG_INLINE friend Pack sqrt(const Pack& a) {
        return LANERNG_PARTS(Pack, Ops::sqrt(a.part[i]));
    }
    LANERNG_INLINE friend Pack floor(const Pack& a) {
        return LANERNG_PARTS(Pack, Ops::floor(a.part[i]));
    }
    LANERNG_INLINE friend Pack operator<<(const Pack& a, int n) {
        return LANERNG_PARTS(Pack, Part(shifted<true>(a.part[i], n)));
    }
    LANERNG_INLINE friend Pack operator>>(const Pack& a, int n) {
        return LANERNG_PARTS(Pack, Part(shifted<false>(a.part[i], n)));
    }

    LANERNG_INLINE friend Mask operator<(const Pack& a, const Pack& b) {
        Mask mask;
        LANERNG_EACH(i, parts) { mask.part[i] = a.part[i] < b.part[i]; }
        return mask;
    }
    LANERNG_INLINE friend Mask operator<=(const Pack& a, const Pack& b) {
        Mask mask;
        LANERNG_EACH(i, parts) { mask.part[i] = a.part[i] <= b.part[i]; }
        return mask;
    }
    LANERNG_INLINE friend Pack select(const Mask& mask, const Pack& a, const Pack& b) {
        return LANERNG_PARTS(Pack, xsimd::select(mask.part[i], a.part[i], b.part[i]));
    }
    /// a + b where the mask is set, else a, which must not be -0.
    LANERNG_INLINE friend Pack add_where(const Mask& mask, const Pack& a, const Pack& b) {
        return LANERNG_PARTS(Pack, Ops::add_where(mask.part[i], a.part[i], b.part[i]));
    }
    LANERNG_INLINE friend Pack select_by_sign(const Rebind<UnsignedLike<T>>& sign, const Pack& a,
                                              const Pack& b) {
        return LANERNG_PARTS(Pack, Ops::select_by_sign(sign.part[i], a.part[i], b.part[i]));
    }

    LANERNG_INLINE friend auto to_bits(const Pack& a) {
        return LANERNG_PARTS(Rebind<UnsignedLike<T>>, (recast<UnsignedLike<T>, Ops>(a.part[i])));
    }
    LANERNG_INLINE friend auto from_bits(const Pack& a) {
        return LANERNG_PARTS(Rebind<RealLike<T>>, (recast<RealLike<T>, Ops>(a.part[i])));
    }
    LANERNG_INLINE friend auto narrow(const Pack& a) {
        return LANERNG_PARTS(Rebind<float>, Ops::narrow(a.part[2 * i], a.part[2 * i + 1]));
    }
    LANERNG_INLINE friend auto low_word(const Pack& a) {
        return LANERNG_PARTS(Rebind<u32>, Ops::template words<0>(a.part[2 * i], a.part[2 * i + 1]));
    }
    LANERNG_INLINE friend auto high_word(const Pack& a) {
        return LANERNG_PARTS(Rebind<u32>, Ops::template words<1>(a.part[2 * i], a.part[2 * i + 1]));
    }
    LANERNG_INLINE friend auto signed_to_float(const Pack& a) {
        return LANERNG_PARTS(Rebind<float>, xsimd::to_float(recast<i32, Ops>(a.part[i])));
    }
    LANERNG_INLINE friend auto zero_extend(const Pack& a) {
        return LANERNG_PARTS(Rebind<u64>, Ops::zero_extend(a.part[i / 2], i % 2));
    }
    LANERNG_INLINE friend auto split_words(const Pack& a) {
        return Two<Rebind<u32>>{
            LANERNG_PARTS(Rebind<u32>, Ops::template split<0>(a.part[2 * i], a.part[2 * i + 1])),
            LANERNG_PARTS(Rebind<u32>, Ops::template split<1>(a.part[2 * i], a.part[2 * i + 1]))};
    }
    LANERNG_INLINE friend auto join_words(const Pack& low, const Pack& high) {
        return LANERNG_PARTS(Rebind<u64>, Ops::join(low.part[i / 2], high.part[i / 2], i % 2));
    }

private:
    template <unsigned Stride> LANERNG_INLINE static Part every(const T* from, unsigned offset) {
        if constexpr (Stride == 1) {
            return Part::load_unaligned(from);
        } else if constexpr (Stride % 2 == 0) {
            // Every (Stride / 2)-th value, twice over, holds the wanted ones as its evens or odds.
            constexpr unsigned half = Stride / 2;
            Two<Part> split = Ops::deinterleave(every<half>(from, offset % half),
                                                every<half>(from + width * half, offset % half));
            return offset < half ? split.first : split.second;
        } else {
            alignas(64) T lanes[width];
            LANERNG_EACH(i, width) { lanes[i] = from[i * Stride + offset]; }
            return Part::load_aligned(lanes);
        }
    }

    /// xsimd 8 shifts by a count in a register, where the compiler's operator takes a constant.
    template <bool Left> LANERNG_INLINE static auto shifted(Part a, int n) {
        using Vector [[gnu::vector_size(sizeof(Part))]] = T;
        const auto lanes = reinterpret_cast<Vector>(a.data);
        return reinterpret_cast<typename Part::register_type>(Left ? lanes << n : lanes >> n);
    }
#undef LANERNG_PARTS
};

} // namespace lanerng::detail
