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

/// Takes Draws draws in every column, with one load and one store of its words.
template <class V, unsigned Draws, unsigned StepsPerDraw>
LANERNG_INLINE void step_mrg_rows(const ColumnBlock& block, double* const* rows) {
    constexpr unsigned steps = Draws * StepsPerDraw;
    double* to[Draws];
    __builtin_memcpy(to, rows, sizeof to);
    for (std::size_t i = 0; i < block.width; i += V::size) {
        V first[3 + steps];
        V second[3 + steps];
        V u[steps];
#pragma GCC unroll 3
        for (unsigned j = 0; j < 3; ++j) {
            first[j] = V::load(block.words + j * block.stride + i);
            second[j] = V::load(block.words + (j + 3) * block.stride + i);
        }
#pragma GCC unroll 3
        for (unsigned k = 0; k < steps; ++k) {
            second[k + 3] = mrg::next_second(second[k], second[k + 2]);
            first[k + 3] = mrg::next_first(first[k], first[k + 1]);
            u[k] = mrg::combine(first[k + 3], second[k + 3]);
            if constexpr (StepsPerDraw == 1) {
                u[k].store(to[k] + i);
            } else if (k % 2 == 1) {
                mrg::uniform53(u[k - 1], u[k], false).store(to[k / 2] + i);
            }
        }
#pragma GCC unroll 3
        for (unsigned j = 0; j < 3; ++j) {
            first[steps + j].store(block.words + j * block.stride + i);
            second[steps + j].store(block.words + (j + 3) * block.stride + i);
        }
    }
}

template <class V> LANERNG_INLINE void step_lehmer_row(const ColumnBlock& block, double* to) {
    using Bits = As<u64, V>;
    for (std::size_t i = 0; i < block.width; i += V::size) {
        const Bits x =
            lehmer::multiply_lanes(Bits::load(block.words + i), Bits(2 * block.multiplier));
        x.store(block.words + i);
        lehmer::uniform(x).store(to + i);
    }
}

template <class Set>
[[gnu::flatten]] void step_columns(const ColumnBlock& shared, double* const* rows,
                                   std::size_t count) {
    using V = typename Set::ColumnLanes;
    const ColumnBlock block = shared;
    std::size_t row = 0;
    // A last pack with idle lanes runs over into the next row, which must then be written after it.
    if (block.kind == EngineKind::mrg32k3a && block.width % V::size == 0) {
        for (; row + 3 <= count; row += 3) {
            step_mrg_rows<V, 3, 1>(block, rows + row);
        }
    }
    for (; row < count; ++row) {
        if (block.kind == EngineKind::lehmer) {
            step_lehmer_row<typename Set::FormulaLanes>(block, rows[row]);
        } else if (block.kind == EngineKind::mrg32k3a) {
            step_mrg_rows<V, 1, 1>(block, rows + row);
        } else {
            step_mrg_rows<V, 1, 2>(block, rows + row);
        }
    }
}

} // namespace lanerng::detail
