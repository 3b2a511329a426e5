// The kernel for a source that can go straight to any of its inputs.
#pragma once

#include <lanerng/cuda/detail/body.hpp>
#include <lanerng/engines/philox4x32.hpp>

namespace lanerng::detail {

/// What one launch makes.
struct Attempts {
    static constexpr u32 most = 1 << 29; ///< So that a kernel can count in 32 bits.

    u32 count;
    void* out;               ///< For the values of every attempt, accepted or not.
    unsigned char* accepted; ///< For a sampler that rejects: 1 or 0 for each attempt.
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

template <Input In, u32 N> struct PhiloxReader : ByIndex {
    philox::State first;

    PhiloxReader(Philox4x32 engine, u32 groups)
        : ByIndex{turns_for(groups, 8)}, first(EngineTraits<Philox4x32>::state_of(engine)) {}

    template <class R> LANERNG_INLINE void read(u32 group, As<InputType<In>, R> (&u)[N]) const {
        // If N is even, all groups start in the same half of a block.
        const u32 draw = static_cast<u32>(first.half) + (N % 2 == 0 ? 0 : group * N);
        const u32 first_block = N % 2 == 0 ? group * (N / 2) : draw / 2;
        u64 words[N + 2];
        LANERNG_UNROLL
        for (u32 i = 0; i < N; i += 2) {
            make_block(first_block + i / 2, words + i);
        }
        if (draw % 2 != 0) {
            if constexpr (N % 2 == 0) {
                make_block(first_block + N / 2, words + N);
            }
            LANERNG_UNROLL
            for (u32 i = 0; i < N; ++i) {
                words[i] = words[i + 1];
            }
        }
        LANERNG_UNROLL
        for (u32 i = 0; i < N; ++i) {
            u[i] = input_from<In>(As<u64, R>(words[i]));
        }
    }

private:
    LANERNG_INLINE void make_block(u32 index, u64* words) const {
        philox::State state = first;
        state.advance(index);
        const Two<u64> draws = philox::block(state.key, state.low, state.high);
        words[0] = draws.first;
        words[1] = draws.second;
    }
};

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
template <class S, class R, template <Input, u32> class Reader, u32 Group = 1>
struct DirectBody : SeparateTasks<DirectBody<S, R, Reader, Group>> {
    static_assert(Group == 1 || !S::rejects);
    using Values = Chunk<typename S::Value, Group * S::gives>;

    S sampler;
    Attempts job;
    u32 groups;
    Reader<S::input, Group * S::takes> reader;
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
                [[maybe_unused]] const bool is_accepted =
                    write_attempt(sampler, u + i * S::takes, made.values + i * S::gives);
                if constexpr (S::rejects) {
                    job.accepted[group] = is_accepted ? 1 : 0;
                }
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
