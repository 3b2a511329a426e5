// What a formula computes, over a lane type: its operations, and the places of its draws.
#pragma once

#include <lanerng/engines/philox4x32.hpp>
#include <lanerng/formula/operations.hpp>
#include <lanerng/math/radians.hpp>

namespace lanerng::detail {

/// Where the two orders disagree, one has a NaN or a -0, and its bits then prevail.
template <class V> LANERNG_INLINE V full_min(const V& a, const V& b) {
    return from_bits(to_bits(min(a, b)) | to_bits(min(b, a)));
}

template <Op Which, class V>
LANERNG_INLINE V compute(const V& a, [[maybe_unused]] const V& b, [[maybe_unused]] const V& c) {
#define LANERNG_COMPUTE(name, operands, value)                                                     \
    if constexpr (Which == Op::name) {                                                             \
        return value;                                                                              \
    }
    LANERNG_OPERATIONS(LANERNG_COMPUTE)
#undef LANERNG_COMPUTE
}

template <SharedLoop Which, class V>
LANERNG_INLINE V compute(const V& x, [[maybe_unused]] const V& y, const V& factor, const V& shift) {
    const V t = x * factor + shift;
#define LANERNG_COMPUTE(name, value)                                                               \
    if constexpr (Which == SharedLoop::name) {                                                     \
        return value;                                                                              \
    }
    LANERNG_SHARED_LOOPS(LANERNG_COMPUTE)
#undef LANERNG_COMPUTE
}

/// A sample has 2^32 addresses of 2^16 blocks each, on Philox with this key: "formulas" in ASCII.
/// Address n adds n to the second word of the sample's counter.
inline constexpr u64 formula_key = 0x666f726d756c6173;

/// From here on, each address gives the two words of its first block to two standard draws.
inline constexpr u32 first_shared_address = u32{1} << 31;

/// The four uniforms of a sample each give one word of its counter, which is then cleared below
/// counter_mask.
template <class V> LANERNG_INLINE As<u32, V> counter_word(const V& u) {
    return whole_to_word<u32>(floor(u * 0x1p32));
}

inline constexpr u64 counter_mask = ~u64{0xffff};

/// The first block of an address.
template <class Bits>
LANERNG_INLINE Two<Bits> words_at(const Bits& low, const Bits& high, const Bits& address) {
    return philox::block<Bits>(u64{formula_key}, low, (low >> 32) + address, high, high >> 32);
}

} // namespace lanerng::detail
