// The kernels of permutations, and of choices from rows of chances.
#pragma once

#include "cuda/jobs.hpp"

#include <lanerng/distributions/detail/categorical.hpp>
#include <lanerng/distributions/detail/rare.hpp>

namespace lanerng::detail {

LANERNG_INLINE void store_index(void* out, bool is_narrow, u64 at, u64 value) {
    if (is_narrow) {
        static_cast<u32*>(out)[at] = static_cast<u32>(value);
    } else {
        static_cast<u64*>(out)[at] = value;
    }
}

template <class R> struct PermuteBody : SeparateTasks<PermuteBody<R>> {
    PermuteJob job;

    [[nodiscard]] LANERNG_INLINE u64 tasks() const { return job.count; }

    LANERNG_INLINE void run(u64 i) const {
        u64 index = job.list.data == nullptr ? job.first + i * job.step : job.list.bits_at(i);
        index += job.wraps && index >> 63 != 0 ? job.order.size : 0;
        if (index >= job.order.size) {
            job.report->fail(i);
        } else if (job.out != nullptr) {
            store_index(job.out, job.is_narrow, i,
                        job.is_inverse ? job.order.at<true, R>(index)
                                       : job.order.at<false, R>(index));
        }
    }
};

/// In the stages that read a long row, neighbouring threads have neighbouring partial sums.
template <class R> struct ChoiceBody : SeparateTasks<ChoiceBody<R>> {
    using Stage = ChoiceJob::Stage;

    ChoiceJob job;

    [[nodiscard]] LANERNG_INLINE u64 tasks() const {
        return job.stage == Stage::choices ? job.count
               : is_for_rows()             ? job.rows
               : is_for_blocks()           ? job.rows * job.blocks
                                           : job.rows * job.blocks * categorical::partials;
    }

    LANERNG_INLINE void run(u64 task) const {
        if (job.stage == Stage::choices) {
            choose(task);
        } else if (is_for_rows()) {
            join_blocks(task);
        } else if (is_for_blocks()) {
            join_lanes(task);
        } else {
            read_lane(task);
        }
    }

private:
    [[nodiscard]] LANERNG_INLINE bool is_for_rows() const {
        return job.stage == Stage::row_tops || job.stage == Stage::totals;
    }

    [[nodiscard]] LANERNG_INLINE bool is_for_blocks() const {
        return job.stage == Stage::block_tops || job.stage == Stage::block_sums;
    }

    [[nodiscard]] LANERNG_INLINE R chance(u64 row, u64 j) const {
        return job.chances.real_at<R>((job.first_row + row) * job.length + j);
    }

    LANERNG_INLINE void read_lane(u64 task) const {
        using namespace categorical;
        const u64 row = task / partials / job.blocks;
        const u64 first = (task / partials - row * job.blocks) * block;
        const bool wants_top = job.stage == Stage::lane_tops;
        R found = wants_top ? no_chance(job.are_logits) : 0;
        LANERNG_DO_NOT_UNROLL
        for (u64 j = first + task % partials; j < smaller<u64>(job.length, first + block);
             j += partials) {
            const R x = chance(row, j);
            found = wants_top ? highest(found, x, job.are_logits)
                              : found + weight(x, R(job.tops[row]), job.are_logits);
        }
        job.partials[task] = found.value;
    }

    LANERNG_INLINE static R highest_of(const double* list, u64 count) {
        R top = *list;
        LANERNG_DO_NOT_UNROLL
        for (u64 k = 1; k < count; ++k) {
            top = max(top, list[k]);
        }
        return top;
    }

    LANERNG_INLINE void join_lanes(u64 task) const {
        using namespace categorical;
        const auto& own = reinterpret_cast<const double(*)[partials]>(job.partials)[task];
        job.totals[task] =
            (job.stage == Stage::block_tops ? highest_of(own, partials) : block_sum<R>(own)).value;
    }

    LANERNG_INLINE void join_blocks(u64 row) const {
        double* const totals = job.totals + row * job.blocks;
        if (job.stage == Stage::row_tops) {
            job.tops[row] = highest_of(totals, job.blocks).value;
            return;
        }
        R total = 0.0;
        for (u64 k = 0; k < job.blocks; ++k) {
            total = total + totals[k];
            totals[k] = total.value;
        }
    }

    LANERNG_INLINE void choose(u64 i) const {
        using namespace categorical;
        const u64 row = job.rows == 1 ? 0 : i;
        const double* const drawn =
            job.uniforms + (job.each == 1 ? i : i + i / job.columns * job.columns);
        const R u = job.each == 1 ? R(*drawn) : refined(R(*drawn), R(drawn[job.columns]));
        As<u64, R> place = 0;
        bool is_good = false;
        if (job.length <= most_short) {
            double cells[most_short];
            LANERNG_DO_NOT_UNROLL
            for (u64 j = 0; j < job.length; ++j) {
                cells[j] = chance(row, j).value;
            }
            is_good = place_in_short_rows(u, cells, 1, job.length, job.are_logits, place);
        } else if (const R top = job.tops[row]; can_choose(top, job.are_logits)) {
            is_good = true;
            place = place_in_blocks(u, job.totals + row * job.blocks, job.length,
                                    [&](std::size_t j) LANERNG_INLINE_LAMBDA {
                                        return weight(chance(row, j), top, job.are_logits).value;
                                    });
        }
        is_good ? store_index(job.out, job.is_narrow, i, place.value)
                : job.report->fail(job.first_row + row);
    }
};

} // namespace lanerng::detail
