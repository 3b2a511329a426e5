// What the drivers ask of the kernels.
#pragma once

#include "core/bulk.hpp"
#include "stored_draws.hpp"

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
    void (*fill)(Gpu& gpu, const void* sampler, const FillJobOn<KernelDraws>& job);
    void (*fill_columns)(Gpu& gpu, const void* sampler, const ColumnJobOn<KernelDraws>& job);
    /// For vectors, in place of those two. Their elements come from that entry of the catalogue.
    void (*fill_vectors)(Gpu& gpu, const void* sampler, const VectorJob& job);
    u32 element;
    void (*store_draws)(Gpu& gpu, Input input, const FillJob& job);
    void (*store_columns)(Gpu& gpu, Input input, const ColumnJob& job);
    void (*store_sobol)(Gpu& gpu, Input input, const SobolJob& job);
    alignas(8) unsigned char sampler[most_sampler_bytes];
};

/// A function for each distribution, which its shard defines. Each throws
/// std::invalid_argument for a bad parameter. Part 0 is for outputs of 8 bytes, and part 1 for 4.
template <unsigned Part> struct Planners {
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

template <class Launcher> void add_stores(GpuPlan& plan) {
    plan.store_draws = DrawStore<Launcher>::sequence;
    plan.store_columns = DrawStore<Launcher>::columns;
    plan.store_sobol = DrawStore<Launcher>::sobol;
}

[[noreturn]] inline void throw_under_capture() {
    throw std::invalid_argument(
        "CUDA: the stream is being captured, and every replay of the graph would repeat the same "
        "numbers; fill a buffer outside the graph");
}

} // namespace lanerng::detail
