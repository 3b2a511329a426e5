// The kernels that come before and after a formula in an integral: its points, and its sums.
#pragma once

#include "cuda/jobs.hpp"

#include <lanerng/cuda/detail/block_sums.hpp>

namespace lanerng::detail {

template <class R> struct PlaceBody : SeparateTasks<PlaceBody<R>> {
    PlaceJob job;

    [[nodiscard]] LANERNG_INLINE u64 tasks() const { return u64{job.samples} * job.sides; }

    LANERNG_INLINE void run(u64 lane) const {
        const bool is_mirrored = lane >= job.samples;
        const double* const u =
            job.uniforms + (is_mirrored ? lane - job.samples : lane) * job.dimensions;
        R weight = 1.0;
        for (u32 j = 0; j < job.dimensions; ++j) {
            const R own = is_mirrored ? 1.0 - R(u[j]) : R(u[j]);
            job.rows[j * tasks() + lane] =
                (job.axes == nullptr ? own : job.axes[j].point(own, weight)).value;
        }
        job.weights[lane] = weight.value;
    }
};

/// One of an integrand's values, over one block of samples.
struct BlockOfPart {
    double* values;
    u32 first;
    u32 count;

    LANERNG_INLINE BlockOfPart(const SumsJob& job, u32 block, u32 part)
        : values(job.values + u64{part} * job.samples * job.sides + block * block_samples),
          first(block * block_samples), count(smaller(u32{block_samples}, job.samples - first)) {}
};

template <class R> struct SumsBody {
    SumsJob job;

    LANERNG_INLINE static constexpr std::size_t shared_bytes(u32 /*threads*/) {
        return sizeof(BlockSamples<R>);
    }

    [[nodiscard]] LANERNG_INLINE u64 tasks() const {
        return u64{job.blocks()} * job.parts * block_threads;
    }

    template <class Block> LANERNG_INLINE void operator()(Block& block) const {
        BlockSamples<R>& samples = *block.template shared<BlockSamples<R>>();
        for (u32 at = block.index; at < job.blocks() * job.parts; at += block.count) {
            const BlockOfPart own(job, at / job.parts, at % job.parts);
            const auto value_at = [&](u32 i) {
                return job.weights == nullptr
                           ? R(own.values[i])
                           : weighted<R>(own.values[i], job.weights[own.first + i]);
            };
            for_each_below(block, own.count, [&](u32 i) {
                const R y = value_at(i);
                samples.y[i] =
                    (job.sides == 2 ? pair_average(y, value_at(job.samples + i)) : y).value;
            });
            samples.summarise(block, own.count,
                              job.partials == nullptr ? nullptr : job.partials + at * partial_sums,
                              [&](const BlockSum& sum) { job.sums[at] = sum; });
            for_each_below(block, job.joint == nullptr ? 0 : own.count, [&](u32 i) {
                own.values[i] = (deviation<R>(samples.y[i], samples.y[0]) - samples.mean).value;
            });
        }
    }
};

/// A thread for each part of each block, or after that for each pair of parts.
template <class R> struct JointBody : SeparateTasks<JointBody<R>> {
    SumsJob job;
    bool is_for_pairs;

    [[nodiscard]] LANERNG_INLINE u32 each() const { return is_for_pairs ? job.pairs() : job.parts; }
    [[nodiscard]] LANERNG_INLINE u64 tasks() const { return u64{job.blocks()} * each(); }

    LANERNG_INLINE void run(u64 task) const {
        const auto block = static_cast<u32>(task / each());
        const auto at = static_cast<u32>(task % each());
        double* const sizes = job.joint + u64{block} * job.joint_cells();
        double* const lengths = sizes + job.parts + job.pairs();
        if (!is_for_pairs) {
            const BlockOfPart own(job, block, at);
            const Two<R> found = scale_deviations<R>(own.values, own.count);
            lengths[at] = found.first.value;
            sizes[at] = found.second.value;
            return;
        }
        u32 a = 1;
        u32 b = at;
        while (b >= a) {
            b -= a++;
        }
        const BlockOfPart own(job, block, a);
        sizes[job.parts + at] = correlation_of<R>(own.values, BlockOfPart(job, block, b).values,
                                                  own.count, R(lengths[a]) * lengths[b])
                                    .value;
    }
};

} // namespace lanerng::detail
