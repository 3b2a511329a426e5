#pragma once

#include "cpu/kernels/table.hpp"

#include <lanerng/detail/sequence/columns.hpp>

#include <functional>

namespace lanerng::detail {

/// Outputs this large would only push everything else out of the caches.
inline constexpr std::size_t streaming_bytes = std::size_t{32} << 20;

/// Starting and joining a thread can take as long as making 100,000 uniforms.
inline constexpr std::size_t draws_per_thread = 1 << 18;

/// The threads worth starting for that many draws.
unsigned threads_for(std::size_t draws, unsigned requested);

/// Gives the idle lanes after the last input something harmless to work on.
void pad(void* end, std::size_t count, Input input = Input::uniform64);

/// Runs a plan's attempts over consecutive inputs.
struct AttemptRunner {
    const Kernels& kernels;
    const Plan& plan;
    bool streaming;

    /// Returns the number of values made. `out` has room for every attempt to be accepted.
    std::size_t run(TileSource source, std::size_t attempts, char* out) const;
    std::size_t run(AnyEngine& engine, std::size_t attempts, char* out) const {
        return run(kernels.source(engine.ref(), plan.shape.input), attempts, out);
    }

    /// The same values and the same final state, on as many threads as are worth starting.
    std::size_t run_on_threads(EngineRef<> engine, std::size_t attempts, char* out,
                               unsigned requested) const;

    /// Jumps a source of its own to attempt `first`, and runs `count` attempts with that runner.
    using RunFrom = std::function<std::size_t(const AttemptRunner& runner, std::size_t first,
                                              std::size_t count, char* out)>;

    /// The one loop that shares attempts among threads, for any source that can jump. Chunks are
    /// multiples of `unit` attempts, which must repay a jump.
    std::size_t run_in_chunks(std::size_t attempts, std::size_t unit, unsigned threads, char* out,
                              const RunFrom& run_from) const;
};

/// Ends a fill whose attempts are never accepted, by a function that throws.
struct Patience {
    std::size_t most_in_a_row;
    void (*give_up)();
    std::size_t rejected = 0;

    /// Calls run(attempts, index) for parts of the attempts, and returns the number of values.
    template <class Run> std::size_t run(std::size_t attempts, std::size_t index, Run run_part) {
        std::size_t made = 0;
        for (std::size_t part = 0; attempts != 0; attempts -= part) {
            part = smaller(attempts, most_in_a_row / 2);
            const std::size_t more = run_part(part, index + made);
            made += more;
            rejected = more == 0 ? rejected + part : 0;
            if (rejected >= most_in_a_row) {
                give_up();
            }
        }
        return made;
    }
};

/// Fills rows of substreams with a plan that rejects nothing.
void fill_columns(Columns& columns, ColumnCache& cache, const Kernels& kernels, const Plan& plan,
                  void* out, std::size_t count, unsigned requested);

/// For a plan of vectors. False if the draws run out.
bool fill_vectors(Cursor& cursor, Request request, const Plan& plan, void* out, std::size_t count,
                  FillOptions options);
void fill_vectors(Columns& columns, ColumnCache& cache, Request request, const Plan& plan,
                  void* out, std::size_t count, FillOptions options);

} // namespace lanerng::detail
