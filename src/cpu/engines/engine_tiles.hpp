// What an engine's tile kernel must have. The build includes every header of this folder.
#pragma once

#include "cpu/kernels/table.hpp"

namespace lanerng::detail {

/// The kernels of engine E for the InstructionSet I. It has these, and derives from UsualTiles:
///
///   fewest_for_lanes         below this many inputs, stepping one at a time is quicker
///   fill<In>(engine, tile, count), exact_multiple
///   column_rows, set_column(block, column, engine), step_columns<In>(block, rows, count)
///
/// TileKernel and EngineKernels say what each does.
template <class E, class I> struct EngineTiles;

/// What an engine's kernels may declare otherwise.
struct UsualTiles {
    /// The inputs that fill and step_columns make. Any other is narrowed from one of 8 bytes.
    static constexpr bool makes(Input input) { return size_of(input) == 8; }
    static constexpr std::size_t best_count = tile_size; ///< Of inputs of 8 bytes.
    static constexpr std::size_t longest = tile_size;    ///< Of any input.
    /// If so, fill<In, true> stores past the caches.
    static constexpr bool can_stream = false;
    /// If so, there is mask(state, plan, out, count), for words of 32 bits.
    static constexpr bool can_mask = false;
};

/// Turns words of 64 bits into inputs. If those have 4 bytes, each half of a word makes one.
template <Input In> struct FromWords {
    template <LanesOf<u64> Bits> LANERNG_INLINE auto operator()(const Bits& words) const {
        if constexpr (size_of(In) == 8) {
            return input_from<In>(words);
        } else if constexpr (In == Input::word32) {
            return words;
        } else {
            return change_halves(words, [](const auto& halves) LANERNG_INLINE_LAMBDA {
                return to_bits(input_from<In>(halves));
            });
        }
    }
};

/// Stores what FromWords makes of the engine's next word, as word `at` of the tile.
template <Input In, class I, class E>
LANERNG_INLINE void store_next_word(E& engine, void* tile, std::size_t at) {
    FromWords<In>{}(EngineTraits<E>::template next<Input::word64, Scalar<double, I>>(engine))
        .store(static_cast<char*>(tile) + 8 * at);
}

template <Input In>
inline constexpr Input wide_input = is_word(In) ? Input::word64 : Input::uniform64;

/// It reads whole packs, and writes exactly `count` inputs.
template <Input In, class V>
[[gnu::flatten]] void narrow_inputs(const InputType<wide_input<In>>* from, std::size_t count,
                                    InputType<In>* to) {
    using Wide = As<InputType<wide_input<In>>, V>;
    const std::size_t whole = count - count % V::size;
    for (std::size_t i = 0; i < whole; i += V::size) {
        input_from<In>(Wide::load(from + i)).store(to + i);
    }
    if (whole != count) {
        InputType<In> last[V::size];
        input_from<In>(Wide::load(from + whole)).store(last);
        __builtin_memcpy(to + whole, last, (count - whole) * sizeof *to);
    }
}

template <class E, class I, Input In>
[[gnu::flatten, gnu::noinline]] void fill_tile_from(void* state, void* memory, std::size_t count) {
    using Tiles = EngineTiles<E, I>;
    using V = typename I::FormulaLanes;
    E& engine = *static_cast<E*>(state);
    auto* const tile = static_cast<InputType<In>*>(memory);
    if constexpr (V::size > 1) {
        if (count >= Tiles::fewest_for_lanes) {
            if constexpr (Tiles::makes(In)) {
                Tiles::template fill<In>(engine, tile, count);
            } else {
                Tile wide;
                fill_tile_from<E, I, wide_input<In>>(state, wide.bytes, count);
                V(0.5).store(wide.as<double>() + count);
                narrow_inputs<In, V>(wide.as<InputType<wide_input<In>>>(), count, tile);
            }
            return;
        }
    }
    E local = engine;
    for (std::size_t i = 0; i < count; ++i) {
        EngineTraits<E>::template next<In, Scalar<double, I>>(local).store(tile + i);
    }
    engine = local;
}

template <class E, class I, Input In>
[[gnu::flatten]] void stream_from(void* state, void* out, std::size_t count) {
    if (count <= tile_size) {
        fill_tile_from<E, I, In>(state, out, count);
    } else {
        EngineTiles<E, I>::template fill<In, true>(*static_cast<E*>(state),
                                                   static_cast<InputType<In>*>(out), count);
    }
}

template <class E, class I>
[[gnu::flatten]] void set_column_from(const ColumnBlock& block, std::size_t column,
                                      const void* state) {
    EngineTiles<E, I>::set_column(block, column, *static_cast<const E*>(state));
}

template <class E, class I, Input In>
[[gnu::flatten, gnu::noinline]] void step_columns_of(const ColumnBlock& shared, void* const* rows,
                                                     std::size_t count) {
    const ColumnBlock block = shared; // A local copy need not be read again after each store.
    if constexpr (EngineTiles<E, I>::makes(In)) {
        EngineTiles<E, I>::template step_columns<In>(block, rows, count);
    } else {
        using V = typename I::FormulaLanes;
        Tile tile;
        auto* const wide = tile.as<InputType<wide_input<In>>>();
        void* wide_rows[most_rows_at_once] = {};
        for (std::size_t row = 0; row < count; ++row) {
            wide_rows[row] = wide + row * block.width;
        }
        step_columns_of<E, I, wide_input<In>>(shared, wide_rows, count);
        V(0.5).store(wide + count * block.width);
        for (std::size_t row = 0; row < count; ++row) {
            narrow_inputs<In, V>(wide + row * block.width, block.width,
                                 static_cast<InputType<In>*>(rows[row]));
        }
    }
}

template <class E, class I> consteval EngineKernels engine_kernels() {
    using Tiles = EngineTiles<E, I>;
    static_assert(Tiles::column_rows <= most_column_rows && tile_size % Tiles::exact_multiple == 0);
    EngineKernels kernels{EngineTraits<E>::draws(), Tiles::column_rows, set_column_from<E, I>};
    for_each_input([&]<Input In>() {
        constexpr auto at = static_cast<u32>(In);
        if constexpr (EngineTraits<E>::draws().has(In)) {
            kernels.tiles[at] = {
                fill_tile_from<E, I, In>, Tiles::makes(In) ? Tiles::exact_multiple : 1,
                Tiles::makes(In) ? Tiles::best_count * 8 / size_of(In) : Tiles::best_count,
                Tiles::makes(In) ? Tiles::longest : tile_size};
            if constexpr (I::FormulaLanes::size > 1 && Tiles::can_stream && Tiles::makes(In) &&
                          !is_word(In)) {
                kernels.tiles[at].stream = stream_from<E, I, In>;
            }
            if constexpr (In !=
                          Input::digit) { // Samplers of digits reject, so columns refuse them.
                kernels.step_columns[at] = step_columns_of<E, I, In>;
            }
        }
    });
    if constexpr (I::FormulaLanes::size > 1 && Tiles::can_mask) {
        kernels.tiles[static_cast<u32>(Input::word32)].mask = Tiles::mask;
    }
    return kernels;
}

} // namespace lanerng::detail
