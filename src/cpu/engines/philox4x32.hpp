// The kernels of Philox4x32: each lane makes a block of its own.
#pragma once

#include "engine_tiles.hpp"

namespace lanerng::detail {

/// Substreams differ only in the counter's high half. So in columns, row 0 has that, row 1 the
/// block's second draw, and row 2 starts with one whole state, for what all columns share.
template <class I> struct EngineTiles<Philox4x32, I> {
    using Traits = EngineTraits<Philox4x32>;
    using V = typename I::FormulaLanes;
    using Bits = As<u64, V>;
    static constexpr std::size_t fewest_for_lanes = 2 * V::size + 1;
    static constexpr std::size_t exact_multiple = 1;
    static constexpr std::size_t best_count = tile_size / 3;
    static constexpr std::size_t column_rows = 3;

    static void fill(Philox4x32& engine, double* tile, std::size_t count, DrawForm form) {
        philox::State& state = Traits::state_of(engine);
        std::size_t done = 0;
        if (state.half == 1) {
            Traits::next<Scalar<double, I>>(engine, form).store(tile + done++);
        }
        // The lanes do not carry into the counter's high half, so the scalar loop crosses that.
        const std::size_t blocks =
            state.low + count < count ? 0 : (count - done) / 2 / V::size * V::size;
        (form == DrawForm::word ? fill_blocks<DrawForm::word>
                                : fill_blocks<DrawForm::uniform>)(state, tile + done, blocks);
        state.advance(blocks);
        for (done += 2 * blocks; done < count; ++done) {
            Traits::next<Scalar<double, I>>(engine, form).store(tile + done);
        }
    }

    static void set_column(const ColumnBlock& block, std::size_t column, Philox4x32 engine) {
        const philox::State& state = Traits::state_of(engine);
        block.words[column] = bit_cast<double>(state.high);
        block.words[block.stride + column] = bit_cast<double>(state.second);
        __builtin_memcpy(block.words + 2 * block.stride, &state, sizeof state);
    }

    static void step_columns(const ColumnBlock& block, double* const* rows, std::size_t count,
                             DrawForm form) {
        double* const highs = block.words;
        double* const seconds = block.words + block.stride;
        auto shared = sampler_at<philox::State>(block.words + 2 * block.stride);
        for (std::size_t row = 0; row < count; ++row, shared.half ^= 1) {
            const u64 carry = shared.half == 1 && ++shared.low == 0 ? 1 : 0;
            double* const to = rows[row];
            for (std::size_t i = 0; i < block.width; i += V::size) {
                if (shared.half == 0) {
                    const Two<Bits> draws =
                        philox::block(shared.key, Bits(shared.low), Bits::load(highs + i));
                    draws.second.store(seconds + i);
                    in_form(draws.first, form).store(to + i);
                } else {
                    (Bits::load(highs + i) + carry).store(highs + i);
                    in_form(Bits::load(seconds + i), form).store(to + i);
                }
            }
        }
        __builtin_memcpy(block.words + 2 * block.stride, &shared, sizeof shared);
    }

private:
    template <DrawForm Form>
    [[gnu::flatten, gnu::noinline]] static void fill_blocks(philox::State state, double* tile,
                                                            std::size_t blocks) {
        // The lanes take the blocks in an order that transpose_pairs turns into the draws' order.
        u64 counters[V::size];
        for (std::size_t lane = 0; lane < V::size; ++lane) {
            counters[lane] = state.low + lane / 2 + lane % 2 * (V::size / 2);
        }
        for (std::size_t i = 0; i < blocks; i += V::size) {
            const Two<Bits> draws =
                philox::block(state.key, Bits::load(counters) + i, Bits(state.high));
            const Two<V> values =
                transpose_pairs(in_form(draws.first, Form), in_form(draws.second, Form));
            values.first.store(tile + 2 * i);
            values.second.store(tile + 2 * i + V::size);
        }
    }
};

} // namespace lanerng::detail
