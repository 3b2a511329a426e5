// What the drivers share. They cut a fill into launches, and make no CUDA call of their own.
#pragma once

#include "core/names.hpp"
#include "core/rows.hpp"
#include "jobs.hpp"

#include <lanerng/cuda/detail/user_kernels.hpp>

#include <algorithm>
#include <bit>

namespace lanerng::detail {

/// A plan, and the device's copy of its table. For a user's functions, only its shape is set.
struct LoadedPlan : GpuPlan {
    Gpu::Memory table;
    std::size_t value_size;
    const UserKernels* users;
    std::shared_ptr<StatusOnDevice> status; ///< Where a user's kernels report.

    /// If it runs a user's functions: waits, and throws their first fault.
    void check() const {
        if (status) {
            status->check();
        }
    }
};

/// Checks the parameters and, unless count is 0, the buffer.
LoadedPlan checked_plan(Gpu& gpu, Request request, DrawTraits draws, const void* out,
                        std::size_t count);

/// A launch needs no jump to reach stored draws, so its runs can be the shortest.
inline constexpr u32 stored_run_length = 32;

void launch_plan(Gpu& gpu, const LoadedPlan& plan, const FillJob& job);
void launch_plan(Gpu& gpu, const LoadedPlan& plan, const ColumnJob& job);
void launch_plan(Gpu& gpu, const LoadedPlan& plan, SobolJob job);

/// For a user's accept_reject.
void fill_by_users_rejection(Gpu& gpu, Piece& piece, const LoadedPlan& plan, void* out,
                             std::size_t count);

// For a plan whose values are single numbers, and then for one of vectors.
void fill_planned(Gpu& gpu, Piece& piece, Request request, const LoadedPlan& plan, void* out,
                  std::size_t count);
void fill_planned(Gpu& gpu, Columns& columns, Request request, const LoadedPlan& plan, void* out,
                  std::size_t count);
template <class Source>
void fill_vectors(Gpu& gpu, Source& source, Request request, const LoadedPlan& plan, void* out,
                  std::size_t count);

/// Runs long enough to repay their jump, and short enough to give the largest GPUs work for all.
/// A large engine's jump is slow, so its runs are the longest.
inline u32 run_length_for(u64 attempts, EngineKind engine) {
    if (is_large(engine)) {
        return 2048;
    }
    constexpr u64 threads_wanted = 1 << 18;
    return static_cast<u32>(std::clamp<u64>(std::bit_floor(attempts / threads_wanted), 32, 2048));
}

/// For attempts that may be rejected: counts each run's values, and sums the counts into places.
/// The job then has runs() + 1 places, for as long as the result lasts.
template <class Launch> Gpu::Memory find_places(Gpu& gpu, FillJob& job, Launch launch) {
    Gpu::Memory places = gpu.allocate((job.runs() + 1) * sizeof(u64));
    job.places = static_cast<u64*>(places.get());
    FillJob counting = job;
    counting.out = nullptr;
    launch(counting);
    gpu.put(job.places + job.runs(), 0, sizeof(u64));
    gpu.scan(job.places, job.runs() + 1);
    return places;
}

/// Runs the attempts with launch(job), moves the engine past them, and returns the number of
/// values. If they may be rejected, they run twice: to count the values, and to place them.
template <class Launch>
std::size_t run_round(Gpu& gpu, const Shape& shape, AnyEngine& engine, u64 attempts, void* out,
                      Launch launch) {
    FillJob job{engine, attempts, run_length_for(attempts, engine.kind), out, nullptr};
    engine.jump(LongCount{attempts} * shape.draws);
    if (!shape.rejects) {
        launch(job);
        return attempts * shape.gives();
    }
    const Gpu::Memory places = find_places(gpu, job, launch);
    launch(job);
    u64 made = 0;
    gpu.read(&made, job.places + job.runs(), sizeof made);
    return made;
}

struct Progress {
    u64 attempts;
    u64 values;
};

/// Counts the values of up to `attempts`, which may be more than are needed, and places only the
/// first runs that together give fewer than `wanted`. So it stops short of the last value's draws.
template <class Launch>
Progress run_ahead(Gpu& gpu, const AnyEngine& engine, u64 attempts, u64 wanted, void* out,
                   Launch launch) {
    FillJob job{engine, attempts, run_length_for(attempts, engine.kind), out, nullptr};
    const Gpu::Memory memory = find_places(gpu, job, launch);
    std::vector<u64> places(job.runs() + 1);
    gpu.read(places.data(), job.places, places.size() * sizeof(u64));
    const auto runs =
        static_cast<u64>(std::ranges::lower_bound(places, wanted) - places.begin() - 1);
    job.attempts = std::min(attempts, runs * job.run_length);
    if (job.attempts != 0) {
        launch(job);
    }
    return {job.attempts, places[runs]};
}

inline Piece& first_of(Piece& piece) { return piece; }
inline Piece& first_of(Columns& columns) { return columns.first; }
inline u64 width_of(const Piece& /*piece*/) { return 1; }
inline u64 width_of(const Columns& columns) { return columns.count; }

} // namespace lanerng::detail
