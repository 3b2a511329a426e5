// The direct kernel's readers for sources that have a state to carry from one turn to the next.
#pragma once

#include <lanerng/cuda/detail/kernels.hpp>

#include <algorithm>
#include <bit>

namespace lanerng::detail {

/// A leap is one multiplication.
template <Input In, u32 N> struct LehmerReader {
    static constexpr u32 lanes = block_threads;
    u32 turns;
    Lehmer first;
    u32 leap_multiplier;

    LehmerReader(const Lehmer& engine, u32 groups)
        : turns(turns_for(groups, 32)), first(engine),
          leap_multiplier(lehmer::power(engine.multiplier(), u64{lanes - 1} * N)) {}

    [[nodiscard]] LANERNG_INLINE Lehmer start(u32 group) const {
        Lehmer engine = first;
        engine.discard(group * N);
        return engine;
    }
    LANERNG_INLINE void leap(Lehmer& engine) const {
        u32& x = EngineTraits<Lehmer>::state_of(engine);
        x = lehmer::multiply(x, leap_multiplier);
    }
    template <class R>
    LANERNG_INLINE static void read(Lehmer& engine, As<InputType<In>, R> (&u)[N]) {
        LANERNG_UNROLL
        for (auto& each : u) {
            each = EngineTraits<Lehmer>::next<In, R>(engine);
        }
    }
};

/// A thread holds one of the eight lanes, and a leap is one step. Its start takes a jump of 256
/// steps for each hexadecimal digit of the number of its run, so runs are long.
template <Input In, u32 N> struct XoshiroReader {
    static_assert(N == 1);
    static constexpr u32 lanes = xoshiro::lanes;
    static constexpr u32 digits = 4;
    static constexpr u32 most_turns = 2048;
    static_assert(Attempts::most <= u64{lanes} * most_turns << (4 * digits));

    struct Place {
        u64 s[4];
    };

    u32 turns;
    u32 first_lane;
    u64 first[4][lanes];
    xoshiro::Polynomial jumps[digits][16] = {}; ///< Entry [i][d] passes d 16^i runs.

    XoshiroReader(Xoshiro256x8 engine, u32 groups)
        : turns(std::clamp(std::bit_floor(groups >> 15), u32{32}, most_turns)),
          first_lane(static_cast<u32>(engine.turn())) {
        __builtin_memcpy(first, EngineTraits<Xoshiro256x8>::state_of(engine), sizeof first);
        for (u32 i = 0; i < digits; ++i) {
            for (u64 d = 1; d < 16 && (d << (4 * i)) * turns * lanes < groups; ++d) {
                jumps[i][d] = xoshiro::power_on_host({(d << (4 * i)) * turns});
            }
        }
    }

    [[nodiscard]] LANERNG_INLINE Place start(u32 group) const {
        const u32 lane = (first_lane + group) % lanes;
        Place place{{first[0][lane], first[1][lane], first[2][lane], first[3][lane]}};
        if (lane < first_lane) {
            leap(place);
        }
        for (u32 run = group / (lanes * turns), i = 0; run != 0; run /= 16, ++i) {
            if (run % 16 != 0) {
                xoshiro::apply(jumps[i][run % 16], place.s);
            }
        }
        return place;
    }
    LANERNG_INLINE static void leap(Place& place) {
        xoshiro::step(place.s[0], place.s[1], place.s[2], place.s[3]);
    }
    template <class R>
    LANERNG_INLINE static void read(const Place& place, As<InputType<In>, R> (&u)[N]) {
        u[0] = input_from<In>(As<u64, R>(xoshiro::output(place.s[0], place.s[3])));
    }
};

/// A thread keeps its place in the row, and a leap passes 2^shift rows. That changes two bits of
/// the row's Gray code: bit shift - 1, and one above it.
template <Input In, u32 N> struct SobolReader {
    static_assert(N == 1);
    static constexpr u32 shift = 3; ///< Eight rows are whole sectors of memory, at any width.
    using Word = Scalar<u64, SobolReader>;

    struct Place {
        u64 leaps;          ///< The row, over 2^shift.
        const double* cell; ///< In the line of bit shift - 1.
        Word low_change;
        Word word;
    };

    SobolDraws draws;
    u32 width;
    u32 lanes;
    u32 turns;

    SobolReader(const SobolDraws& first, u32 groups)
        : draws(first), width(static_cast<u32>(first.view.width())), lanes(width << shift),
          turns(turns_for(groups, 128)) {
        draws.row += draws.place / width;
        draws.place %= width;
    }

    [[nodiscard]] LANERNG_INLINE Place start(u32 group) const {
        const u32 index = static_cast<u32>(draws.place) + group;
        const u64 row = draws.row + index / width;
        const double* const cell = draws.view.line(shift) + index % width;
        return {row >> shift, cell, Word::load(cell),
                draws.view.word_at<Word>(row, draws.view.line(0) + index % width)};
    }
    LANERNG_INLINE void leap(Place& place) const {
        const u32 lines = count_ones(place.leaps ^ (place.leaps + 1));
        ++place.leaps;
        place.word = place.word ^ place.low_change ^ Word::load(place.cell + lines * width);
    }
    template <class R>
    LANERNG_INLINE void read(const Place& place, As<InputType<In>, R> (&u)[N]) const {
        u[0] = input_from<In>(draws.uniform_of(As<u64, R>(place.word.value)));
    }
};

} // namespace lanerng::detail
