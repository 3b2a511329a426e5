// The kernel for a source that can go straight to any of its inputs.
#pragma once

#include <lanerng/cuda/detail/body.hpp>
#include <lanerng/engines/halved.hpp>

namespace lanerng::detail {

struct Packing;

/// What one launch makes.
struct Attempts {
    static constexpr u32 most = 1 << 29; ///< So that a kernel can count in 32 bits.

    u32 count;
    void* out;
    // A sampler that rejects stores the values of at most so many accepted attempts.
    u32 wanted = 0;
    Packing* packing = nullptr;
};

// A Reader<In, N> reads N inputs for each group of attempts. It is made from its source and the
// number of groups. Neighbouring threads make `lanes` neighbouring groups, and then the next
// `lanes`, for so many `turns`; no value depends on those numbers. A thread gets a place from
// start(group). It calls read<R>(place, inputs) at each turn, and leap(place) between turns.

/// As many turns as leave the largest GPUs work for all their threads, up to `most`.
inline u32 turns_for(u32 groups, u32 most) { return larger(smaller(groups >> 18, most), u32{1}); }

/// The base of a Reader whose place is just the number of its group.
struct ByIndex {
    static constexpr u32 lanes = block_threads;
    u32 turns;

    LANERNG_INLINE static u32 start(u32 group) { return group; }
    LANERNG_INLINE static void leap(u32& group) { group += lanes; }
};

/// An input takes Words of Philox's 32-bit words. One kernel serves both engines wherever they
/// agree on that, since it can start at any word.
template <Input In, u32 N, u32 Words> struct PhiloxReader : ByIndex {
    philox::State first;
    u32 first_word; ///< Its place in the first block.

    PhiloxReader(Philox4x32 engine, u32 groups)
        : ByIndex{turns_for(groups, 8)}, first(EngineTraits<Philox4x32>::state_of(engine)),
          first_word(2 * static_cast<u32>(engine.turn())) {}
    PhiloxReader(Halved<Philox4x32> engine, u32 groups)
        : PhiloxReader(EngineTraits<Halved<Philox4x32>>::parent_of(engine), groups) {
        first_word = static_cast<u32>(engine.turn());
    }

    template <class R> LANERNG_INLINE void read(u32 group, As<InputType<In>, R> (&u)[N]) const {
        constexpr u32 count = N * Words;
        constexpr u32 blocks = divide_up(count, u32{4});
        // If they are whole blocks long, all groups start at the same word of one.
        const u32 word = first_word + group % 4 * (count % 4);
        const u32 block =
            group * (count / 4) + (count % 4 == 0 ? 0 : group / 4 * (count % 4) + word / 4);
        u32 words[4 * blocks + 4] = {};
        LANERNG_UNROLL
        for (u32 i = 0; i < blocks; ++i) {
            make_block(block + i, words + 4 * i);
        }
        if (word % 4 != 0) {
            if (word % 4 + count > 4 * blocks) {
                make_block(block + blocks, words + 4 * blocks);
            }
            LANERNG_UNROLL
            for (u32 step = 2; step != 0; --step) {
                LANERNG_UNROLL
                for (u32 i = 0; i < count + step - 1; ++i) {
                    words[i] = (word & step) != 0 ? words[i + step] : words[i];
                }
            }
        }
        LANERNG_UNROLL
        for (u32 i = 0; i < N; ++i) {
            if constexpr (Words == 1) {
                u[i] = input_from<In>(As<u32, R>(words[i]));
            } else {
                u[i] = input_from<In>(
                    join_words(As<u32, R>(words[2 * i]), As<u32, R>(words[2 * i + 1])));
            }
        }
    }

private:
    LANERNG_INLINE void make_block(u32 index, u32* words) const {
        philox::State state = first;
        state.advance(index);
        const Two<u64> draws = philox::block(state.key, state.low, state.high);
        const u32 made[] = {static_cast<u32>(draws.first), static_cast<u32>(draws.first >> 32),
                            static_cast<u32>(draws.second), static_cast<u32>(draws.second >> 32)};
        LANERNG_UNROLL
        for (u32 i = 0; i < 4; ++i) {
            words[i] = made[i];
        }
    }
};

/// The words of 32 bits that an input takes from an engine that has words.
template <class E, Input In>
inline constexpr u32 words_for = EngineTraits<E>::draws().is_halved() && size_of(In) == 4 ? 1 : 2;

/// For inputs that a kernel of their source's has stored.
template <Input In, u32 N> struct StoredReader : ByIndex {
    const InputType<In>* inputs;

    StoredReader(const void* stored, u32 groups)
        : ByIndex{turns_for(groups, 4)}, inputs(static_cast<const InputType<In>*>(stored)) {}

    template <class R> LANERNG_INLINE void read(u32 group, As<InputType<In>, R> (&u)[N]) const {
        LANERNG_UNROLL
        for (u32 i = 0; i < N; ++i) {
            u[i] = inputs[group * N + i];
        }
    }
};

/// At each turn a thread makes Group attempts, and stores their values at once. If Group is above
/// 1, the last group may run attempts that were not asked for.
template <class S, class R, class Reader, u32 Group = 1>
struct DirectBody : SeparateTasks<DirectBody<S, R, Reader, Group>> {
    static_assert(!S::rejects);
    using Values = Chunk<typename S::Value, Group * S::gives>;

    S sampler;
    Attempts job;
    u32 groups;
    Reader reader;
    u32 whole;
    u32 threads;

    template <class Source>
    DirectBody(const S& own, const Source& source, const Attempts& attempts)
        : sampler(own), job(attempts), groups(divide_up(job.count, Group)), reader(source, groups),
          whole(Values::whole_in(job.out, job.count * S::gives)),
          threads(divide_up(groups, reader.lanes * reader.turns) * reader.lanes) {}

    [[nodiscard]] LANERNG_INLINE u64 tasks() const { return threads; }

    LANERNG_INLINE void run(u64 task) const {
        const u32 lane = static_cast<u32>(task) % reader.lanes;
        u32 group = (static_cast<u32>(task) - lane) * reader.turns + lane;
        if (group >= groups) {
            return;
        }
        const u32 end = smaller(groups, group + reader.lanes * reader.turns);
        LANERNG_DO_NOT_UNROLL
        for (auto place = reader.start(group);; reader.leap(place)) {
            InputOf<S, R> u[Group * S::takes];
            reader.template read<R>(place, u);
            Values made;
            LANERNG_UNROLL
            for (u32 i = 0; i < Group; ++i) {
                write_attempt(sampler, u + i * S::takes, made.values + i * S::gives);
            }
            made.store(job.out, group, whole, job.count * S::gives);
            group += reader.lanes;
            if (group >= end) {
                return;
            }
        }
    }
};

} // namespace lanerng::detail
