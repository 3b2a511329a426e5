// The SIMD form of the lane interface in lanerng/math/lanes.hpp, and the one adapter over xsimd.
//
// A pack is several registers, because the formulas are long chains of dependent operations and
// only independent chains fill the pipelines. Ops is an instruction set's struct of the few
// operations that xsimd lacks, or gets wrong in some version that we support.
//
// Two choices here cut the time to compile by more than half. A pack holds the compiler's own
// vector types, and uses their operators where it can. And I... numbers the registers, in place of
// a loop.
#pragma once

#include <lanerng/math/lanes.hpp>

#include <xsimd/xsimd.hpp>

#include <utility>

namespace lanerng::detail {

template <class T, class Ops> using Batch = xsimd::batch<T, typename Ops::Arch>;

template <class T, std::size_t Bytes> struct VectorOf {
    using Type [[gnu::vector_size(Bytes)]] = T;
    using Unaligned [[gnu::vector_size(Bytes), gnu::aligned(1), gnu::may_alias]] = T;
};

/// One register of T.
template <class T, class Ops> using Vector = typename VectorOf<T, sizeof(Batch<T, Ops>)>::Type;

/// The operations that come from xsimd, with registers for arguments and results.
template <class T, class Ops> struct Portable {
    using Part = Vector<T, Ops>;
    using Register = typename Batch<T, Ops>::register_type;
    using Flags = xsimd::batch_bool<T, typename Ops::Arch>;
    using Mask = typename Flags::register_type;

    static Batch<T, Ops> batch(Part a) { return reinterpret_cast<Register>(a); }
    // If Clang sees where AVX2 masks come from, it packs them together, which is slower.
#if defined(__clang__) && defined(__AVX2__) && !defined(__AVX512F__)
    static Mask hidden(Mask mask) {
        asm("" : "+x"(mask));
        return mask;
    }
    static u32 hidden(u32 bits) {
        asm("" : "+r"(bits));
        return bits;
    }
#else
    template <class Any> static Any hidden(Any x) { return x; }
#endif
    static Mask less(Part a, Part b) { return hidden(batch(a) < batch(b)); }
    static Mask less_equal(Part a, Part b) { return hidden(batch(a) <= batch(b)); }
    static Mask both(Mask a, Mask b) { return Flags(a) & Flags(b); }
    static Mask either(Mask a, Mask b) { return Flags(a) | Flags(b); }
    static u32 mask_bits(Mask a) { return hidden(Ops::mask_bits(Flags(a))); }
    static Part select(Mask mask, Part a, Part b) {
        return reinterpret_cast<Part>(xsimd::select(Flags(mask), batch(a), batch(b)).data);
    }
};

struct FromParts {};

template <class T, class Ops, class Indices> struct PackMask;

template <class T, class Ops, std::size_t... I> struct PackMask<T, Ops, std::index_sequence<I...>> {
    using X = Portable<T, Ops>;
    using Part = typename X::Mask;
    Part part[sizeof...(I)];

    PackMask() = default;
    template <class... Parts>
    LANERNG_INLINE PackMask(FromParts /*tag*/, Parts... parts) : part{parts...} {}
    LANERNG_INLINE PackMask(const PackMask& other) : part{other.part[I]...} {}
    LANERNG_INLINE PackMask& operator=(const PackMask& other) {
        ((part[I] = other.part[I]), ...);
        return *this;
    }
    ~PackMask() = default;

    LANERNG_INLINE friend PackMask both(const PackMask& a, const PackMask& b) {
        return {FromParts{}, X::both(a.part[I], b.part[I])...};
    }
    LANERNG_INLINE friend PackMask either(const PackMask& a, const PackMask& b) {
        return {FromParts{}, X::either(a.part[I], b.part[I])...};
    }
    LANERNG_INLINE friend bool any(const PackMask& mask) {
        Part some = mask.part[0];
        ((some = I == 0 ? some : X::either(some, mask.part[I])), ...);
        return X::mask_bits(some) != 0;
    }
    LANERNG_INLINE friend u64 mask_bits(const PackMask& mask) {
        return ((u64{X::mask_bits(mask.part[I])} << (I * Batch<T, Ops>::size)) | ...);
    }
    /// A bit for each lane, from the lowest bit of the first byte on.
    LANERNG_INLINE friend void store_bits(const PackMask& mask, std::uint8_t* to) {
        static_assert(sizeof...(I) * Batch<T, Ops>::size % 8 == 0,
                      "the lanes must fill whole bytes");
        if constexpr (Batch<T, Ops>::size == 8) {
            ((to[I] = static_cast<std::uint8_t>(X::mask_bits(mask.part[I]))), ...);
        } else {
            const u64 bits = mask_bits(mask);
            __builtin_memcpy(to, &bits, sizeof...(I) * Batch<T, Ops>::size / 8);
        }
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
    template <std::size_t M> using Resized = Pack<T, M, Ops>;
    using X = Portable<T, Ops>;
    using Part = Vector<T, Ops>;
    using Unaligned = typename VectorOf<T, sizeof(Part)>::Unaligned;
    static constexpr std::size_t size = N;
    static constexpr std::size_t width = sizeof(Part) / sizeof(T);
    static constexpr bool has_few_registers = Ops::registers < 32;

    using Lanes = std::make_index_sequence<width>;

    Part part[sizeof...(I)];

    Pack() = default;
    template <class... Parts>
    LANERNG_INLINE Pack(FromParts /*tag*/, Parts... parts) : part{parts...} {}
    LANERNG_INLINE Pack(T x) : part{(static_cast<void>(I), repeat(x, Lanes{}))...} {}

    // Register by register: GCC copies a trivial struct through the stack, in 16-byte pieces.
    LANERNG_INLINE Pack(const Pack& other) : part{other.part[I]...} {}
    LANERNG_INLINE Pack& operator=(const Pack& other) {
        ((part[I] = other.part[I]), ...);
        return *this;
    }
    ~Pack() = default;

    LANERNG_INLINE static Pack load(const void* from) {
        return {FromParts{}, load_part(static_cast<const T*>(from) + I * width)...};
    }
    LANERNG_INLINE void store(void* to) const {
        (store_part(static_cast<T*>(to) + I * width, part[I]), ...);
    }

    template <class U> LANERNG_INLINE void store_low_bits(U* to) const {
        if constexpr (requires { Ops::store_low_bits(to, part[I]...); }) {
            Ops::store_low_bits(to, part[I]...);
        } else {
            using Small = VectorOf<U, width * sizeof(U)>;
            ((*reinterpret_cast<typename Small::Unaligned*>(to + I * width) =
                  __builtin_convertvector(part[I], typename Small::Type)),
             ...);
        }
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

    template <class Place> LANERNG_INLINE static Two<Pack> load_pairs(Place place) {
        const decltype(pairs_from(place, 0, Lanes{})) parts[] = {
            pairs_from(place, I * width, Lanes{})...};
        return {{FromParts{}, parts[I].first...}, {FromParts{}, parts[I].second...}};
    }

    LANERNG_INLINE friend void store_interleaved(T* to, const Pack& a, const Pack& b) {
        (store_two(to + 2 * I * width, Ops::interleave(a.part[I], b.part[I])), ...);
    }

    /// Swaps each odd lane of a with the even lane of b before it.
    LANERNG_INLINE friend Two<Pack> transpose_pairs(const Pack& a, const Pack& b) {
        using Reals = Vector<RealLike<T>, Ops>;
        const decltype(Ops::transpose_pairs(Reals{}, Reals{})) parts[] = {Ops::transpose_pairs(
            reinterpret_cast<Reals>(a.part[I]), reinterpret_cast<Reals>(b.part[I]))...};
        return {{FromParts{}, reinterpret_cast<Part>(parts[I].first)...},
                {FromParts{}, reinterpret_cast<Part>(parts[I].second)...}};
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
    LANERNG_BINARY(Pack, operator/, a.part[I] / b.part[I])
    LANERNG_BINARY(Pack, operator&, a.part[I] & b.part[I])
    LANERNG_BINARY(Pack, operator|, a.part[I] | b.part[I])
    LANERNG_BINARY(Pack, operator^, a.part[I] ^ b.part[I])
    LANERNG_BINARY(Mask, operator<, X::less(a.part[I], b.part[I]))
    LANERNG_BINARY(Mask, operator<=, X::less_equal(a.part[I], b.part[I]))
    LANERNG_BINARY(Pack, min, Ops::min(a.part[I], b.part[I]))
    LANERNG_BINARY(Pack, max, Ops::max(a.part[I], b.part[I]))
    LANERNG_BINARY(Pack, multiply_low_words, Ops::multiply_low_words(a.part[I], b.part[I]))
    LANERNG_BINARY(Pack, shift_left, Ops::shift_left(a.part[I], b.part[I]))
#undef LANERNG_BINARY

    LANERNG_INLINE friend Pack fma(const Pack& a, const Pack& b, const Pack& c) {
        return {FromParts{}, Ops::fma(a.part[I], b.part[I], c.part[I])...};
    }
    LANERNG_INLINE friend Pack operator-(const Pack& a) { return {FromParts{}, -a.part[I]...}; }
    /// The ones are hidden from the compiler. With AVX-512, GCC would otherwise use an instruction
    /// that waits for its destination, and so for the turn before of the loop.
    LANERNG_INLINE friend Pack operator~(const Pack& a) {
        T ones = ~T{0};
        asm("" : "+r"(ones));
        return a ^ Pack(ones);
    }
    LANERNG_INLINE friend Pack xor_of(const Pack& a, const Pack& b, const Pack& c) {
        if constexpr (requires(Part x) { Ops::xor_of(x, x, x); }) {
            return {FromParts{}, Ops::xor_of(a.part[I], b.part[I], c.part[I])...};
        } else {
            return (a ^ b) ^ c;
        }
    }
    LANERNG_INLINE friend Pack move_high_word(const Pack& a) {
        if constexpr (requires(Part x) { Ops::move_high_word(x); }) {
            return {FromParts{}, Ops::move_high_word(a.part[I])...};
        } else {
            return a >> 32;
        }
    }
    LANERNG_INLINE friend Pack sqrt(const Pack& a) {
        return {FromParts{}, Ops::sqrt(a.part[I])...};
    }
    LANERNG_INLINE friend Pack floor(const Pack& a) {
        return {FromParts{}, Ops::floor(a.part[I])...};
    }
    LANERNG_INLINE friend Pack operator<<(const Pack& a, int n) {
        return {FromParts{}, (a.part[I] << n)...};
    }
    LANERNG_INLINE friend Pack operator>>(const Pack& a, int n) {
        return {FromParts{}, (a.part[I] >> n)...};
    }

    LANERNG_INLINE friend Pack select(const Mask& mask, const Pack& a, const Pack& b) {
        return {FromParts{}, X::select(mask.part[I], a.part[I], b.part[I])...};
    }
    LANERNG_INLINE friend Pack add_where(const Mask& mask, const Pack& a, const Pack& b) {
        return {FromParts{}, Ops::add_where(mask.part[I], a.part[I], b.part[I])...};
    }
    LANERNG_INLINE friend Pack select_by_sign(const Rebind<UnsignedLike<T>>& sign, const Pack& a,
                                              const Pack& b) {
        return {FromParts{}, Ops::select_by_sign(sign.part[I], a.part[I], b.part[I])...};
    }

    LANERNG_INLINE friend auto to_bits(const Pack& a) {
        return Rebind<UnsignedLike<T>>(
            FromParts{}, reinterpret_cast<Vector<UnsignedLike<T>, Ops>>(a.part[I])...);
    }
    LANERNG_INLINE friend auto from_bits(const Pack& a) {
        return Rebind<RealLike<T>>(FromParts{},
                                   reinterpret_cast<Vector<RealLike<T>, Ops>>(a.part[I])...);
    }
    LANERNG_INLINE friend auto signed_to_float(const Pack& a) {
        return Rebind<RealLike<T>>(
            FromParts{}, __builtin_convertvector(reinterpret_cast<Vector<i32, Ops>>(a.part[I]),
                                                 Vector<float, Ops>)...);
    }

    LANERNG_INLINE friend Pack multiply_high(const Pack& a, T b) {
        using Long = Vector<u64, Ops>;
        const auto high = [factor = Long{} + b](Long x) LANERNG_INLINE_LAMBDA {
            return Ops::multiply_low_words(x, factor) >> 32 |
                   (Ops::multiply_low_words(x >> 32, factor) & 0xffffffff00000000U);
        };
        return {FromParts{}, reinterpret_cast<Part>(high(reinterpret_cast<Long>(a.part[I])))...};
    }

    LANERNG_INLINE friend auto side_by_side(const Pack& a, const Pack& b) {
        return Resized<2 * N>(FromParts{}, a.part[I]..., b.part[I]...);
    }
    /// The halves of 64-bit lanes, in the order of memory.
    LANERNG_INLINE friend auto halves_of(const Pack& a) {
        return Pack<u32, 2 * N, Ops>(FromParts{}, reinterpret_cast<Vector<u32, Ops>>(a.part[I])...);
    }
    template <class Change> LANERNG_INLINE friend Pack change_halves(const Pack& a, Change change) {
        const auto changed = change(halves_of(a));
        return {FromParts{}, reinterpret_cast<Part>(changed.part[I])...};
    }

    /// Lane by lane: gather instructions are slower on AMD, and on Intel since its Downfall fix.
    LANERNG_INLINE friend auto load_at(const double* cells, const Pack& index) {
        u64 places[N];
        index.store(places);
        return Rebind<RealLike<T>>(FromParts{}, pick(cells, places + I * width, Lanes{})...);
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
    template <class Place, std::size_t... Lane>
    LANERNG_INLINE static Two<Part> pairs_from(Place place, std::size_t first,
                                               std::index_sequence<Lane...> /*lanes*/) {
        const T* const at[] = {place(first + Lane)...};
        return Ops::load_pairs(at);
    }

    template <std::size_t... Lane>
    LANERNG_INLINE static Part repeat(T x, std::index_sequence<Lane...> /*lanes*/) {
        return Part{(static_cast<void>(Lane), x)...};
    }

    LANERNG_INLINE static Part load_part(const T* from) {
        return *reinterpret_cast<const Unaligned*>(from);
    }
    LANERNG_INLINE static void store_part(T* to, Part values) {
        *reinterpret_cast<Unaligned*>(to) = values;
    }

    LANERNG_INLINE static T* store_kept_part(T* to, Part values, u64 keep) {
        const auto bits = static_cast<unsigned>(keep) & ((1U << width) - 1);
        const auto words = reinterpret_cast<Vector<UnsignedLike<T>, Ops>>(values);
        store_part(to, reinterpret_cast<Part>(Ops::compress(words, bits)));
        return to + __builtin_popcount(bits);
    }

    template <class Parts> LANERNG_INLINE static void store_two(T* to, Parts parts) {
        store_part(to, parts.first);
        store_part(to + width, parts.second);
    }

    template <std::size_t... Lane>
    LANERNG_INLINE static auto pick(const double* cells, const u64* places,
                                    std::index_sequence<Lane...> /*lanes*/) {
        return Vector<double, Ops>{cells[places[Lane]]...};
    }

    template <unsigned Stride, std::size_t... Lane>
    LANERNG_INLINE static Part strided(const T* from, std::index_sequence<Lane...> /*lanes*/) {
        return Part{from[Lane * Stride]...};
    }

    /// The same from whole registers. With a stride of 3, each place of the three has one wanted
    /// lane, so two blends gather those.
    template <unsigned Stride, unsigned Offset, std::size_t... Lane>
    LANERNG_INLINE static Part shuffled(const T* from, std::index_sequence<Lane...> /*lanes*/) {
        const Part a = load_part(from);
        const Part b = load_part(from + width);
        if constexpr (Stride == 2) {
            return __builtin_shufflevector(a, b, (2 * Lane + Offset)...);
        } else {
            const Part two = __builtin_shufflevector(
                a, b, ((width + Lane) % 3 == Offset ? width + Lane : Lane)...);
            const Part all = __builtin_shufflevector(
                two, load_part(from + 2 * width),
                ((2 * width + Lane) % 3 == Offset ? width + Lane : Lane)...);
            return __builtin_shufflevector(all, all, ((3 * Lane + Offset) % width)...);
        }
    }

    template <unsigned Stride> LANERNG_INLINE static Part every(const T* from, unsigned offset) {
        if constexpr (Stride == 1) {
            return load_part(from);
        } else if constexpr (Stride <= 3 && (sizeof(T) == 4 || (Stride == 3 && width == 8))) {
            return offset == 0   ? shuffled<Stride, 0>(from, Lanes{})
                   : offset == 1 ? shuffled<Stride, 1>(from, Lanes{})
                                 : shuffled<Stride, Stride - 1>(from, Lanes{});
        } else if constexpr (Stride == 2) {
            using Reals = Vector<RealLike<T>, Ops>;
            const auto split = Ops::deinterleave(reinterpret_cast<Reals>(load_part(from)),
                                                 reinterpret_cast<Reals>(load_part(from + width)));
            return reinterpret_cast<Part>(offset == 0 ? split.first : split.second);
        } else {
            return strided<Stride>(from + offset, Lanes{});
        }
    }
};

} // namespace lanerng::detail
