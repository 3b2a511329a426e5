// A Halved engine runs its parent's kernel. This file handles a fill that starts or ends in the
// middle of a word.
#pragma once

#include "philox4x32.hpp"
#include "xoshiro256x8.hpp"

#include <lanerng/distributions/bernoulli.hpp>

namespace lanerng::detail {

/// In columns, the parent's rows come first. The next has the parent's last draw, and the one after
/// it starts with 1 if the high half of that is still to be read.
template <class Parent, class I> struct EngineTiles<Halved<Parent>, I> : UsualTiles {
    using Traits = EngineTraits<Halved<Parent>>;
    using Whole = EngineTiles<Parent, I>;
    using Bits = As<u64, typename I::FormulaLanes>;
    static constexpr std::size_t fewest_for_lanes = 2 * Whole::fewest_for_lanes + 1;
    static constexpr std::size_t exact_multiple = 1;
    static constexpr std::size_t best_count = Whole::best_count;
    static constexpr std::size_t longest = Whole::longest;
    static constexpr bool can_stream = Whole::can_stream;
    static constexpr std::size_t column_rows = Whole::column_rows + 2;
    /// Philox is so much slower than its stores that it would gain little.
    static constexpr bool can_mask = std::same_as<Parent, Xoshiro256x8>;

    static constexpr bool makes(Input /*input*/) { return true; }

    template <Input In, bool... Streams>
    static void fill(Halved<Parent>& engine, InputType<In>* tile, std::size_t count) {
        if constexpr (size_of(In) == 4) {
            fill_halves<In, Streams...>(engine, tile, count);
        } else if (!Traits::is_odd(engine)) {
            Whole::template fill<In, Streams...>(Traits::parent_of(engine), tile, count);
        } else {
            fill_halves<Input::word32>(engine, tile, 2 * count);
            std::size_t i = 0;
            for (; i + Bits::size <= count; i += Bits::size) {
                input_from<In>(Bits::load(tile + i)).store(tile + i);
            }
            for (; i < count; ++i) {
                input_from<In>(Scalar<u64, I>::load(tile + i)).store(tile + i);
            }
        }
    }

    [[gnu::flatten]] static void mask(void* state, const Plan& plan, void* out, std::size_t count) {
        auto& engine = *static_cast<Halved<Parent>*>(state);
        const auto sampler = sampler_at<HalfBernoulliSampler<u32>>(plan.sampler);
        plan.value_size == 1 ? mask_as(engine, sampler, static_cast<std::uint8_t*>(out), count)
                             : mask_as(engine, sampler, static_cast<u32*>(out), count);
    }

    static void set_column(const ColumnBlock& block, std::size_t column, Halved<Parent> engine) {
        const bool is_odd = Traits::is_odd(engine);
        last_draws(block)[column] = is_odd ? Traits::parent_of(engine)() : 0;
        last_draws(block)[block.stride] = is_odd ? 1 : 0;
        Whole::set_column(block, column, Traits::parent_of(engine));
    }

    template <Input In>
    static void step_columns(const ColumnBlock& block, void* const* rows, std::size_t count) {
        u64* const last = last_draws(block);
        u64& is_odd = last[block.stride];
        if constexpr (size_of(In) == 8) {
            if (is_odd == 0) {
                step_columns_of<Parent, I, In>(block, rows, count);
                return;
            }
        }
        alignas(64) u64 fresh[size_of(In) == 8 ? block_width : 1] = {};
        for (std::size_t row = 0; row < count; ++row) {
            auto* const to = static_cast<InputType<In>*>(rows[row]);
            if (size_of(In) == 8 || is_odd == 0) {
                void* const target = size_of(In) == 8 ? fresh : last;
                step_columns_of<Parent, I, Input::word64>(block, &target, 1);
            }
            for (std::size_t i = 0; i < block.width; i += Bits::size) {
                const Bits held = Bits::load(last + i);
                if constexpr (size_of(In) == 8) {
                    input_from<In>(held >> 32 | Bits::load(fresh + i) << 32).store(to + i);
                    Bits::load(fresh + i).store(last + i);
                } else {
                    input_from<In>(is_odd == 0 ? low_word(held) : high_word(held)).store(to + i);
                }
            }
            is_odd ^= size_of(In) == 4 ? 1 : 0;
        }
    }

private:
    template <class T>
    LANERNG_INLINE static void mask_as(Halved<Parent>& engine, HalfBernoulliSampler<u32> sampler,
                                       T* out, std::size_t count) {
        const auto store = [](const auto& values, T* to) LANERNG_INLINE_LAMBDA {
            if constexpr (sizeof(T) == 1) {
                values.store_low_bits(to);
            } else {
                values.store(to);
            }
        };
        const auto one_by_one = [&](std::size_t some) LANERNG_INLINE_LAMBDA {
            for (count -= some; some != 0; --some) {
                store(sampler(Traits::template next<Input::word32, Scalar<double, I>>(engine)),
                      out++);
            }
        };
        one_by_one(smaller<std::size_t>(-engine.turn() % (2 * xoshiro::lanes), count));
        const std::size_t whole = count - count % (4 * xoshiro::lanes);
        Whole::template for_rows_in_any_order<2>(
            Traits::parent_of(engine), whole / 2,
            [=](std::size_t i, const auto& words)
                LANERNG_INLINE_LAMBDA { store(sampler(halves_of(words)), out + 2 * i); });
        out += whole;
        one_by_one(count - whole);
    }

    LANERNG_INLINE static u64* last_draws(const ColumnBlock& block) {
        return block.words + Whole::column_rows * block.stride;
    }

    template <Input In, bool... Streams>
    LANERNG_INLINE static void fill_halves(Halved<Parent>& engine, void* memory,
                                           std::size_t count) {
        char* const tile = static_cast<char*>(memory);
        const std::size_t head = Traits::is_odd(engine) ? 1 : 0;
        if (head != 0) {
            Traits::template next<In, Scalar<double, I>>(engine).store(tile);
        }
        Whole::template fill<In, Streams...>(Traits::parent_of(engine), tile + 4 * head,
                                             (count - head) / 2);
        if ((count - head) % 2 != 0) {
            Traits::template next<In, Scalar<double, I>>(engine).store(tile + 4 * (count - 1));
        }
    }
};

} // namespace lanerng::detail
