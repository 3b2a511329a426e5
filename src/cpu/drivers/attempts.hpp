#pragma once

#include "cpu/kernels/table.hpp"

#include <lanerng/detail/sequence/columns.hpp>

namespace lanerng::detail {

/// Outputs this large would only push everything else out of the caches.
inline constexpr std::size_t streaming_bytes = std::size_t{32} << 20;

/// Starting and joining a thread can take as long as making 100,000 uniforms.
inline constexpr std::size_t draws_per_thread = 1 << 18;

/// The threads worth starting for that many draws.
unsigned threads_for(std::size_t draws, unsigned requested);

/// Gives the idle lanes after the last uniform something harmless to work on.
void pad(double* end, std::size_t count);

/// Runs a plan's attempts over consecutive draws.
struct AttemptRunner {
    const Kernels& kernels;
    const Plan& plan;
    bool streaming;

    /// Returns the number of values made. `out` has room for every attempt to be accepted.
    std::size_t run(TileSource source, std::size_t attempts, char* out) const;
    std::size_t run(AnyEngine& engine, std::size_t attempts, char* out) const {
        return run(kernels.source(engine.ref()), attempts, out);
    }

    /// The same values and the same final state, on as many threads as are worth starting.
    std::size_t run_on_threads(EngineRef<> engine, std::size_t attempts, char* out,
                               unsigned requested) const;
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
