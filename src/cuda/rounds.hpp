// What the drivers share. They cut a fill into launches, and make no CUDA call of their own.
#pragma once

#include "../core/pieces.hpp"
#include "jobs.hpp"

#include <algorithm>
#include <bit>

namespace lanerng::detail {

/// Runs long enough to repay their jump, and short enough to give the largest GPUs work for all.
inline u32 run_length_for(u64 attempts) {
    constexpr u64 threads_wanted = 1 << 18;
    return static_cast<u32>(std::clamp<u64>(std::bit_floor(attempts / threads_wanted), 64, 2048));
}

/// Runs the attempts with launch(job), moves the engine past them, and returns the number of
/// values.
///
/// If they may be rejected, it counts each run's values, sums the counts into places, and runs the
/// attempts again to place them.
template <class Launch>
std::size_t run_round(Gpu& gpu, const Shape& shape, AnyEngine& engine, u64 attempts, void* out,
                      Launch launch) {
    FillJob job{engine, attempts, run_length_for(attempts), out, nullptr};
    engine.jump(Count{attempts} * shape.takes);
    if (!shape.rejects) {
        launch(job);
        return attempts * shape.gives();
    }
    const Gpu::Memory places = gpu.allocate((job.runs() + 1) * sizeof(u64));
    job.places = static_cast<u64*>(places.get());
    FillJob counting = job;
    counting.out = nullptr;
    launch(counting);
    gpu.put(job.places + job.runs(), 0, sizeof(u64));
    gpu.scan(job.places, job.runs() + 1);
    launch(job);
    u64 made = 0;
    gpu.read(&made, job.places + job.runs(), sizeof made);
    return made;
}

/// Fills rows with launch(job), and moves the columns on if that returns.
template <class Launch>
void run_rows(Columns& columns, const Shape& shape, void* out, std::size_t count, Launch launch) {
    const RowSpan span = plan_rows(columns, shape, count);
    if (count != 0) {
        launch(
            ColumnJob{span.start, columns.count, span.begin, span.end, run_length_for(count), out});
        columns.first.cursor = span.after;
    }
}

inline Piece& first_of(Piece& piece) { return piece; }
inline Piece& first_of(Columns& columns) { return columns.first; }
inline u64 width_of(const Piece& /*piece*/) { return 1; }
inline u64 width_of(const Columns& columns) { return columns.count; }

} // namespace lanerng::detail
