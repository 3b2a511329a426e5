// What the drivers ask of the kernels.
#pragma once

#include "core/bulk.hpp"

#include <lanerng/cuda/detail/fill_bodies.hpp>
#include <lanerng/cuda/detail/gpu.hpp>

namespace lanerng::detail {

/// Turns standard normals into multivariate ones. In `z` and in `out`, coordinate j of vector v of
/// column c is at (v n + j) columns + c.
struct ProductJob {
    TableView factor;
    const double* z;
    u64 values;
    u64 columns;
    void* out;
    bool is_narrow;
};

/// A sampler with its type erased, and the launches that run it.
struct GpuPlan {
    Shape shape;
    bool has_table; ///< If so, the sampler starts with a TableView.
    void (*fill)(Gpu& gpu, const void* sampler, const FillJob& job);
    void (*fill_columns)(Gpu& gpu, const void* sampler, const ColumnJob& job);
    alignas(8) unsigned char sampler[most_sampler_bytes];
};

[[noreturn]] inline void throw_under_capture() {
    throw std::invalid_argument(
        "CUDA: the stream is being captured, and every replay of the graph would repeat the same "
        "numbers; fill a buffer outside the graph");
}

} // namespace lanerng::detail
