// The kernels' bodies, as functions of a block, so that the tests can run them on the host.
//
// A Block has index, count and threads; shared<T>(); each(f), which calls f(thread) for every
// thread and then waits for all; and Local<T>, which keeps a T for each thread between calls.
#pragma once

#include <lanerng/detail/sequence/sobol_points.hpp>

namespace lanerng::detail {

template <class Holder> Holder narrowed(const AnyEngine& engine) {
    Holder holder{};
    holder.set(engine);
    return holder;
}

template <class Holder> struct FillJobOn {
    Holder origin;
    u64 attempts;
    u32 run_length; ///< Attempts to a thread: a multiple of 32. The output does not depend on it.
    void* out;      ///< If null, the kernel only counts each run's values, into `places`.
    u64* places;    ///< Only for samplers that reject: where each run's values go.

    [[nodiscard]] LANERNG_INLINE u64 runs() const { return divide_up<u64>(attempts, run_length); }

    template <class Other> [[nodiscard]] FillJobOn<Other> on() const {
        return {narrowed<Other>(origin), attempts, run_length, out, places};
    }
};
using FillJob = FillJobOn<AnyEngine>;

/// Rows `begin` up to `end`, counted from the first value of the attempt at `start`.
template <class Holder> struct ColumnJobOn {
    Holder start;
    u64 columns;
    u64 begin;
    u64 end;
    u32 run_length;
    void* out;

    template <class Other> [[nodiscard]] ColumnJobOn<Other> on() const {
        return {narrowed<Other>(start), columns, begin, end, run_length, out};
    }
};
using ColumnJob = ColumnJobOn<AnyEngine>;

template <class R, class S, class Holder>
LANERNG_INLINE auto next_attempt(Holder& engine, const S& sampler) {
    InputOf<S, R> u[S::takes];
    LANERNG_UNROLL
    for (auto& each : u) {
        each = engine.template next<S::input, R>();
    }
    return attempt(sampler, u);
}

template <class S, class Holder>
LANERNG_INLINE LongCount draws_of_attempts(const Holder& engine, u64 attempts) {
    return {attempts * (S::takes * engine.draws_for(S::input))};
}

/// Runs up to `count` attempts, and returns the number of values that they put in `row`.
template <class R, class S, class Holder>
LANERNG_INLINE u32 fill_row(Holder& engine, const S& sampler, u32 count, typename S::Value* row) {
    u32 made = 0;
    for (u32 i = 0; i < count; ++i) {
        const auto result = next_attempt<R>(engine, sampler);
        if constexpr (S::gives == 2) {
            row[made] = sampler.scale(result.value.first).value;
            row[made + 1] = sampler.scale(result.value.second).value;
        } else {
            row[made] = result.value.value;
        }
        made += !S::rejects || result.accepted ? S::gives : 0;
    }
    return made;
}

/// Each thread jumps to a run of attempts of its own, and steps through it. Neighbouring threads'
/// values then lie far apart, so they pass through shared memory, a cache line at a time, and
/// neighbouring threads store neighbouring values.
template <class S, class R, class Holder> struct FillBody {
    using T = typename S::Value;
    static constexpr u32 row_values = 128 / sizeof(T);
    static constexpr u32 row_attempts = row_values / S::gives;

    struct Row {
        T values[row_values + 1]; ///< The odd length spreads the rows over the memory banks.
    };
    struct Placing {
        u64 place;
        u32 count;
    };
    LANERNG_INLINE static constexpr std::size_t shared_bytes(u32 threads) {
        return threads * (sizeof(Row) + sizeof(Placing));
    }

    S sampler;
    FillJobOn<Holder> job;

    [[nodiscard]] LANERNG_INLINE u64 tasks() const { return job.runs(); }

    template <class Block> LANERNG_INLINE void operator()(Block& block) const {
        const u64 stride = u64{block.count} * block.threads;
        for (u64 first = u64{block.index} * block.threads; first < tasks(); first += stride) {
            run_group(block, first);
        }
    }

private:
    template <class Block> LANERNG_INLINE void run_group(Block& block, u64 first_run) const {
        auto* const placings = block.template shared<Placing>();
        auto* const rows = reinterpret_cast<Row*>(placings + block.threads);
        typename Block::template Local<Holder> engines(block);
        block.each([&](u32 thread) {
            const u64 run = first_run + thread;
            engines[thread] = job.origin;
            placings[thread] = {0, 0};
            if (run < tasks()) {
                engines[thread].jump(draws_of_attempts<S>(job.origin, run * job.run_length));
                if (job.out != nullptr) {
                    placings[thread].place =
                        S::rejects ? job.places[run] : run * job.run_length * S::gives;
                }
            }
        });
        for (u32 done = 0; done < job.run_length; done += row_attempts) {
            block.each([&](u32 thread) {
                const u64 next = (first_run + thread) * job.run_length + done;
                const u64 left = next < job.attempts ? job.attempts - next : 0;
                const auto count = static_cast<u32>(smaller<u64>(left, row_attempts));
                Placing& placing = placings[thread];
                placing.place += placing.count;
                placing.count = fill_row<R>(engines[thread], sampler, count, rows[thread].values);
            });
            if (job.out != nullptr) {
                block.each([&](u32 thread) { store_rows(block.threads, thread, placings, rows); });
            }
        }
        if (job.out == nullptr) {
            block.each([&](u32 thread) {
                if (first_run + thread < tasks()) {
                    job.places[first_run + thread] =
                        placings[thread].place + placings[thread].count;
                }
            });
        }
    }

    LANERNG_INLINE void store_rows(u32 threads, u32 thread, const Placing* placings,
                                   const Row* rows) const {
        for (u32 cell = thread; cell < threads * row_values; cell += threads) {
            const u32 row = cell / row_values;
            const u32 column = cell % row_values;
            const Placing placing = placings[row];
            if (column < placing.count) {
                static_cast<T*>(job.out)[placing.place + column] = rows[row].values[column];
            }
        }
    }
};

/// Calls body.run(task) for this block's share of tasks that do not depend on one another.
template <class Block, class Body> LANERNG_INLINE void share_tasks(Block& block, const Body& body) {
    block.each([&](u32 thread) {
        const u64 stride = u64{block.count} * block.threads;
        for (u64 task = u64{block.index} * block.threads + thread; task < body.tasks();
             task += stride) {
            body.run(task);
        }
    });
}

/// A thread steps one substream down a run of rows. Its neighbours have the neighbouring columns.
template <class S, class R, class Holder> struct ColumnBody {
    using T = typename S::Value;
    LANERNG_INLINE static constexpr std::size_t shared_bytes(u32 /*threads*/) { return 0; }

    S sampler;
    ColumnJobOn<Holder> job;

    [[nodiscard]] LANERNG_INLINE u64 attempts() const { return divide_up<u64>(job.end, S::gives); }
    [[nodiscard]] LANERNG_INLINE u64 tasks() const {
        return divide_up<u64>(attempts(), job.run_length) * job.columns;
    }

    template <class Block> LANERNG_INLINE void operator()(Block& block) const {
        share_tasks(block, *this);
    }

    LANERNG_INLINE void run(u64 task) const {
        const u64 column = task % job.columns;
        const u64 first = task / job.columns * job.run_length;
        Holder engine = job.start;
        engine.jump(engine.lengths().substream * column + draws_of_attempts<S>(engine, first));
        const u64 last = smaller(first + job.run_length, attempts());
        for (u64 row = first * S::gives; row < last * S::gives; row += S::gives) {
            T values[S::gives];
            fill_row<R>(engine, sampler, 1, values);
            for (u32 i = 0; i < S::gives; ++i) {
                if (row + i >= job.begin && row + i < job.end) {
                    static_cast<T*>(job.out)[(row + i - job.begin) * job.columns + column] =
                        values[i];
                }
            }
        }
    }
};

struct SobolJob {
    SobolDraws draws; ///< Its table is in device memory.
    u64 count;
    void* out;
};

/// A thread makes one value, straight from its index.
template <class S, class R> struct SobolBody {
    LANERNG_INLINE static constexpr std::size_t shared_bytes(u32 /*threads*/) { return 0; }

    S sampler;
    SobolJob job;

    [[nodiscard]] LANERNG_INLINE u64 tasks() const { return job.count; }

    template <class Block> LANERNG_INLINE void operator()(Block& block) const {
        share_tasks(block, *this);
    }

    LANERNG_INLINE void run(u64 at) const {
        static_cast<typename S::Value*>(job.out)[at] =
            sampler(input_from<S::input>(job.draws.at<R>(at))).value;
    }
};

} // namespace lanerng::detail
