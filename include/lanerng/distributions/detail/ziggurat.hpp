// The standard normal by Marsaglia and Tsang's ziggurat (2000), at exactly one 64-bit draw a value.
//
// Layers of equal area cover the density. The low 10 bits of the word pick one, and 2u - 1 times
// its width is the candidate. That is a hit if it is within the width of the layer above. A miss
// (0.43%) finishes the ordinary method on the outputs of SplitMix64 started at the word.
#pragma once

#include <lanerng/detail/base/seeding.hpp>
#include <lanerng/engines/detail/words.hpp>
#include <lanerng/math/exp.hpp>

namespace lanerng::detail::ziggurat {

inline constexpr u64 layers = 1024;

/// Layer i lies between heights i and i + 1. Layer 0 is the base, whose excess width stands for the
/// tail beyond the width of layer 1.
struct Table {
    double widths[layers + 1];
    double heights[layers + 1];
};

#if defined(__CUDA_ARCH__) || defined(LANERNG_WITH_ZIGGURAT_TABLE)
LANERNG_HOST_DEVICE constexpr Table make_table() {
    return {{
#include "ziggurat_widths.inc"
            },
            {
#include "ziggurat_heights.inc"
            }};
}
#endif

extern const Table host_table;

LANERNG_INLINE const Table& table() {
#ifdef __CUDA_ARCH__
    static constexpr Table on_device = make_table();
    return on_device;
#else
    return host_table;
#endif
}

/// 2u - 1, exactly.
template <class Bits> LANERNG_INLINE As<double, Bits> signed_uniform(Bits w) {
    return (from_bits((w >> 12) | 0x4000000000000000U) - 3.0) + 0x1p-52;
}

/// A value from beyond `start`, by Marsaglia's method.
template <class R> LANERNG_INLINE R in_tail(R start, SplitMix64& more) {
    for (;;) {
        const R excess = -log<double>(uniform_of_word(As<u64, R>(more.next()))) / start;
        const R wait = -log<double>(uniform_of_word(As<u64, R>(more.next())));
        if (excess * excess < wait + wait) {
            return start + excess;
        }
    }
}

/// The value of any word, hit or miss. R is one lane of double.
template <class R> LANERNG_HOST_DEVICE __attribute__((noinline)) double value_of(u64 word) {
    const Table& sizes = table();
    for (SplitMix64 more{word};; word = more.next()) {
        const u64 layer = word % layers;
        const R z = signed_uniform(As<u64, R>(word)) * sizes.widths[layer];
        if (abs(z) < sizes.widths[layer + 1]) {
            return z.value;
        }
        if (layer == 0) {
            const R size = in_tail(R(sizes.widths[1]), more);
            return (z < 0.0 ? -size : size).value;
        }
        const R bottom = sizes.heights[layer];
        const R height = fma(uniform_of_word(As<u64, R>(more.next())),
                             sizes.heights[layer + 1] - bottom, bottom);
        if (height < exp(z * z * -0.5)) {
            return z.value;
        }
    }
}

/// The values of the V::size words that start there. Each lane's layer is read from memory, which
/// is quicker than taking it out of a register.
template <class V> LANERNG_INLINE V values_at(const double* words) {
    using Word = Scalar<u64, V>;
    const Two<V> widths = V::load_pairs([words](std::size_t lane) LANERNG_INLINE_LAMBDA {
        return table().widths + Word::load(words + lane).value % layers;
    });
    const V z = signed_uniform(As<u64, V>::load(words)) * widths.first;
    const auto is_miss = widths.second <= abs(z);
    if (!any(is_miss)) [[likely]] {
        return z;
    }
    double mended[V::size];
    z.store(mended);
    for (u64 misses = mask_bits(is_miss); misses != 0; misses &= misses - 1) {
        std::size_t lane = 0;
        if constexpr (V::size > 1) {
            lane = static_cast<std::size_t>(__builtin_ctzll(misses));
        }
        mended[lane] = value_of<Scalar<double, V>>(Word::load(words + lane).value);
    }
    return V::load(mended);
}

} // namespace lanerng::detail::ziggurat
