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
/// steps for each hexadecimal digit of the number of its run, so runs are long. A word makes N
/// inputs. From an odd place of xoshiro-32, it is half of one lane's and half of the next's.
template <Input In, u32 N> struct XoshiroReader {
    static constexpr u32 lanes = xoshiro::lanes;
    static constexpr u32 digits = 4;
    static constexpr u32 most_turns = 2048;
    static_assert(Attempts::most <= u64{lanes} * most_turns << (4 * digits));

    struct Lane {
        u64 s[4];
    };
    using Place = Two<Lane>;

    u32 turns;
    u32 first_lane;
    bool is_odd = false;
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

    XoshiroReader(Halved<Xoshiro256x8> engine, u32 groups)
        : XoshiroReader(EngineTraits<Halved<Xoshiro256x8>>::parent_of(engine), groups) {
        is_odd = engine.turn() % 2 != 0;
    }

    [[nodiscard]] LANERNG_INLINE Place start(u32 group) const {
        const u32 run = group / (lanes * turns);
        const u32 word = first_lane + group % lanes;
        return {lane_at(run, word), is_odd ? lane_at(run, word + 1) : Lane{}};
    }
    LANERNG_INLINE void leap(Place& place) const {
        step(place.first);
        if (is_odd) {
            step(place.second);
        }
    }
    template <class R>
    LANERNG_INLINE void read(const Place& place, As<InputType<In>, R> (&u)[N]) const {
        As<u64, R> word = xoshiro::output(place.first.s[0], place.first.s[3]);
        if (is_odd) {
            word = word >> 32 | xoshiro::output(place.second.s[0], place.second.s[3]) << 32;
        }
        if constexpr (N == 1) {
            u[0] = input_from<In>(word);
        } else {
            u[0] = input_from<In>(low_word(word));
            u[1] = input_from<In>(high_word(word));
        }
    }

private:
    LANERNG_INLINE static void step(Lane& lane) {
        xoshiro::step(lane.s[0], lane.s[1], lane.s[2], lane.s[3]);
    }

    /// The lane that makes that word, counted from the start of a run's first row.
    [[nodiscard]] LANERNG_INLINE Lane lane_at(u32 run, u32 word) const {
        const u32 j = word % lanes;
        Lane lane{{first[0][j], first[1][j], first[2][j], first[3][j]}};
        if (word >= lanes) {
            step(lane);
        }
        for (u32 i = 0; run != 0; run /= 16, ++i) {
            if (run % 16 != 0) {
                xoshiro::apply(jumps[i][run % 16], lane.s);
            }
        }
        return lane;
    }
};

/// A thread keeps its place in the row, and a leap passes 2^shift rows. That changes two bits of
/// the row's Gray code: bit shift - 1, and one above it.
template <Input In> struct SobolReader {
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
    LANERNG_INLINE void read(const Place& place, As<InputType<In>, R> (&u)[1]) const {
        u[0] = input_from<In>(draws.uniform_of(As<u64, R>(place.word.value)));
    }
};

} // namespace lanerng::detail
