// What the drivers ask of the kernels.
#pragma once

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
    alignas(8) unsigned char sampler[most_sampler_bytes];
};

struct Progress {
    u32 attempts;
    u32 accepted;
};

/// Moves the values of the first `wanted` accepted attempts to `out`, or of all if there are fewer.
struct PackJob {
    static constexpr u32 tile = 32 * block_threads;

    /// For 32 attempts.
    struct alignas(8) Word {
        u32 accepted; ///< A bit for each.
        u32 before;   ///< How many earlier attempts of the tile were accepted.
    };

    u32 attempts;
    u32 pair_shift; ///< 1 if an attempt has two values.
    u32 wanted;
    const void* values;
    const unsigned char* accepted; ///< With room for whole words.
    void* out;
    Word* words; ///< Scratch memory, for whole tiles.
    u32* tile_starts;
    Progress* progress; ///< Up to the last attempt that was wanted.

    [[nodiscard]] LANERNG_INLINE u32 tiles() const { return divide_up(attempts, tile); }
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
    void (*pack)(Gpu& gpu, const PackJob& job, std::size_t value_size);
    /// The bytes travel as a kernel's argument, which neither waits nor needs pinned memory.
    void (*put)(Gpu& gpu, void* to, const void* from, std::size_t bytes);
    void (*narrow)(Gpu& gpu, const Narrowing& last, const void* from, u64 count, void* to);
    void (*inputs_of_runs)(Gpu& gpu, const RunsJob& job, void* out);
    void (*trim_runs)(Gpu& gpu, const RunsJob& job, std::size_t value_size, const void* pairs,
                      void* out);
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
