// The kernels of Philox4x32: each lane makes a block of its own.
#pragma once

#include "engine_tiles.hpp"

namespace lanerng::detail {

/// Substreams differ only in the counter's high half. So in columns, row 0 has that, row 1 the
/// block's second draw, and row 2 starts with one whole state, for what all columns share.
template <class I> struct EngineTiles<Philox4x32, I> : UsualTiles {
    using Traits = EngineTraits<Philox4x32>;
    using V = typename I::FormulaLanes;
    using Bits = As<u64, V>;
    static constexpr std::size_t fewest_for_lanes = V::size / 2 + 1;
    static constexpr std::size_t exact_multiple = 1;
    static constexpr std::size_t best_count = tile_size / 3;
    static constexpr std::size_t column_rows = 3;

    /// The count is of words: see FromWords.
    template <Input In> static void fill(Philox4x32& engine, void* tile, std::size_t count) {
        philox::State& state = Traits::state_of(engine);
        std::size_t done = 0;
        if (state.half == 1) {
            store_next_word<In, I>(engine, tile, done++);
        }
        // The lanes share all but the counter's first word, which spares some of the first rounds.
        // So the scalar loop crosses a carry from that word.
        const bool carries = (state.low + count) >> 32 != state.low >> 32;
        const auto fill_packs =
            [&]<class Pack>(std::type_identity<Pack> /*pack*/) LANERNG_INLINE_LAMBDA {
                const std::size_t blocks = (count - done) / 2 / Pack::size * Pack::size;
                if (!carries && blocks != 0) {
                    fill_blocks<In, Pack>(state, static_cast<char*>(tile) + 8 * done, blocks);
                    state.advance(blocks);
                    done += 2 * blocks;
                }
            };
        if (count >= best_count) { // A shorter fill would spend more on starting two loops.
            fill_packs(std::type_identity<typename I::PhiloxLanes>{});
        }
        fill_packs(std::type_identity<V>{});
        if (!carries && count - done >= fewest_for_lanes) { // A part of one more pack.
            const std::size_t rest = (count - done) / 2;
            alignas(64) char pack[16 * V::size];
            fill_blocks<In, V>(state, pack, V::size);
            __builtin_memcpy(static_cast<char*>(tile) + 8 * done, pack, 16 * rest);
            state.advance(rest);
            done += 2 * rest;
        }
        for (; done < count; ++done) {
            store_next_word<In, I>(engine, tile, done);
        }
    }

    static void set_column(const ColumnBlock& block, std::size_t column, Philox4x32 engine) {
        const philox::State& state = Traits::state_of(engine);
        block.words[column] = state.high;
        block.words[block.stride + column] = state.second;
        __builtin_memcpy(block.words + 2 * block.stride, &state, sizeof state);
    }

    template <Input In>
    static void step_columns(const ColumnBlock& block, void* const* rows, std::size_t count) {
        u64* const highs = block.words;
        u64* const seconds = block.words + block.stride;
        auto shared = sampler_at<philox::State>(block.words + 2 * block.stride);
        for (std::size_t row = 0; row < count; ++row, shared.half ^= 1) {
            const u64 carry = shared.half == 1 && ++shared.low == 0 ? 1 : 0;
            auto* const to = static_cast<InputType<In>*>(rows[row]);
            for (std::size_t i = 0; i < block.width; i += V::size) {
                if (shared.half == 0) {
                    const Two<Bits> draws =
                        philox::block(shared.key, Bits(shared.low), Bits::load(highs + i));
                    draws.second.store(seconds + i);
                    input_from<In>(draws.first).store(to + i);
                } else {
                    (Bits::load(highs + i) + carry).store(highs + i);
                    input_from<In>(Bits::load(seconds + i)).store(to + i);
                }
            }
        }
        __builtin_memcpy(block.words + 2 * block.stride, &shared, sizeof shared);
    }

private:
    template <Input In, class Pack>
    [[gnu::flatten, gnu::noinline]] static void fill_blocks(philox::State state, char* tile,
                                                            std::size_t blocks) {
        using Words = As<u64, Pack>;
        // The lanes take the blocks in an order that transpose_pairs turns into the draws' order.
        u64 counters[Pack::size];
        for (std::size_t lane = 0; lane < Pack::size; ++lane) {
            counters[lane] = state.low + lane / 2 + lane % 2 * (Pack::size / 2);
        }
        for (std::size_t i = 0; i < blocks; i += Pack::size) {
            const Two<Words> draws =
                philox::block<Words>(state.key, Words::load(counters) + i, state.low >> 32,
                                     state.high, state.high >> 32);
            const auto values =
                transpose_pairs(FromWords<In>{}(draws.first), FromWords<In>{}(draws.second));
            values.first.store(tile + 16 * i);
            values.second.store(tile + 16 * i + 8 * Pack::size);
        }
    }
};

} // namespace lanerng::detail
