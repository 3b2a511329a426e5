// A tile of MRG32k3a: each lane jumps to a block of its own, and all step together.
#pragma once

#include "mrg_lanes.hpp"

namespace lanerng::detail::mrg {

/// Blocks are a multiple of this long: the state's three words rotate, and stores take two draws.
inline constexpr std::size_t block_unit = 6;

/// The jump multipliers that start the lanes, for each length of block.
///
/// Any word is a fixed combination of three consecutive earlier ones, so three coefficients give a
/// lane's whole state. Each is kept times 1 and times 2^16, to meet the two halves of a word.
template <class V> struct LaneStarts {
    static constexpr std::size_t lengths = tile_size / (block_unit * V::size);
    alignas(64) double coefficient[lengths][2][3][2][V::size] = {};

    constexpr LaneStarts() {
        const Jump unit = short_jump(block_unit);
        Jump block = unit;
        for (auto& table : coefficient) {
            Jump jump = short_jump(0);
            for (std::size_t lane = 0; lane < V::size; ++lane, jump = compose(jump, block)) {
                for (unsigned j = 0; j < 3; ++j) {
                    for (unsigned half = 0; half < 2; ++half) {
                        const u32* words = jump.column[j].s;
                        table[0][j][half][lane] = nearest_residue<m1>(i64{words[0]} << (16 * half));
                        table[1][j][half][lane] = nearest_residue<m2>(i64{words[3]} << (16 * half));
                    }
                }
            }
            block = compose(block, unit);
        }
    }
};

template <class V> struct Words {
    V first[3];
    V second[3];
    V replaced; ///< What first[0] was before it ran ahead.
};

/// Steps the words that its caller holds. The first component runs one step ahead, so that no draw
/// waits for it.
template <class V> struct Lanes {
    V (&first)[3];
    V (&second)[3];
    V& replaced;
    V newest; ///< The second component's newest word, which its next step needs at once.

    LANERNG_INLINE Lanes(Words<V>& words, const State& origin, std::size_t units)
        : first(words.first), second(words.second), replaced(words.replaced) {
        static constexpr LaneStarts<V> starts;
        State later = origin;
        mrg::step(later);
        mrg::step(later);
        const u32* s = origin.s;
        start<m1>(first, starts.coefficient[units - 1][0],
                  {s[0], s[1], s[2], later.s[1], later.s[2]});
        start<m2>(second, starts.coefficient[units - 1][1],
                  {s[3], s[4], s[5], later.s[4], later.s[5]});
        newest = second[2];
        replaced = first[0];
        step_first<0>();
    }

    /// Takes step number I. The new word replaces the oldest, so nothing is moved.
    template <unsigned I> LANERNG_INLINE V step() {
        if constexpr (V::has_few_registers) {
            // The words stay in memory, which leaves the registers to the thirteen constants.
            asm volatile("" : "+m"(first), "+m"(second));
        }
        second[I % 3] = newest = next_second(second[I % 3], newest);
        if constexpr ((I + 1) % block_unit == 0) {
            replaced = first[0];
        }
        step_first<I + 1>();
        return combine(first[I % 3], newest);
    }

    template <unsigned StepsPerDraw, unsigned I> LANERNG_INLINE V draw(bool is_digit) {
        const V u = step<I * StepsPerDraw>();
        if constexpr (StepsPerDraw == 1) {
            return u;
        } else {
            return uniform53(u, step<2 * I + 1>(), is_digit);
        }
    }

    template <unsigned StepsPerDraw, unsigned I>
    LANERNG_INLINE void draw_two(double* to, std::size_t stride, bool is_digit) {
        const V a = draw<StepsPerDraw, I>(is_digit);
        store_by_lane(to + I, stride, a, draw<StepsPerDraw, I + 1>(is_digit));
    }

    [[nodiscard]] LANERNG_INLINE State last_lane() const {
        State state{};
        for (unsigned i = 0; i < 3; ++i) {
            double words[V::size];
            (i == 0 ? replaced : first[i]).store(words);
            state.s[i] = uncentred<m1>(words[V::size - 1]);
            second[i].store(words);
            state.s[i + 3] = uncentred<m2>(words[V::size - 1]);
        }
        return state;
    }

private:
    template <unsigned I> LANERNG_INLINE void step_first() {
        first[I % 3] = next_first(first[I % 3], first[(I + 1) % 3]);
    }

    template <u32 M>
    LANERNG_INLINE static void start(V* to, const double (&coefficient)[3][2][V::size],
                                     const u32 (&words)[5]) {
#pragma GCC unroll 3
        for (unsigned i = 0; i < 3; ++i) {
            V sum = -double{centre};
#pragma GCC unroll 3
            for (unsigned j = 0; j < 3; ++j) {
                sum = fma(V::load(coefficient[j][0]), double(words[i + j] & 0xffff), sum);
                sum = fma(V::load(coefficient[j][1]), double(words[i + j] >> 16), sum);
            }
            to[i] = reduce_lanes<M>(sum);
        }
    }
};

/// Takes `count` draws, of at most tile_size steps in all.
template <class V, unsigned StepsPerDraw>
[[gnu::flatten, gnu::noinline]] void fill_tile(State& state, double* tile, std::size_t count,
                                               bool is_digit) {
    const std::size_t units = divide_up(count, block_unit * V::size);
    const std::size_t length = units * block_unit;
    Words<V> words;
    Lanes<V> lanes(words, state, units * StepsPerDraw);
    for (double* to = tile; to != tile + length; to += block_unit) {
        lanes.template draw_two<StepsPerDraw, 0>(to, length, is_digit);
        lanes.template draw_two<StepsPerDraw, 2>(to, length, is_digit);
        lanes.template draw_two<StepsPerDraw, 4>(to, length, is_digit);
    }
    if (count == length * V::size) {
        state = lanes.last_lane();
    } else {
        jump_by_table(state, count * StepsPerDraw);
    }
}

} // namespace lanerng::detail::mrg
