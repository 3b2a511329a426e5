// The kernels of MRG32k3a. In columns the state lives in memory, one column to a lane, so every
// vector of a row is independent of the others, and nothing is transposed.
#pragma once

#include "engine_tiles.hpp"
#include "mrg_tile.hpp"

namespace lanerng::detail {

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
LANERNG_INLINE void step_three_mrg_rows(const ColumnBlock& block, void* const* rows) {
    double* const to[3] = {static_cast<double*>(rows[0]), static_cast<double*>(rows[1]),
                           static_cast<double*>(rows[2])};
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

template <class E, class I> struct MrgTiles : UsualTiles {
    static constexpr unsigned steps = EngineTraits<E>::steps_per_draw;
    static constexpr std::size_t fewest_for_lanes = 20;
    static constexpr std::size_t exact_multiple = tile_size;
    static constexpr std::size_t column_rows = 6;

    /// Below this many steps, a wide pack costs more to start than it saves.
    static constexpr std::size_t fewest_for_wide_lanes = 700;

    template <Input In> static void fill(E& engine, double* tile, std::size_t count) {
        for (std::size_t done = 0; done < count; done += tile_size / steps) {
            const std::size_t part = smaller(count - done, tile_size / steps);
            const auto fill_part = part * steps < fewest_for_wide_lanes
                                       ? mrg::fill_tile<typename I::ShortMrgLanes, steps>
                                       : mrg::fill_tile<typename I::MrgLanes, steps>;
            fill_part(EngineTraits<E>::state_of(engine), tile + done, part, In == Input::digit);
        }
    }

    static void set_column(const ColumnBlock& block, std::size_t column, E engine) {
        const u32* s = EngineTraits<E>::state_of(engine).s;
        for (std::size_t i = 0; i < 3; ++i) {
            block.words[i * block.stride + column] = bit_cast<u64>(mrg::centred<mrg::m1>(s[i]));
            block.words[(i + 3) * block.stride + column] =
                bit_cast<u64>(mrg::centred<mrg::m2>(s[i + 3]));
        }
    }

    template <Input In>
    static void step_columns(const ColumnBlock& block, void* const* rows, std::size_t count) {
        using Wide = typename I::FormulaLanes;
        std::size_t row = 0;
        // A last pack with idle lanes runs over into the next row, which must be written after it.
        if (steps == 1 && block.width % Wide::size == 0) {
            for (; row + 3 <= count; row += 3) {
                step_three_mrg_rows<Wide>(block, rows + row);
            }
        }
        for (; row < count; ++row) {
            step_mrg_row<typename I::ColumnLanes, steps>(block, static_cast<double*>(rows[row]));
        }
    }
};

template <class I> struct EngineTiles<Mrg32k3a, I> : MrgTiles<Mrg32k3a, I> {};
template <class I> struct EngineTiles<Mrg32k3a53, I> : MrgTiles<Mrg32k3a53, I> {};

} // namespace lanerng::detail
