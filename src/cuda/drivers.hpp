// What the drivers share. They cut a fill into launches, and make no CUDA call of their own.
#pragma once

#include "core/names.hpp"
#include "core/rows.hpp"
#include "cpu/drivers/in_parts.hpp"
#include "jobs.hpp"

#include <lanerng/cuda/detail/drivers.hpp>
#include <lanerng/errors.hpp>

#include <algorithm>

namespace lanerng::detail {

/// A plan that is ready to launch.
struct LoadedPlan : GpuPlan {
    const Launches* kernels;
    Gpu::Memory table;
    std::size_t value_size;
    const UserKernels* users;
    std::shared_ptr<StatusOnDevice> status; ///< Where a user's kernels report.

    [[nodiscard]] const void* own_sampler() const {
        return users != nullptr ? users->sampler.get() : sampler;
    }

    /// If it runs a user's functions: waits, and throws their first fault.
    void check() const {
        if (status) {
            status->check();
        }
    }
};

/// The kernels that store the inputs which that shape reads.
inline const Launches& stores_of(Gpu& gpu, const Shape& shape) {
    return gpu.common_kernels().inputs[static_cast<u32>(shape.input)];
}

/// Checks the parameters and, unless count is 0, the buffer.
LoadedPlan checked_plan(Gpu& gpu, Request request, DrawTraits draws, const void* out,
                        std::size_t count);

// These queue the kernels of a plan, for any number of attempts or rows.
void launch_plan(Gpu& gpu, const LoadedPlan& plan, AnyEngine engine, u64 attempts, void* out,
                 unsigned char* accepted = nullptr);
void launch_plan(Gpu& gpu, const LoadedPlan& plan, SobolDraws draws, u64 attempts, void* out);
void launch_plan(Gpu& gpu, const LoadedPlan& plan, AnyEngine engine, const Rows& rows);

/// Makes the values of so many accepted attempts, and moves the piece past them. If the draws run
/// out it returns false.
[[nodiscard]] bool fill_by_rejection(Gpu& gpu, const LoadedPlan& plan, Piece& piece, u64 wanted,
                                     char* out);

// For a plan whose values are single numbers, and then for one of vectors.
void fill_planned(Gpu& gpu, Piece& piece, Request request, const LoadedPlan& plan, void* out,
                  std::size_t count);
void fill_planned(Gpu& gpu, Columns& columns, Request request, const LoadedPlan& plan, void* out,
                  std::size_t count);
template <class Source>
void fill_vectors(Gpu& gpu, Source& source, Request request, const LoadedPlan& plan, void* out,
                  std::size_t count);

inline Piece& first_of(Piece& piece) { return piece; }
inline Piece& first_of(Columns& columns) { return columns.first; }
inline u64 width_of(const Piece& /*piece*/) { return 1; }
inline u64 width_of(const Columns& columns) { return columns.count; }

/// For a fill in several parts: the source moves only if all of them succeed.
template <class Source, class Work> void on_copy(Source& source, Work work) {
    Source moved = source;
    try {
        work(moved);
    } catch (const SegmentExhausted&) {
        if constexpr (!std::same_as<Source, SobolState>) {
            throw_exhausted(first_of(source)); // Reports the draws that were left before the call.
        }
        throw;
    }
    source = moved;
}

} // namespace lanerng::detail
