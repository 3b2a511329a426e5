// What the drivers ask of the kernels.
#pragma once

#include "array_jobs.hpp"
#include "sequence/bulk.hpp"

#include <lanerng/cuda/detail/kernels.hpp>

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
    bool has_table;                   ///< If so, the sampler starts with a TableView.
    const Launches* (*own_kernels)(); ///< Null if its values are its inputs, or vectors.
    /// For vectors. Their elements come from that entry of the catalogue.
    void (*fill_vectors)(Gpu& gpu, const void* sampler, const VectorJob& job);
    u32 element;
    /// For single numbers: the kernel whose threads plan for themselves, and what they read.
    void (*each)(Gpu& gpu, const EachJob& job);
    std::size_t parameter_bytes;
    alignas(8) unsigned char sampler[most_sampler_bytes];
};

/// Runs of one length, from anywhere in a sequence of Philox.
struct RunsJob {
    Halved<Philox4x32> engine; ///< Before value 0, which starts an attempt.
    u32 words;                 ///< Of 32 bits, that an input takes.
    Shape shape;
    const u64* starts; ///< Each run's first value.
    u32 runs;
    u32 length;   ///< Of a run, in values.
    u32 attempts; ///< For each run.
};

struct Narrowing;

/// The kernels that belong to no distribution.
struct CommonKernels {
    static constexpr std::size_t most_put_bytes = 3968;

    Launches inputs[input_count]; ///< These store a source's inputs.
    /// The bytes travel as a kernel's argument, which neither waits nor needs pinned memory.
    void (*put)(Gpu& gpu, void* to, const void* from, std::size_t bytes);
    void (*narrow)(Gpu& gpu, const Narrowing& last, const void* from, u64 count, void* to);
    void (*inputs_of_runs)(Gpu& gpu, const RunsJob& job, void* out);
    void (*trim_runs)(Gpu& gpu, const RunsJob& job, std::size_t value_size, const void* pairs,
                      void* out);
    void (*copy)(Gpu& gpu, const CopyJob& job);
    void (*permute)(Gpu& gpu, const PermuteJob& job);
    void (*choose)(Gpu& gpu, const ChoiceJob& job);
    void (*tape)(Gpu& gpu, const TapeJob& job);
    void (*place)(Gpu& gpu, const PlaceJob& job);
    void (*sums)(Gpu& gpu, const SumsJob& job);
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

[[noreturn]] inline void throw_under_capture() {
    throw std::invalid_argument(
        "CUDA: the stream is being captured, and every replay of the graph would repeat the same "
        "numbers; fill a buffer outside the graph");
}

} // namespace lanerng::detail
