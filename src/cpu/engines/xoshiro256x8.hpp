// The kernels of Xoshiro256x8. Its eight lanes are the lanes of a pack, so a step of them all is
// eight consecutive draws, and nothing is transposed.
#pragma once

#include "engine_tiles.hpp"

namespace lanerng::detail {

/// In columns, word i of lane j is row 4 j + i. The last row starts with the turn, which all share.
template <class I> struct EngineTiles<Xoshiro256x8, I> : UsualTiles {
    using Traits = EngineTraits<Xoshiro256x8>;
    static constexpr std::size_t fewest_for_lanes = xoshiro::lanes;
    static constexpr std::size_t exact_multiple = 1;
    static constexpr std::size_t best_count = tile_size / 3;
    static constexpr std::size_t longest = 1 << 15;
    static constexpr bool can_stream = true;
    static constexpr std::size_t column_rows = 4 * xoshiro::lanes + 1;

    /// The count is of words: see FromWords.
    template <Input In, bool Streams = false>
    static void fill(Xoshiro256x8& engine, void* tile, std::size_t count) {
        std::size_t done = count > tile_size ? fill_lines<In, Streams>(engine, tile, count) : 0;
        for (; engine.turn() != 0; ++done) {
            store_next_word<In, I>(engine, tile, done);
        }
        const std::size_t whole = (count - done) / xoshiro::lanes * xoshiro::lanes;
        fill_rows<In>(engine, static_cast<char*>(tile) + 8 * done, whole);
        for (done += whole; done < count; ++done) {
            store_next_word<In, I>(engine, tile, done);
        }
    }

    static void set_column(const ColumnBlock& block, std::size_t column, Xoshiro256x8 engine) {
        for (std::size_t row = 0; row + 1 < column_rows; ++row) {
            block.words[row * block.stride + column] = Traits::state_of(engine)[row % 4][row / 4];
        }
        block.words[(column_rows - 1) * block.stride] = engine.turn();
        // The engine steps its lanes together, but a column steps each lane as soon as it is read.
        // So the lanes that have already been read must catch up.
        for (std::size_t lane = 0; lane < engine.turn(); ++lane) {
            take_turn<Scalar<u64, I>>(block.words + 4 * lane * block.stride + column, block.stride);
        }
    }

    template <Input In>
    static void step_columns(const ColumnBlock& block, void* const* rows, std::size_t count) {
        using Bits = As<u64, typename I::ColumnLanes>;
        u64& held_turn = block.words[(column_rows - 1) * block.stride];
        u64 turn = held_turn;
        for (std::size_t row = 0; row < count; ++row, turn = (turn + 1) % xoshiro::lanes) {
            u64* const words = block.words + 4 * turn * block.stride;
            auto* const to = static_cast<InputType<In>*>(rows[row]);
            for (std::size_t i = 0; i < block.width; i += Bits::size) {
                input_from<In>(take_turn<Bits>(words + i, block.stride)).store(to + i);
            }
        }
        held_turn = turn;
    }

    /// The engine's state, in registers.
    struct Stepper {
        using Bits = As<u64, typename I::template Lanes<xoshiro::lanes>>;
        Bits s0, s1, s2, s3;

        LANERNG_INLINE explicit Stepper(Xoshiro256x8& engine)
            : s0(Bits::load(Traits::state_of(engine)[0])),
              s1(Bits::load(Traits::state_of(engine)[1])),
              s2(Bits::load(Traits::state_of(engine)[2])),
              s3(Bits::load(Traits::state_of(engine)[3])) {}

        LANERNG_INLINE Stepper(u64 a, u64 b, u64 c, u64 d) : s0(a), s1(b), s2(c), s3(d) {}

        /// Adds the other's state, mod 2, if the mask is all ones.
        LANERNG_INLINE void add(const Stepper& other, u64 mask) {
            s0 = s0 ^ (other.s0 & mask);
            s1 = s1 ^ (other.s1 & mask);
            s2 = s2 ^ (other.s2 & mask);
            s3 = s3 ^ (other.s3 & mask);
        }

        LANERNG_INLINE void store(Xoshiro256x8& engine) const {
            s0.store(Traits::state_of(engine)[0]);
            s1.store(Traits::state_of(engine)[1]);
            s2.store(Traits::state_of(engine)[2]);
            s3.store(Traits::state_of(engine)[3]);
        }

        /// Steps, and returns the two words that the row of draws is made from.
        LANERNG_INLINE Two<Bits> step() {
            const Two<Bits> before{s0, s3};
            xoshiro::step(s0, s1, s2, s3);
            return before;
        }
        LANERNG_INLINE static Bits draws(const Two<Bits>& words) {
            return xoshiro::output(words.first, words.second);
        }
    };

    /// Calls use(i, words) with the draws of one or two steps, from draw i on.
    template <std::size_t Rows = 1, class Use>
    LANERNG_INLINE static void for_rows(Xoshiro256x8& engine, std::size_t count, Use use) {
        constexpr std::size_t size = Rows * xoshiro::lanes;
        Stepper stepper(engine);
        const auto emit = [&](std::size_t i, const auto& first,
                              [[maybe_unused]] const auto& last) LANERNG_INLINE_LAMBDA {
            if constexpr (Rows == 1) {
                use(i, Stepper::draws(first));
            } else {
                use(i, side_by_side(Stepper::draws(first), Stepper::draws(last)));
            }
        };
        std::size_t i = 0;
        // In one register, each step waits for the one before. Draws that are finished some steps
        // late are ready at once, and so never take the units that a step is waiting for.
        if constexpr (I::has_idle_units) {
            constexpr std::size_t lag = 4;
            if (count >= 2 * lag * xoshiro::lanes) {
                decltype(stepper.step()) held[lag] = {stepper.step(), stepper.step(),
                                                      stepper.step(), stepper.step()};
                const auto round = [&](bool goes_on) LANERNG_INLINE_LAMBDA {
                    LANERNG_UNROLL
                    for (std::size_t k = 0; k < lag; k += Rows, i += size) {
                        emit(i, held[k], held[k + Rows - 1]);
                        LANERNG_UNROLL
                        for (std::size_t row = 0; row < Rows; ++row) {
                            held[k + row] = goes_on ? stepper.step() : held[k + row];
                        }
                    }
                };
                while (i + 2 * lag * xoshiro::lanes <= count) {
                    round(true);
                }
                round(false);
            }
        }
#pragma GCC unroll 2
        for (; i < count; i += size) {
            const auto first = stepper.step();
            emit(i, first, Rows == 1 ? first : stepper.step());
        }
        stepper.store(engine);
    }

    /// The same, but out of order. On a long fill it runs a second stretch of the sequence beside
    /// the first, which gives the idle units work. The state at which that starts is a sum of the
    /// states of the first 256 steps, so it is found while their draws are made.
    template <std::size_t Rows = 1, class Use>
    LANERNG_INLINE static void for_rows_in_any_order(Xoshiro256x8& engine, std::size_t count,
                                                     Use use) {
        constexpr std::size_t size = Rows * xoshiro::lanes;
        constexpr std::size_t lead = StretchJumps::lead * xoshiro::lanes;
        constexpr std::size_t unit = StretchJumps::unit * xoshiro::lanes;
        static constexpr StretchJumps jumps;
        const auto emit = [&](std::size_t i, auto step) LANERNG_INLINE_LAMBDA {
            const auto first = Stepper::draws(step());
            if constexpr (Rows == 1) {
                use(i, first);
            } else {
                use(i, side_by_side(first, Stepper::draws(step())));
            }
        };
        std::size_t i = 0;
        while (I::has_idle_units && count - i >= lead + 2 * unit) {
            const std::size_t units = smaller((count - i - lead) / (2 * unit), StretchJumps::most);
            Stepper near(engine);
            Stepper far(0, 0, 0, 0);
            for (u64 bits : jumps.past[units - 1].word) {
                for (const std::size_t end = i + lead / 4; i < end; i += size) {
                    emit(i, [&]() LANERNG_INLINE_LAMBDA {
                        far.add(near, 0 - (bits & 1));
                        bits >>= 1;
                        return near.step();
                    });
                }
            }
#pragma GCC unroll 2
            for (std::size_t k = 0; k < units * unit; k += size) {
                emit(i + k, [&]() LANERNG_INLINE_LAMBDA { return near.step(); });
                emit(i + k + units * unit, [&]() LANERNG_INLINE_LAMBDA { return far.step(); });
            }
            far.store(engine);
            i += 2 * units * unit;
        }
        for_rows<Rows>(engine, count - i,
                       [&](std::size_t k, const auto& words)
                           LANERNG_INLINE_LAMBDA { use(i + k, words); });
    }

private:
    /// past[k] jumps over the lead, and over a stretch of k + 1 units of steps.
    struct StretchJumps {
        static constexpr std::size_t lead = 256;
        static constexpr std::size_t unit = 32;
        static constexpr std::size_t most = (longest / xoshiro::lanes - lead) / (2 * unit);
        xoshiro::Polynomial past[most] = {};

        consteval StretchJumps() {
            xoshiro::Polynomial power = xoshiro::wrap();
            for (xoshiro::Polynomial& each : past) {
                for (std::size_t step = 0; step < unit; ++step) {
                    power = xoshiro::times_x(power);
                }
                each = power;
            }
        }
    };

    /// Numbers the lanes from the one whose turn it is, which changes no draw. Doing it again at
    /// the turn of the true first lane undoes it.
    LANERNG_INLINE static void renumber(Xoshiro256x8& engine) {
        Xoshiro256x8 before = engine;
        auto& s = Traits::state_of(before);
        for (std::size_t lane = 0; lane < xoshiro::lanes; ++lane) {
            if (lane < before.turn()) {
                xoshiro::step(s[0][lane], s[1][lane], s[2][lane], s[3][lane]);
            }
            for (std::size_t i = 0; i < 4; ++i) {
                Traits::state_of(engine)[i][(lane - before.turn()) % xoshiro::lanes] = s[i][lane];
            }
        }
        Traits::turn_of(engine) = 0;
    }

    /// Makes all but the last few words, so that each step fills one line of the cache. Returns
    /// how many it made.
    template <Input In, bool Streams>
    [[gnu::flatten, gnu::noinline]] static std::size_t fill_lines(Xoshiro256x8& engine, void* out,
                                                                  std::size_t count) {
        const auto address = reinterpret_cast<std::uintptr_t>(out);
        if (Streams && address % 8 != 0) {
            return fill_lines<In, false>(engine, out, count);
        }
        std::size_t done = 0;
        for (; done < -address % 64 / 8; ++done) {
            store_next_word<In, I>(engine, out, done);
        }
        const std::size_t to_first_lane = -engine.turn() % xoshiro::lanes;
        const std::size_t whole = (count - done - to_first_lane) / xoshiro::lanes * xoshiro::lanes;
        if (to_first_lane != 0) {
            renumber(engine);
        }
        char* const lines = static_cast<char*>(out) + 8 * done;
        for_rows_in_any_order(engine, whole, [=](std::size_t i, auto words) LANERNG_INLINE_LAMBDA {
            if constexpr (Streams) {
                alignas(64) char line[64];
                FromWords<In>{}(words).store(line);
                I::stream_line(lines + 8 * i, line);
            } else {
                FromWords<In>{}(words).store(lines + 8 * i);
            }
        });
        done += whole;
        if (to_first_lane != 0) {
            while (engine.turn() != to_first_lane) {
                store_next_word<In, I>(engine, out, done++);
            }
            renumber(engine);
        }
        return done;
    }

    template <class Bits> LANERNG_INLINE static Bits take_turn(u64* words, std::size_t stride) {
        Bits s0 = Bits::load(words);
        Bits s1 = Bits::load(words + stride);
        Bits s2 = Bits::load(words + 2 * stride);
        Bits s3 = Bits::load(words + 3 * stride);
        const Bits word = xoshiro::output(s0, s3);
        xoshiro::step(s0, s1, s2, s3);
        s0.store(words);
        s1.store(words + stride);
        s2.store(words + 2 * stride);
        s3.store(words + 3 * stride);
        return word;
    }

    template <Input In>
    [[gnu::flatten, gnu::noinline]] static void fill_rows(Xoshiro256x8& engine, void* tile,
                                                          std::size_t count) {
        for_rows(engine, count, [tile](std::size_t i, auto words) LANERNG_INLINE_LAMBDA {
            FromWords<In>{}(words).store(static_cast<char*>(tile) + 8 * i);
        });
    }
};

} // namespace lanerng::detail
