// Engines side by side, one column to a lane. The state lives in memory, so every vector of a row
// is independent of the others, and nothing is transposed.
#pragma once

#include "lehmer.hpp"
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

/// Takes one draw in every column.
template <class V, unsigned Steps>
LANERNG_INLINE void step_mrg_row(const ColumnBlock& block, double* to) {
    for (std::size_t i = 0; i < block.width; i += V::size) {
        V first[3 + Steps];
        V second[3 + Steps];
        V u[Steps];
#pragma GCC unroll 3
        for (unsigned j = 0; j < 3; ++j) {
            first[j] = V::load(block.words + j * block.stride + i);
            second[j] = V::load(block.words + (j + 3) * block.stride + i);
        }
#pragma GCC unroll 2
        for (unsigned k = 0; k < Steps; ++k) {
            second[k + 3] = mrg::next_second(second[k], second[k + 2]);
            first[k + 3] = mrg::next_first(first[k], first[k + 1]);
            u[k] = mrg::combine(first[k + 3], second[k + 3]);
        }
        (Steps == 1 ? u[0] : mrg::uniform53(u[0], u[Steps - 1], false)).store(to + i);
#pragma GCC unroll 3
        for (unsigned j = 0; j < 3; ++j) {
            first[Steps + j].store(block.words + j * block.stride + i);
            second[Steps + j].store(block.words + (j + 3) * block.stride + i);
        }
    }
}

/// Takes three draws in every column, so each word is replaced once and none is moved. As in a
/// tile, the first component runs one step ahead.
template <class V>
LANERNG_INLINE void step_three_mrg_rows(const ColumnBlock& block, double* const* rows) {
    double* const to[3] = {rows[0], rows[1], rows[2]};
    for (std::size_t i = 0; i < block.width; i += V::size) {
        const auto word = [&](unsigned j) { return block.words + j * block.stride + i; };
        const auto step_first = [&](unsigned k) {
            mrg::next_first(V::load(word(k)), V::load(word((k + 1) % 3))).store(word(k));
        };
        V second = V::load(word(5));
        step_first(0);
#pragma GCC unroll 3
        for (unsigned k = 0; k < 3; ++k) {
            second = mrg::next_second(V::load(word(k + 3)), second);
            second.store(word(k + 3));
            if (k < 2) {
                step_first(k + 1);
            }
            mrg::combine(V::load(word(k)), second).store(to[k] + i);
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

template <class InstructionSet>
[[gnu::flatten]] void step_columns(const ColumnBlock& shared, double* const* rows,
                                   std::size_t count) {
    using V = typename InstructionSet::ColumnLanes;
    using Wide = typename InstructionSet::FormulaLanes;
    const ColumnBlock block = shared;
    std::size_t row = 0;
    // A last pack with idle lanes runs over into the next row, which must then be written after it.
    if (block.kind == EngineKind::mrg32k3a && block.width % Wide::size == 0) {
        for (; row + 3 <= count; row += 3) {
            step_three_mrg_rows<Wide>(block, rows + row);
        }
    }
    for (; row < count; ++row) {
        if (block.kind == EngineKind::lehmer) {
            step_lehmer_row<Wide>(block, rows[row]);
        } else if (block.kind == EngineKind::mrg32k3a) {
            step_mrg_row<V, 1>(block, rows[row]);
        } else {
            step_mrg_row<V, 2>(block, rows[row]);
        }
    }
}

} // namespace lanerng::detail
