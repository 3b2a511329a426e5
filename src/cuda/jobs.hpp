// What the drivers ask of the kernels.
#pragma once

#include "../core/bulk.hpp"

#include <lanerng/detail/gpu.hpp>

namespace lanerng::detail {

struct FillJob {
    AnyEngine origin;
    u64 attempts;
    u32 run_length; ///< Attempts to a thread: a multiple of 32. The output does not depend on it.
    void* out;      ///< Null to count each run's values into `places`.
    u64* places;    ///< Only for samplers that reject: where each run's values go.

    [[nodiscard]] LANERNG_INLINE u64 runs() const { return divide_up<u64>(attempts, run_length); }
};

/// See RowSpan.
struct ColumnJob {
    AnyEngine start;
    u64 columns;
    u64 begin;
    u64 end;
    u32 run_length;
    void* out;
};

/// A sampler with its type erased, and the launches that run it.
struct GpuPlan {
    Shape shape;
    bool has_table; ///< If so, the sampler starts with a TableView.
    void (*fill)(Gpu& gpu, const void* sampler, const FillJob& job);
    void (*fill_columns)(Gpu& gpu, const void* sampler, const ColumnJob& job);
    alignas(8) unsigned char sampler[most_sampler_bytes];
};

} // namespace lanerng::detail
