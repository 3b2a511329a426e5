// What the drivers share. They cut a fill into launches, and make no CUDA call of their own.
#pragma once

#include "distributions/names.hpp"
#include "distributions/narrowing.hpp"
#include "jobs.hpp"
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

// These queue the kernels of a plan, for any number of attempts or rows.
void launch_plan(Gpu& gpu, const LoadedPlan& plan, AnyEngine engine, u64 attempts, void* out,
                 unsigned char* accepted = nullptr);
void launch_plan(Gpu& gpu, const LoadedPlan& plan, SobolDraws draws, u64 attempts, void* out);
void launch_plan(Gpu& gpu, const LoadedPlan& plan, AnyEngine engine, const Rows& rows);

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

inline DrawTraits draws_in(const Piece& piece) { return draws_of(piece.origin.kind); }
inline DrawTraits draws_in(const Columns& columns) { return draws_in(columns.first); }
inline DrawTraits draws_in(const SobolState& /*points*/) { return plain_uniforms(); }

/// Calls use(source), if a GPU takes that kind.
template <class Use> void visit_for_gpu(AnySource source, Use use) {
    source.visit([&](auto& own) {
        if constexpr (requires { draws_in(own); }) {
            use(own);
        } else {
            throw std::invalid_argument("a GPU needs one of the main engines, or Sobol points");
        }
    });
}

} // namespace lanerng::detail
