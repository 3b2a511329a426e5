// The kernels for a part of an array that has many short runs.
#pragma once

#include "cuda/jobs.hpp"

namespace lanerng::detail {

/// A thread for each input. One kernel serves every kind of input, which keeps the build short.
template <class R> struct RunInputsBody : SeparateTasks<RunInputsBody<R>> {
    RunsJob job;
    void* out;

    [[nodiscard]] LANERNG_INLINE u64 tasks() const {
        return job.runs * job.attempts * job.shape.takes;
    }
    LANERNG_INLINE void run(u64 task) const {
        const u32 inputs = job.attempts * job.shape.takes;
        const auto i = static_cast<u32>(task);
        const u64 attempt = job.starts[i / inputs] >> (job.shape.gives() - 1);
        Halved<Philox4x32> engine = job.engine;
        EngineTraits<Halved<Philox4x32>>::jump(
            engine, LongCount{attempt * job.shape.takes + i % inputs} * job.words);
        if (job.words == 1) {
            store_half(As<u32, R>(engine()), i);
            return;
        }
        const As<u64, R> word = EngineTraits<Halved<Philox4x32>>::take_two(engine);
        if (job.shape.input == Input::word64) {
            static_cast<u64*>(out)[i] = word.value;
        } else if (job.shape.input == Input::uniform64) {
            static_cast<double*>(out)[i] = input_from<Input::uniform64>(word).value;
        } else {
            store_half(word, i);
        }
    }

    template <class Word> LANERNG_INLINE void store_half(Word word, u32 i) const {
        static_cast<u32*>(out)[i] = job.shape.input == Input::word32
                                        ? input_from<Input::word32>(word).value
                                        : to_bits(input_from<Input::uniform32>(word)).value;
    }
};

/// Takes each run's values out of its whole pairs, a word of 4 bytes at a time.
template <class R> struct TrimRunsBody : SeparateTasks<TrimRunsBody<R>> {
    RunsJob job;
    u32 value_words;
    const u32* from;
    u32* to;

    [[nodiscard]] LANERNG_INLINE u64 tasks() const { return job.runs * job.length * value_words; }
    LANERNG_INLINE void run(u64 task) const {
        const u32 words = job.length * value_words;
        const auto i = static_cast<u32>(task);
        const u32 own = i / words;
        to[i] = from[(2 * own * job.attempts + job.starts[own] % 2) * value_words + i % words];
    }
};

} // namespace lanerng::detail
