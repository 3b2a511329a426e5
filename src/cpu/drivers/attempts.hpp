#pragma once

#include "cpu/kernels/table.hpp"

#include <lanerng/detail/base/parallel.hpp>
#include <lanerng/detail/sequence/columns.hpp>

#include <functional>

namespace lanerng::detail {

/// Outputs this large would only push everything else out of the caches.
inline constexpr std::size_t streaming_bytes = std::size_t{32} << 20;

/// Starting and joining a thread can take as long as making 100,000 uniforms.
inline constexpr std::size_t draws_per_thread = 1 << 18;

/// The threads worth starting for that many draws.
unsigned threads_for(std::size_t draws, unsigned requested);

/// The size of a stretch, in whole units, that gives each thread about that many of them.
inline std::size_t share_of(std::size_t count, std::size_t unit, unsigned threads,
                            std::size_t each) {
    return threads <= 1 ? count : divide_up(divide_up(count, each * threads), unit) * unit;
}

/// Cuts `count` things into stretches of `share`, and has threads call work(first, size) for each.
template <class Work>
void share_out(std::size_t count, std::size_t share, unsigned threads, Work work) {
    if (count > share) {
        for_each_task(divide_up(count, share), threads,
                      [&](std::size_t i) { work(i * share, smaller(share, count - i * share)); });
    } else if (count != 0) {
        work(0, count);
    }
}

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

    /// Shares attempts among threads, for any source that can jump. Chunks are multiples of `unit`
    /// attempts, which must repay a jump.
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

/// One fill, planned.
struct FillJob {
    const Kernels& kernels;
    const Plan& plan;
    Request request;
    void* out;
    std::size_t count;
    FillOptions options;

    [[nodiscard]] char* place(std::size_t index) const {
        return static_cast<char*>(out) + index * size_of(request.type);
    }
};

// These are for a plan of vectors. The first returns false if the draws run out. The second gets
// its elements from make_elements.

bool fill_vectors(Cursor& cursor, const FillJob& job);
void fill_vectors(Columns& columns, const FillJob& job,
                  void (*make_elements)(Columns&, const FillJob&));

} // namespace lanerng::detail
