// What the drivers ask of the kernels.
#pragma once

#include "core/bulk.hpp"

#include <lanerng/cuda/detail/fill_bodies.hpp>
#include <lanerng/cuda/detail/gpu.hpp>

namespace lanerng::detail {

/// Turns elements into vectors. In `z` and in `out`, place j of vector v of column c is at
/// (v n + j) columns + c.
struct VectorJob {
    const double* z;
    u64 values;
    u64 columns;
    void* out;
};

/// A sampler with its type erased, and the launches that run it.
struct GpuPlan {
    Shape shape;
    bool has_table; ///< If so, the sampler starts with a TableView.
    void (*fill)(Gpu& gpu, const void* sampler, const FillJob& job);
    void (*fill_columns)(Gpu& gpu, const void* sampler, const ColumnJob& job);
    /// For vectors, in place of those two. Their elements come from that entry of the catalogue.
    void (*fill_vectors)(Gpu& gpu, const void* sampler, const VectorJob& job);
    u32 element;
    alignas(8) unsigned char sampler[most_sampler_bytes];
};

/// A function for each distribution, which its shard defines for a launcher. Each throws
/// std::invalid_argument for a bad parameter. Odd parts are for outputs of 4 bytes, and
/// parts 2 and 3 for the large engines.
template <class Launcher, unsigned Part> struct Planners {
#define LANERNG_DECLARE(Type, header, shard)                                                       \
    static void header(Request request, DrawTraits draws, GpuPlan& plan);
    LANERNG_DISTRIBUTIONS(LANERNG_DECLARE)
#undef LANERNG_DECLARE

    static void plan_any(Request request, DrawTraits draws, GpuPlan& plan) {
#define LANERNG_NAME(Type, header, shard) header,
        constexpr void (*planners[])(Request, DrawTraits,
                                     GpuPlan&) = {LANERNG_DISTRIBUTIONS(LANERNG_NAME)};
#undef LANERNG_NAME
        planners[request.index](request, draws, plan);
    }
};

template <class Launcher>
void plan_for_gpu(Request request, DrawTraits draws, bool has_large_engine, GpuPlan& plan) {
    constexpr void (*parts[])(Request, DrawTraits, GpuPlan&) = {
        Planners<Launcher, 0>::plan_any, Planners<Launcher, 1>::plan_any,
        Planners<Launcher, 2>::plan_any, Planners<Launcher, 3>::plan_any};
    parts[(has_large_engine ? 2 : 0) + (is_narrow(request.type) ? 1 : 0)](request, draws, plan);
}

[[noreturn]] inline void throw_under_capture() {
    throw std::invalid_argument(
        "CUDA: the stream is being captured, and every replay of the graph would repeat the same "
        "numbers; fill a buffer outside the graph");
}

} // namespace lanerng::detail
