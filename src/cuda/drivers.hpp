// What the drivers share. They cut a fill into launches, and make no CUDA call of their own.
#pragma once

#include "distributions/names.hpp"
#include "distributions/narrowing.hpp"
#include "jobs.hpp"
#include "sequence/planning.hpp"
#include "sequence/rows.hpp"
#include "sequence/stretches.hpp"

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

/// The plan whose values are such inputs.
LoadedPlan plan_of_inputs(Gpu& gpu, Input input, DrawTraits draws);

/// The most attempts of one launch on that engine.
u32 most_attempts(const Gpu& gpu, const LoadedPlan& plan, const AnyEngine& engine);
void launch_once(Gpu& gpu, const LoadedPlan& plan, const AnyEngine& engine, const Attempts& job);

// These queue the kernels of a plan that never rejects, for any number of attempts or rows.
void launch_plan(Gpu& gpu, const LoadedPlan& plan, AnyEngine engine, u64 attempts, void* out);
void launch_plan(Gpu& gpu, const LoadedPlan& plan, SobolDraws draws, u64 attempts, void* out);
void launch_plan(Gpu& gpu, const LoadedPlan& plan, AnyEngine engine, const ColumnRows& rows);

/// Makes the values of so many accepted attempts, and moves the piece past them. If the draws run
/// out it returns false.
[[nodiscard]] bool fill_by_rejection(Gpu& gpu, const LoadedPlan& plan, Piece& piece, u64 wanted,
                                     char* out);

// These make the values of a checked plan of single numbers. The source moves only on success.
void fill_planned(Gpu& gpu, Piece& piece, Request request, const LoadedPlan& plan, void* out,
                  std::size_t count);
void fill_planned(Gpu& gpu, Columns& columns, Request request, const LoadedPlan& plan, void* out,
                  std::size_t count);
void fill_planned(Gpu& gpu, SobolState& points, Request request, const LoadedPlan& plan, void* out,
                  std::size_t count);

void fill_planned(Gpu& gpu, IdBatch& batch, Request request, const LoadedPlan& plan, void* out,
                  std::size_t count);

/// Calls use() with the batch, or with a copy on the device, which the batch then follows.
void with_batch_on(Gpu& gpu, IdBatch& batch, const std::function<void(IdBatch&)>& use);

/// Calls use(source), if a GPU takes that kind.
template <class Use> void visit_for_gpu(Gpu& gpu, AnySource source, Use use) {
    source.visit([&]<class Source>(Source& own) {
        if constexpr (std::same_as<Source, IdBatch>) {
            with_batch_on(gpu, own, use);
        } else if constexpr (TypeList<Piece, Columns, SobolState>::has<Source>) {
            use(own);
        } else {
            throw std::invalid_argument("a GPU needs one of the main engines, or Sobol points");
        }
    });
}

} // namespace lanerng::detail
