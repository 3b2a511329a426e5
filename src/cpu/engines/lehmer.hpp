// A tile of Lehmer: lane i holds a^(i + 1) x, and every lane steps by a^lanes.
#pragma once

#include "engine_tiles.hpp"

namespace lanerng::detail {
namespace lehmer {

/// a x, marked for uniform(). Doubling a moves the fold to the boundary between two words, so the
/// reduction runs on twice as many lanes to a register.
template <class Bits> LANERNG_INLINE Bits multiply_lanes(const Bits& x, const Bits& twice_a) {
    const auto words = split_words(multiply_low_words(x, twice_a));
    const auto sum = (words.first >> 1) + words.second;
    return join_words(min(sum, sum - m), As<u32, Bits>(marker));
}

/// a, a^2, and so on: one jump multiplier to a lane.
template <class V> struct LaneStarts {
    alignas(64) u64 power[V::size] = {};

    LANERNG_INLINE constexpr explicit LaneStarts(u32 a) {
        power[0] = a;
        for (std::size_t i = 1; i < V::size; ++i) {
            power[i] =
                multiply(static_cast<u32>(power[i / 2]), static_cast<u32>(power[(i - 1) / 2]));
        }
    }
};

template <class V, class T>
LANERNG_INLINE u32 fill_from(const LaneStarts<V>& starts, u32 origin, T* tile, std::size_t count) {
    using Bits = As<u64, V>;
    const Bits stride = 2 * starts.power[V::size - 1];
    Bits x = multiply_lanes(Bits::load(starts.power), Bits(2 * origin));
    std::size_t done = 0;
    for (; done + V::size < count; done += V::size) {
        to_uniform<T>(uniform(x)).store(tile + done);
        x = multiply_lanes(x, stride);
    }
    to_uniform<T>(uniform(x)).store(tile + done);
    u64 states[V::size];
    x.store(states);
    return static_cast<u32>(states[count - 1 - done]);
}

/// Takes count > 0 draws from x, and returns the new x.
template <class V, class T>
[[gnu::flatten, gnu::noinline]] u32 fill_tile(u32 x, u32 a, T* tile, std::size_t count) {
    static constexpr LaneStarts<V> usual(default_multiplier);
    return a == default_multiplier ? fill_from(usual, x, tile, count)
                                   : fill_from(LaneStarts<V>(a), x, tile, count);
}

} // namespace lehmer

/// A column is two rows: x, and the multiplier, which all columns share.
template <class I> struct EngineTiles<Lehmer, I> : UsualTiles {
    static constexpr std::size_t fewest_for_lanes = 3;
    static constexpr std::size_t exact_multiple = pack_multiple;
    static constexpr std::size_t column_rows = 2;

    static constexpr bool makes(Input /*input*/) { return true; }

    template <Input In> static void fill(Lehmer& engine, InputType<In>* tile, std::size_t count) {
        using V =
            std::conditional_t<size_of(In) == 8, typename I::WideLanes, typename I::FormulaLanes>;
        u32& x = EngineTraits<Lehmer>::state_of(engine);
        x = lehmer::fill_tile<V>(x, engine.multiplier(), tile, count);
    }

    static void set_column(const ColumnBlock& block, std::size_t column, Lehmer engine) {
        block.words[column] = engine.state();
        block.words[block.stride] = engine.multiplier();
    }

    template <Input In>
    static void step_columns(const ColumnBlock& block, void* const* rows, std::size_t count) {
        using Bits = As<u64, typename I::FormulaLanes>;
        const Bits twice_a = 2 * block.words[block.stride];
        for (std::size_t row = 0; row < count; ++row) {
            auto* const to = static_cast<InputType<In>*>(rows[row]);
            for (std::size_t i = 0; i < block.width; i += Bits::size) {
                const Bits x = lehmer::multiply_lanes(Bits::load(block.words + i), twice_a);
                x.store(block.words + i);
                input_from<In>(lehmer::uniform(x)).store(to + i);
            }
        }
    }
};

} // namespace lanerng::detail
