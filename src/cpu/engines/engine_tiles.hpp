// What an engine's tile kernel must have. The build includes every header of this folder.
#pragma once

#include "cpu/kernels/table.hpp"

namespace lanerng::detail {

/// The kernels of engine E for the InstructionSet I:
///
///   fewest_for_lanes               below this many draws, stepping one at a time is quicker
///   fill(engine, tile, count, form), exact_multiple, and perhaps fill_floats(engine, out, count)
///   best_count, if it is not tile_size, and perhaps can_stream with stream(engine, out, count)
///   column_rows, set_column(block, column, engine), step_columns(block, rows, count, form)
///
/// TileKernels and EngineKernels say what each does.
template <class E, class I> struct EngineTiles;

template <class E, class I>
[[gnu::flatten]] void fill_tile_from(void* state, double* tile, std::size_t count, DrawForm form) {
    E& engine = *static_cast<E*>(state);
    if constexpr (I::FormulaLanes::size > 1) {
        if (count >= EngineTiles<E, I>::fewest_for_lanes) {
            EngineTiles<E, I>::fill(engine, tile, count, form);
            return;
        }
    }
    E local = engine;
    for (std::size_t i = 0; i < count; ++i) {
        EngineTraits<E>::template next<Scalar<double, I>>(local, form).store(tile + i);
    }
    engine = local;
}

template <class E, class I>
[[gnu::flatten]] void fill_floats_from(void* state, float* out, std::size_t count) {
    EngineTiles<E, I>::fill_floats(*static_cast<E*>(state), out, count);
}

template <class E, class I>
[[gnu::flatten]] void stream_from(void* state, double* out, std::size_t count) {
    EngineTiles<E, I>::stream(*static_cast<E*>(state), out, count);
}

template <class E, class I>
[[gnu::flatten]] void set_column_from(const ColumnBlock& block, std::size_t column,
                                      const void* state) {
    EngineTiles<E, I>::set_column(block, column, *static_cast<const E*>(state));
}

template <class E, class I>
[[gnu::flatten]] void step_columns_of(const ColumnBlock& shared, double* const* rows,
                                      std::size_t count, DrawForm form) {
    const ColumnBlock block = shared; // A local copy need not be read again after each store.
    EngineTiles<E, I>::step_columns(block, rows, count, form);
}

template <class E, class I> consteval EngineKernels engine_kernels() {
    using Tiles = EngineTiles<E, I>;
    static_assert(Tiles::column_rows <= most_column_rows && tile_size % Tiles::exact_multiple == 0);
    EngineKernels kernels{EngineTraits<E>::draws(),
                          {fill_tile_from<E, I>, Tiles::exact_multiple, nullptr},
                          Tiles::column_rows,
                          set_column_from<E, I>,
                          step_columns_of<E, I>};
    if constexpr (requires { &Tiles::fill_floats; }) {
        kernels.tiles.fill_floats = fill_floats_from<E, I>;
    }
    if constexpr (requires { Tiles::best_count; }) {
        kernels.tiles.best_count = Tiles::best_count;
    }
    if constexpr (I::FormulaLanes::size > 1 && requires { Tiles::can_stream; }) {
        kernels.tiles.stream = stream_from<E, I>;
    }
    return kernels;
}

} // namespace lanerng::detail
