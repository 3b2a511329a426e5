// The kernels in which each thread jumps to a run of attempts of its own, and steps through it.
#pragma once

#include <lanerng/cuda/detail/kernels.hpp>

#include <algorithm>
#include <bit>

namespace lanerng::detail {

/// Runs long enough to repay their jump, and short enough to give the largest GPUs work for all.
/// A large engine's jump is slow, so its runs are the longest.
template <class E> u32 run_length_for(u64 attempts) {
    return sizeof(E) > largest_small_engine
               ? 2048
               : static_cast<u32>(std::clamp<u64>(std::bit_floor(attempts >> 17), 32, 512));
}

/// Neighbouring threads' values lie far apart. So they pass through shared memory, a cache line at
/// a time, and neighbouring threads store neighbouring chunks. A thread makes Group attempts at a
/// time, and may run some that were not asked for.
template <class S, class R, class E, u32 Group> struct StagedBody {
    static_assert(!S::rejects);
    using Values = Chunk<typename S::Value, 16 / sizeof(typename S::Value)>;
    static constexpr u32 chunk_attempts = Values::size / S::gives;
    static constexpr u32 line_chunks = 8;
    using Line = Values[line_chunks + 1]; ///< The odd length spreads lines over the memory banks.

    LANERNG_INLINE static constexpr std::size_t shared_bytes(u32 threads) {
        return threads * sizeof(Line);
    }

    S sampler;
    OnlyEngine<E> first;
    void* out;
    u32 values;
    u32 whole;
    u32 run_chunks;
    u32 runs;

    StagedBody(const S& own, const E& engine, const Attempts& job)
        : sampler(own), first(OnlyEngine<E>::from(engine)), out(job.out),
          values(job.count * S::gives), whole(Values::whole_in(out, values)),
          run_chunks(run_length_for<E>(job.count) / chunk_attempts),
          runs(divide_up(values, run_chunks * Values::size)) {}

    [[nodiscard]] LANERNG_INLINE u64 tasks() const { return runs; }

    template <class Block> LANERNG_INLINE void operator()(Block& block) const {
        for (u32 run = block.index * block.threads; run < runs;
             run += block.count * block.threads) {
            make_runs(block, run);
        }
    }

private:
    template <class Block> LANERNG_INLINE void make_runs(Block& block, u32 first_run) const {
        Line* const lines = block.template shared<Line>();
        typename Block::template Local<OnlyEngine<E>> engines(block);
        block.each_alone([&](u32 thread) {
            const u32 attempts = (first_run + thread) * run_chunks * chunk_attempts;
            engines[thread] = first;
            engines[thread].jump({attempts * S::takes * first.draws_for(S::input)});
        });
        for (u32 done = 0; done < run_chunks; done += line_chunks) {
            block.each([&](u32 thread) {
                if (first_run + thread < runs) {
                    fill_line(engines[thread], lines[thread]);
                }
            });
            block.each([&](u32 thread) {
                store_lines(lines, block.threads, thread, first_run * run_chunks + done);
            });
        }
    }

    /// The first line starts at that chunk of the output.
    LANERNG_INLINE void store_lines(const Line* lines, u32 threads, u32 thread, u32 start) const {
        const auto at = [&](u32 turn, auto store) {
            const u32 cell = turn * threads + thread;
            const Values chunk = lines[cell / line_chunks][cell % line_chunks];
            store(chunk, start + cell / line_chunks * run_chunks + cell % line_chunks);
        };
        if (start + threads * run_chunks <= whole) {
            LANERNG_UNROLL
            for (u32 turn = 0; turn < line_chunks; ++turn) {
                at(turn,
                   [&](Values chunk, u32 index) { static_cast<Values*>(out)[index] = chunk; });
            }
        } else {
            LANERNG_DO_NOT_UNROLL
            for (u32 turn = 0; turn < line_chunks; ++turn) {
                at(turn, [&](Values chunk, u32 index) { chunk.store(out, index, whole, values); });
            }
        }
    }

    LANERNG_INLINE void fill_line(OnlyEngine<E>& engine, Values* line) const {
        using Made = Chunk<typename S::Value, Group * S::gives>;
        LANERNG_DO_NOT_UNROLL
        for (u32 turn = 0; turn < line_chunks * chunk_attempts / Group; ++turn) {
            Made made;
            LANERNG_UNROLL
            for (u32 i = 0; i < Made::size; i += S::gives) {
                write_next_attempt<R>(engine, sampler, made.values + i);
            }
            if constexpr (Made::size == Values::size) {
                line[turn] = made;
            } else {
                for (u32 i = 0, at = turn * Made::size; i < Made::size; ++i, ++at) {
                    line[at / Values::size].values[at % Values::size] = made.values[i];
                }
            }
        }
    }
};

template <class E> struct EngineColumns {
    E first;

    [[nodiscard]] LANERNG_INLINE OnlyEngine<E> at(u64 column, u64 inputs, Input input,
                                                  u64 /*columns*/) const {
        auto engine = OnlyEngine<E>::from(first);
        engine.jump(engine.lengths().substream * column +
                    LongCount{inputs * engine.draws_for(input)});
        return engine;
    }
};

/// Stored inputs are in rows, with one for each column.
struct StoredColumns {
    const void* first;

    struct Column {
        const void* inputs;
        u64 index;
        u64 stride;

        template <Input In, class R> LANERNG_INLINE As<InputType<In>, R> next() {
            index += stride;
            return static_cast<const InputType<In>*>(inputs)[index - stride];
        }
    };

    [[nodiscard]] LANERNG_INLINE Column at(u64 column, u64 inputs, Input /*input*/,
                                           u64 columns) const {
        return {first, inputs * columns + column, columns};
    }
};

/// A thread steps one substream down a run of rows. Its neighbours have the neighbouring columns.
template <class S, class R, class Source>
struct ColumnBody : SeparateTasks<ColumnBody<S, R, Source>> {
    using T = typename S::Value;

    S sampler;
    Source source;
    ColumnRows job;
    u64 attempts;
    u32 run_length;
    u64 threads;

    ColumnBody(const S& own, const decltype(Source::first)& first, const ColumnRows& rows)
        : sampler(own), source{first}, job(rows), attempts(divide_up<u64>(job.end, S::gives)),
          run_length(run_length_for<Source>(attempts * job.columns)),
          threads(divide_up<u64>(attempts, run_length) * job.columns) {}

    [[nodiscard]] LANERNG_INLINE u64 tasks() const { return threads; }

    LANERNG_INLINE void run(u64 task) const {
        const u64 column = task % job.columns;
        const u64 first = task / job.columns * run_length;
        auto engine = source.at(column, first * S::takes, S::input, job.columns);
        const u64 end = smaller(first + run_length, attempts) * S::gives;
        LANERNG_DO_NOT_UNROLL
        for (u64 row = first * S::gives; row < end; row += S::gives) {
            T values[S::gives];
            write_next_attempt<R>(engine, sampler, values);
            for (u32 i = 0; i < S::gives; ++i) {
                if (S::gives == 1 || (row + i >= job.begin && row + i < job.end)) {
                    static_cast<T*>(job.out)[(row + i - job.begin) * job.columns + column] =
                        values[i];
                }
            }
        }
    }
};

} // namespace lanerng::detail
