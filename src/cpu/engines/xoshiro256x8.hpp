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
    static constexpr bool can_stream = true;
    static constexpr std::size_t column_rows = 4 * xoshiro::lanes + 1;

    /// The count is of words: see FromWords.
    template <Input In> static void fill(Xoshiro256x8& engine, void* tile, std::size_t count) {
        std::size_t done = 0;
        for (; engine.turn() != 0; ++done) {
            store_next_word<In, I>(engine, tile, done);
        }
        const std::size_t whole = (count - done) / xoshiro::lanes * xoshiro::lanes;
        fill_rows<In>(engine, static_cast<char*>(tile) + 8 * done, whole);
        for (done += whole; done < count; ++done) {
            store_next_word<In, I>(engine, tile, done);
        }
    }

    /// The steps and the output's cache lines need not be in phase. So each step goes into a small
    /// ring, from which an earlier line is sent on.
    static void stream(Xoshiro256x8& engine, double* out, std::size_t count) {
        constexpr std::size_t ring_size = 256;
        constexpr std::size_t lag = 64;
        if (count < ring_size) {
            fill_tile_from<Xoshiro256x8, I, Input::uniform64>(&engine, out, count);
            return;
        }
        const std::size_t head = -engine.turn() % xoshiro::lanes;
        fill_tile_from<Xoshiro256x8, I, Input::uniform64>(&engine, out, head);
        out += head;
        count -= head;
        const std::size_t phase = -reinterpret_cast<std::uintptr_t>(out) % 64 / sizeof(double);
        const std::size_t whole = count - count % xoshiro::lanes;
        alignas(64) double ring[ring_size + xoshiro::lanes];
        fill_rows<Input::uniform64>(engine, ring, lag);
        __builtin_memcpy(out, ring, phase * sizeof(double));
        for_rows(engine, whole - lag, [&](std::size_t i, auto words) LANERNG_INLINE_LAMBDA {
            const std::size_t at = (i + lag) % ring_size;
            uniform_of_word(words).store(ring + at);
            if (at == 0) {
                uniform_of_word(words).store(ring + ring_size);
            }
            I::stream_line(reinterpret_cast<char*>(out + phase + i),
                           reinterpret_cast<const char*>(ring + i % ring_size + phase));
        });
        for (std::size_t i = whole - lag + phase; i < whole; ++i) {
            out[i] = ring[i % ring_size];
        }
        fill_tile_from<Xoshiro256x8, I, Input::uniform64>(&engine, out + whole, count - whole);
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

private:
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
