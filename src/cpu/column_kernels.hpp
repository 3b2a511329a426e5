// Engines side by side, one column to a lane. The state lives in memory, so every vector of a row
// is independent of the others, and nothing is transposed.
#pragma once

#include "lehmer_tile.hpp"
#include "mrg_lanes.hpp"

namespace lanerng::detail {

template <class V>
[[gnu::flatten]] void set_column(const ColumnBlock& block, std::size_t column,
                                 const AnyEngine& engine) {
    const u32* s = engine.state.s;
    if (block.kind == EngineKind::lehmer) {
        block.words[column] = bit_cast<double>(u64{s[0]});
        return;
    }
    for (std::size_t i = 0; i < 3; ++i) {
        block.words[i * block.stride + column] = mrg::centred<mrg::m1>(s[i]);
        block.words[(i + 3) * block.stride + column] = mrg::centred<mrg::m2>(s[i + 3]);
    }
}

/// The rows of a block's MRG state. A step overwrites the oldest, and renames the rows.
template <class V> struct MrgRows {
    double* oldest;
    double* middle;
    double* newest;
    std::size_t second; ///< From a row of the first component to that of the second.

    [[nodiscard]] LANERNG_INLINE V step(std::size_t i) const {
        const V p1 = mrg::next_first(V::load(oldest + i), V::load(middle + i));
        const V p2 = mrg::next_second(V::load(oldest + second + i), V::load(newest + second + i));
        p1.store(oldest + i);
        p2.store(oldest + second + i);
        return mrg::combine(p1, p2);
    }
    [[nodiscard]] LANERNG_INLINE MrgRows after_step() const {
        return {middle, newest, oldest, second};
    }
};

/// Puts the rows back in order, oldest first.
template <class V> LANERNG_INLINE void restore_order(const ColumnBlock& block, MrgRows<V> rows) {
    if (rows.oldest == block.words) {
        return;
    }
    for (const std::size_t component : {std::size_t{0}, rows.second}) {
        for (std::size_t i = component; i < component + block.width; i += V::size) {
            const V words[3] = {V::load(rows.oldest + i), V::load(rows.middle + i),
                                V::load(rows.newest + i)};
            words[0].store(block.words + i);
            words[1].store(block.words + block.stride + i);
            words[2].store(block.words + 2 * block.stride + i);
        }
    }
}

template <class V>
[[gnu::flatten]] void step_columns(const ColumnBlock& shared, double* const* rows,
                                   std::size_t count) {
    const ColumnBlock block = shared;
    if (block.kind == EngineKind::lehmer) {
        using Bits = As<u64, V>;
        for (std::size_t row = 0; row < count; ++row) {
            double* const to = rows[row];
            for (std::size_t i = 0; i < block.width; i += V::size) {
                const Bits x =
                    lehmer::multiply_lanes(Bits::load(block.words + i), Bits(2 * block.multiplier));
                x.store(block.words + i);
                lehmer::uniform(x).store(to + i);
            }
        }
        return;
    }
    MrgRows<V> state{block.words, block.words + block.stride, block.words + 2 * block.stride,
                     3 * block.stride};
    for (std::size_t row = 0; row < count; ++row, state = state.after_step()) {
        double* const to = rows[row];
        if (block.kind == EngineKind::mrg32k3a) {
            for (std::size_t i = 0; i < block.width; i += V::size) {
                state.step(i).store(to + i);
            }
        } else {
            for (std::size_t i = 0; i < block.width; i += V::size) {
                const V u = state.step(i);
                mrg::uniform53(u, state.after_step().step(i), false).store(to + i);
            }
            state = state.after_step();
        }
    }
    restore_order(block, state);
}

} // namespace lanerng::detail
