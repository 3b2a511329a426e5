// The kernels of a batch of ids. Each lane makes the Philox blocks of one id.
#pragma once

#include "engine_tiles.hpp"

#include <lanerng/detail/sequence/addresses.hpp>

namespace lanerng::detail {

template <class V>
[[gnu::flatten]] void blocks_of_ids(u64 key, Counters firsts, const u32* places, std::size_t count,
                                    std::size_t blocks, double* out) {
    using Bits = As<u64, V>;
    for (std::size_t i = 0; i < count; i += V::size) {
        const Bits drawn =
            widen_word<u64>(As<u32, V>::load(places + i)) & ((u64{1} << IdBatch::pair_shift) - 1);
        const Bits low = Bits::load(firsts.lows + i);
        const Bits id = Bits::load(firsts.highs + i);
        if (blocks == 0) {
            const Two<Bits> draws =
                philox::block<Bits>(key, (drawn >> 2) + low, low >> 32, id, id >> 32);
            select_by_sign(drawn << 62, from_bits(draws.second), from_bits(draws.first))
                .store(out + i);
        }
        for (std::size_t k = 0; k < blocks; ++k) {
            // Only a block beyond an address's draws could carry into the counter's second word.
            const Two<Bits> draws =
                philox::block<Bits>(key, (drawn >> 2) + low + k, low >> 32, id, id >> 32);
            double* const to = out + 2 * (i * blocks + k);
            if constexpr (V::size == 1) {
                store_interleaved(to, from_bits(draws.first), from_bits(draws.second));
            } else {
                store_by_lane(to, 2 * blocks, from_bits(draws.first), from_bits(draws.second));
            }
        }
    }
}

template <class V>
[[gnu::flatten]] void uniforms_of_words(Input input, void* tile, std::size_t count) {
    const auto change = [&]<class Word>(Word* words) LANERNG_INLINE_LAMBDA {
        for (std::size_t i = 0; i < count; i += V::size) {
            uniform_of_word(As<Word, V>::load(words + i)).store(words + i);
        }
    };
    size_of(input) == 8 ? change(static_cast<u64*>(tile)) : change(static_cast<u32*>(tile));
}

} // namespace lanerng::detail
