#pragma once

#include "cuda/jobs.hpp"

namespace lanerng::detail {

/// A thread makes one coordinate of a vector. Its neighbours store the next values.
template <class S, class R> struct VectorBody : SeparateTasks<VectorBody<S, R>> {
    S sampler;
    VectorJob job;

    VectorBody(const S& own, const VectorJob& vectors) : sampler(own), job(vectors) {}

    [[nodiscard]] LANERNG_INLINE u64 tasks() const { return job.values; }

    LANERNG_INLINE void run(u64 at) const {
        using T = typename S::Value;
        const u64 i = at / job.columns % sampler.length();
        R x[1];
        sampler.coordinates(i, job.z + (at - i * job.columns), job.columns, x);
        static_cast<T*>(job.out)[at] = to_real<T>(x[0]).value;
    }
};

} // namespace lanerng::detail
