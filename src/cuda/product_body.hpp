#pragma once

#include "jobs.hpp"

#include <lanerng/distributions/multivariate_normal.hpp>

namespace lanerng::detail {

/// A thread makes one coordinate of a multivariate normal. Its neighbours store the next values.
template <class R> struct ProductBody {
    LANERNG_INLINE static constexpr std::size_t shared_bytes(u32 /*threads*/) { return 0; }

    ProductJob job;

    [[nodiscard]] LANERNG_INLINE u64 tasks() const { return job.values; }

    template <class Block> LANERNG_INLINE void operator()(Block& block) const {
        share_tasks(block, *this);
    }

    LANERNG_INLINE void run(u64 at) const {
        const u64 i = at / job.columns % job.factor.entries;
        const R x = coordinate<R>(job.factor, i, job.z + (at - i * job.columns), job.columns);
        if (job.is_narrow) {
            static_cast<float*>(job.out)[at] = narrow(x).value;
        } else {
            static_cast<double*>(job.out)[at] = x.value;
        }
    }
};

} // namespace lanerng::detail
