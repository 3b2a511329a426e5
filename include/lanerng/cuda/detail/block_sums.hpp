// The statistics of a block of samples, summed on a device in the CPU's order.
#pragma once

#include <lanerng/cuda/detail/body.hpp>
#include <lanerng/integration/detail/arithmetic.hpp>

namespace lanerng::detail {

/// It lies in shared memory. R is one lane of double.
template <class R> struct BlockSamples {
    double y[block_samples];
    double partial[partial_sums];
    double mean; ///< Less the first sample.
    double scale;
    double spread;

    /// One thread calls finish(the BlockSum). `partials` may be null, or else gets the partial sums
    /// of the deviations.
    template <class Block, class Finish>
    LANERNG_INLINE void summarise(Block& block, u32 count, double* partials, Finish finish) {
        const auto square = [&](R x) { return scaled_square<R>(x, y[0], mean, scale); };
        reduce(
            block, count, [&](R x) { return deviation<R>(x, y[0]); },
            [&](R sum) {
                mean = (sum / static_cast<double>(count)).value;
                scale = 1;
                for (u32 lane = 0; partials != nullptr && lane < partial_sums; ++lane) {
                    partials[lane] = partial[lane];
                }
            });
        reduce(block, count, square, [&](R sum) { scale = scale_for(sum.value); });
        reduce(block, count, square, [&](R sum) {
            spread = (sqrt(sum) / scale).value;
            scale = inverse_spread<R>(spread).value;
        });
        reduce(
            block, count, [&](R x) { return scaled_fourth<R>(x, y[0], mean, scale); },
            [&](R sum) {
                finish(BlockSum{y[0], mean, spread, sum.value, count});
            });
    }

private:
    /// Sums term(y) over the block, and has one thread call finish(sum).
    template <class Block, class Term, class Finish>
    LANERNG_INLINE void reduce(Block& block, u32 count, Term term, Finish finish) {
        for_each_below(block, partial_sums, [&](u32 lane) {
            R sum = 0.0;
            for (u32 i = lane; i < count; i += partial_sums) {
                sum = sum + term(R(y[i]));
            }
            partial[lane] = sum.value;
        });
        for_each_below(block, 1, [&](u32 /*first*/) { finish(total<R>(partial)); });
    }
};

} // namespace lanerng::detail
