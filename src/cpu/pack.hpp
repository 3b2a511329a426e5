// The SIMD form of the lane interface in lanerng/math/lanes.hpp, and the one adapter over xsimd.
//
// A pack is several registers, because the formulas are long chains of dependent operations and
// only independent chains fill the pipelines. Ops is an instruction set's struct of the few
// operations that xsimd lacks, or gets wrong in some version that we support.
//
// I... numbers the registers. Expanding it, where a loop would do, halves the time to compile.
#pragma once

#include <lanerng/math/lanes.hpp>

#include <xsimd/xsimd.hpp>

#include <utility>

namespace lanerng::detail {

template <class T, class Ops> using Batch = xsimd::batch<T, typename Ops::Arch>;

/// The same bits as another type. xsimd's own cast changed its arguments in version 10.
template <class To, class Ops, class From> LANERNG_INLINE Batch<To, Ops> recast(From batch) {
    return Batch<To, Ops>(reinterpret_cast<typename Batch<To, Ops>::register_type>(batch.data));
}

struct FromParts {};

template <class T, class Ops, class Indices> struct PackMask;

template <class T, class Ops, std::size_t... I> struct PackMask<T, Ops, std::index_sequence<I...>> {
    using Part = xsimd::batch_bool<T, typename Ops::Arch>;
    Part part[sizeof...(I)];

    PackMask() = default;
    template <class... Parts>
    LANERNG_INLINE PackMask(FromParts /*tag*/, Parts... parts) : part{parts...} {}
    LANERNG_INLINE PackMask(const PackMask& other) : part{other.part[I]...} {}
    LANERNG_INLINE PackMask& operator=(const PackMask& other) {
        ((part[I].data = other.part[I].data), ...);
        return *this;
    }
    ~PackMask() = default;

    LANERNG_INLINE friend PackMask both(const PackMask& a, const PackMask& b) {
        return {FromParts{}, (a.part[I] & b.part[I])...};
    }
    LANERNG_INLINE friend PackMask either(const PackMask& a, const PackMask& b) {
        return {FromParts{}, (a.part[I] | b.part[I])...};
    }
    LANERNG_INLINE friend bool any(const PackMask& mask) {
        return Ops::mask_bits((mask.part[I] | ...)) != 0;
    }
    LANERNG_INLINE friend u64 mask_bits(const PackMask& mask) {
        return ((u64{Ops::mask_bits(mask.part[I])} << (I * Batch<T, Ops>::size)) | ...);
    }
};

template <class T, std::size_t N, class Ops,
          class = std::make_index_sequence<N / Batch<T, Ops>::size>>
struct Pack;

template <class T, std::size_t N, class Ops, std::size_t... I>
struct Pack<T, N, Ops, std::index_sequence<I...>> {
    using Value = T;
    using Mask = PackMask<T, Ops, std::index_sequence<I...>>;
    template <class U> using Rebind = Pack<U, N, Ops>;
    using Part = Batch<T, Ops>;
    using Register = typename Part::register_type;
    static constexpr std::size_t size = N;
    static constexpr std::size_t width = Part::size;
    static constexpr bool has_few_registers = Ops::registers < 32;

    Part part[sizeof...(I)];

    Pack() = default;
    template <class... Parts>
    LANERNG_INLINE Pack(FromParts /*tag*/, Parts... parts) : part{parts...} {}
    LANERNG_INLINE Pack(T x) : Pack(repeat(Part(x))) {}

    // Register by register: GCC copies a trivial struct through the stack, in 16-byte pieces.
    LANERNG_INLINE Pack(const Pack& other) : part{Part(other.part[I].data)...} {}
    LANERNG_INLINE Pack& operator=(const Pack& other) {
        ((part[I].data = other.part[I].data), ...);
        return *this;
    }
    ~Pack() = default;

    LANERNG_INLINE static Pack load(const void* from) {
        return {FromParts{}, Part::load_unaligned(static_cast<const T*>(from) + I * width)...};
    }
    LANERNG_INLINE void store(void* to) const {
        (part[I].store_unaligned(static_cast<T*>(to) + I * width), ...);
    }

    LANERNG_INLINE std::size_t store_kept(void* to, u64 keep) const {
        T* next = static_cast<T*>(to);
        ((next = store_kept_part(next, part[I], keep >> (I * width))), ...);
        return static_cast<std::size_t>(next - static_cast<T*>(to));
    }

    template <unsigned Stride>
    LANERNG_INLINE static Pack load_every(const T* from, unsigned offset) {
        return {FromParts{}, every<Stride>(from + I * width * Stride, offset)...};
    }

    LANERNG_INLINE friend void store_interleaved(T* to, const Pack& a, const Pack& b) {
        (store_two(to + 2 * I * width, Ops::interleave(a.part[I], b.part[I])), ...);
    }

    /// Swaps each odd lane of a with the even lane of b before it.
    LANERNG_INLINE friend Two<Pack> transpose_pairs(const Pack& a, const Pack& b) {
        return {{FromParts{}, Ops::transpose_pairs(a.part[I], b.part[I]).first...},
                {FromParts{}, Ops::transpose_pairs(a.part[I], b.part[I]).second...}};
    }

    /// Lane i of a and of b go to to[i * stride] and the place after it.
    LANERNG_INLINE friend void store_by_lane(T* to, std::size_t stride, const Pack& a,
                                             const Pack& b) {
        (Ops::store_by_lane(to + I * width * stride, stride, a.part[I], b.part[I]), ...);
    }

#define LANERNG_BINARY(Result, name, expression)                                                   \
    LANERNG_INLINE friend Result name(const Pack& a, const Pack& b) {                              \
        return {FromParts{}, (expression)...};                                                     \
    }
    LANERNG_BINARY(Pack, operator+, a.part[I] + b.part[I])
    LANERNG_BINARY(Pack, operator-, a.part[I] - b.part[I])
    LANERNG_BINARY(Pack, operator*, a.part[I] * b.part[I])
    LANERNG_BINARY(Pack, operator/, Part(a.part[I].data / b.part[I].data)) // xsimd 8 estimates.
    LANERNG_BINARY(Pack, operator&, a.part[I] & b.part[I])
    LANERNG_BINARY(Pack, operator|, a.part[I] | b.part[I])
    LANERNG_BINARY(Pack, operator^, a.part[I] ^ b.part[I])
    LANERNG_BINARY(Mask, operator<, a.part[I] < b.part[I])
    LANERNG_BINARY(Mask, operator<=, a.part[I] <= b.part[I])
    LANERNG_BINARY(Pack, min, Ops::min(a.part[I], b.part[I]))
    LANERNG_BINARY(Pack, max, Ops::max(a.part[I], b.part[I]))
    LANERNG_BINARY(Pack, multiply_low_words, Ops::multiply_low_words(a.part[I], b.part[I]))
#undef LANERNG_BINARY

    LANERNG_INLINE friend Pack fma(const Pack& a, const Pack& b, const Pack& c) {
        return {FromParts{}, Ops::fma(a.part[I], b.part[I], c.part[I])...};
    }
    LANERNG_INLINE friend Pack operator-(const Pack& a) {
        return {FromParts{}, Part(-a.part[I].data)...}; // xsimd's 0 - a loses the sign of 0.
    }
    LANERNG_INLINE friend Pack operator~(const Pack& a) { return a ^ Pack(~T{0}); }
    LANERNG_INLINE friend Pack sqrt(const Pack& a) {
        return {FromParts{}, Ops::sqrt(a.part[I])...};
    }
    LANERNG_INLINE friend Pack floor(const Pack& a) {
        return {FromParts{}, Ops::floor(a.part[I])...};
    }
    LANERNG_INLINE friend Pack operator<<(const Pack& a, int n) {
        return {FromParts{}, shifted<true>(a.part[I], n)...};
    }
    LANERNG_INLINE friend Pack operator>>(const Pack& a, int n) {
        return {FromParts{}, shifted<false>(a.part[I], n)...};
    }

    LANERNG_INLINE friend Pack select(const Mask& mask, const Pack& a, const Pack& b) {
        return {FromParts{}, xsimd::select(mask.part[I], a.part[I], b.part[I])...};
    }
    LANERNG_INLINE friend Pack add_where(const Mask& mask, const Pack& a, const Pack& b) {
        return {FromParts{}, Ops::add_where(mask.part[I], a.part[I], b.part[I])...};
    }
    LANERNG_INLINE friend Pack select_by_sign(const Rebind<UnsignedLike<T>>& sign, const Pack& a,
                                              const Pack& b) {
        return {FromParts{}, Ops::select_by_sign(sign.part[I], a.part[I], b.part[I])...};
    }

    LANERNG_INLINE friend auto to_bits(const Pack& a) {
        return Rebind<UnsignedLike<T>>(FromParts{}, recast<UnsignedLike<T>, Ops>(a.part[I])...);
    }
    LANERNG_INLINE friend auto from_bits(const Pack& a) {
        return Rebind<RealLike<T>>(FromParts{}, recast<RealLike<T>, Ops>(a.part[I])...);
    }
    LANERNG_INLINE friend auto signed_to_float(const Pack& a) {
        return Rebind<RealLike<T>>(FromParts{}, xsimd::to_float(recast<i32, Ops>(a.part[I]))...);
    }

    /// Lane by lane: gather instructions are slower on AMD, and on Intel since its Downfall fix.
    LANERNG_INLINE friend auto load_at(const double* cells, const Pack& index) {
        u64 places[N];
        index.store(places);
        return Rebind<RealLike<T>>(
            FromParts{}, pick(cells, places + I * width, std::make_index_sequence<width>{})...);
    }

    // Between lanes of 64 bits and of 32, the number of registers changes.

    template <class F> LANERNG_INLINE static Pack make(F make_part) {
        return {FromParts{}, make_part(I)...};
    }
#define LANERNG_PARTS(U, expression)                                                               \
    Rebind<U>::make([&](std::size_t i) LANERNG_INLINE_LAMBDA { return expression; })

    LANERNG_INLINE friend auto narrow(const Pack& a) {
        return LANERNG_PARTS(float, Ops::narrow(a.part[2 * i], a.part[2 * i + 1]));
    }
    LANERNG_INLINE friend auto low_word(const Pack& a) {
        return LANERNG_PARTS(u32, Ops::template words<0>(a.part[2 * i], a.part[2 * i + 1]));
    }
    LANERNG_INLINE friend auto high_word(const Pack& a) {
        return LANERNG_PARTS(u32, Ops::template words<1>(a.part[2 * i], a.part[2 * i + 1]));
    }
    LANERNG_INLINE friend auto zero_extend(const Pack& a) {
        return LANERNG_PARTS(u64, Ops::zero_extend(a.part[i / 2], i % 2));
    }
    LANERNG_INLINE friend auto split_words(const Pack& a) {
        return Two<Rebind<u32>>{
            LANERNG_PARTS(u32, Ops::template split<0>(a.part[2 * i], a.part[2 * i + 1])),
            LANERNG_PARTS(u32, Ops::template split<1>(a.part[2 * i], a.part[2 * i + 1]))};
    }
    LANERNG_INLINE friend auto join_words(const Pack& low, const Pack& high) {
        return LANERNG_PARTS(u64, Ops::join(low.part[i / 2], high.part[i / 2], i % 2));
    }
#undef LANERNG_PARTS

private:
    LANERNG_INLINE static Pack repeat(Part x) {
        return {FromParts{}, Part((static_cast<void>(I), x.data))...};
    }

    LANERNG_INLINE static T* store_kept_part(T* to, Part values, u64 keep) {
        const auto bits = static_cast<unsigned>(keep) & ((1U << width) - 1);
        recast<T, Ops>(Ops::compress(recast<UnsignedLike<T>, Ops>(values), bits))
            .store_unaligned(to);
        return to + __builtin_popcount(bits);
    }

    LANERNG_INLINE static void store_two(T* to, Two<Part> parts) {
        parts.first.store_unaligned(to);
        parts.second.store_unaligned(to + width);
    }

    template <std::size_t... Lane>
    LANERNG_INLINE static Batch<double, Ops> pick(const double* cells, const u64* places,
                                                  std::index_sequence<Lane...> /*lanes*/) {
        return typename Batch<double, Ops>::register_type{cells[places[Lane]]...};
    }

    template <unsigned Stride, std::size_t... Lane>
    LANERNG_INLINE static Part strided(const T* from, std::index_sequence<Lane...> /*lanes*/) {
        return Register{from[Lane * Stride]...};
    }

    template <unsigned Stride> LANERNG_INLINE static Part every(const T* from, unsigned offset) {
        if constexpr (Stride == 1) {
            return Part::load_unaligned(from);
        } else if constexpr (Stride == 2) {
            auto split =
                Ops::deinterleave(Part::load_unaligned(from), Part::load_unaligned(from + width));
            return offset == 0 ? split.first : split.second;
        } else {
            return strided<Stride>(from + offset, std::make_index_sequence<width>{});
        }
    }

    /// xsimd 8 shifts by a count in a register, where the compiler's operator takes a constant.
    template <bool Left> LANERNG_INLINE static Part shifted(Part a, int n) {
        using Vector [[gnu::vector_size(sizeof(Part))]] = T;
        const auto lanes = reinterpret_cast<Vector>(a.data);
        return reinterpret_cast<Register>(Left ? lanes << n : lanes >> n);
    }
};

} // namespace lanerng::detail
