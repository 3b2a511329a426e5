#pragma once

#include "jobs.hpp"

namespace lanerng::detail {

/// A thread makes one coordinate of a vector. Its neighbours store the next values.
template <class S, class R> struct VectorBody {
    LANERNG_INLINE static constexpr std::size_t shared_bytes(u32 /*threads*/) { return 0; }

    S sampler;
    VectorJob job;

    [[nodiscard]] LANERNG_INLINE u64 tasks() const { return job.values; }

    template <class Block> LANERNG_INLINE void operator()(Block& block) const {
        share_tasks(block, *this);
    }

    LANERNG_INLINE void run(u64 at) const {
        using T = typename S::Value;
        const u64 i = at / job.columns % sampler.length();
        R x[1];
        sampler.coordinates(i, job.z + (at - i * job.columns), job.columns, x);
        static_cast<T*>(job.out)[at] = to_real<T>(x[0]).value;
    }
};

} // namespace lanerng::detail
