// A kernel's body is a function of a block of threads, so that the tests can run it on the host. It
// has tasks(), shared_bytes(threads), and a call operator that takes a Block.
//
// A Block has index, count and threads; shared<T>(); each(f), which calls f(thread) for every
// thread and then waits for all; each_alone(f), which does not wait; and Local<T>, which keeps a T
// for each thread between calls.
#pragma once

#include <lanerng/distributions/detail/sampler.hpp>

/// For code that many kernels share, which is then compiled once.
#define LANERNG_OUT_OF_LINE LANERNG_HOST_DEVICE __attribute__((noinline))

namespace lanerng::detail {

inline constexpr u32 block_threads = 128;

/// The base of a Body whose tasks do not depend on one another. It has run(task).
template <class Body> struct SeparateTasks {
    LANERNG_INLINE static constexpr std::size_t shared_bytes(u32 /*threads*/) { return 0; }

    template <class Block> LANERNG_INLINE void operator()(Block& block) const {
        const Body& body = static_cast<const Body&>(*this);
        block.each_alone([&](u32 thread) {
            const u64 stride = u64{block.count} * block.threads;
            LANERNG_DO_NOT_UNROLL
            for (u64 task = u64{block.index} * block.threads + thread; task < body.tasks();
                 task += stride) {
                body.run(task);
            }
        });
    }
};

/// Shares visit(i), for each i below `count`, among the block's threads, and then waits for all.
template <class Block, class Visit>
LANERNG_INLINE void for_each_below(Block& block, u32 count, Visit visit) {
    block.each([&](u32 thread) {
        LANERNG_DO_NOT_UNROLL
        for (u32 i = thread; i < count; i += block.threads) {
            visit(i);
        }
    });
}

LANERNG_INLINE u32 count_ones(u64 bits) {
#ifdef __CUDA_ARCH__
    return static_cast<u32>(__popcll(bits));
#else
    return static_cast<u32>(__builtin_popcountll(bits));
#endif
}

/// The values that a thread stores with one instruction.
template <class T, u32 Count> struct alignas(Count * sizeof(T)) Chunk {
    static constexpr u32 size = Count;
    T values[Count];

    /// How many of the chunks of `count` values at `out` can be stored whole.
    static u32 whole_in(const void* out, u32 count) {
        return reinterpret_cast<std::uintptr_t>(out) % sizeof(Chunk) == 0 ? count / Count : 0;
    }

    /// Stores chunk `index` of those values, or as much of it as they hold.
    LANERNG_INLINE void store(void* out, u32 index, u32 whole, u32 count) const {
        if (Count == 1 || index < whole) {
            static_cast<Chunk*>(out)[index] = *this;
        } else {
            LANERNG_UNROLL
            for (u32 i = 0; i < Count; ++i) {
                if (index * Count + i < count) {
                    static_cast<T*>(out)[index * Count + i] = values[i];
                }
            }
        }
    }
};

/// Runs one attempt on S::takes inputs, and writes its values even if it is rejected.
template <class S, class V>
LANERNG_INLINE bool write_attempt(const S& sampler, const V* inputs, typename S::Value* out) {
    const auto result = attempt(sampler, inputs);
    if constexpr (S::gives == 2) {
        out[0] = sampler.scale(result.value.first).value;
        out[1] = sampler.scale(result.value.second).value;
    } else {
        out[0] = result.value.value;
    }
    return !S::rejects || result.accepted;
}

template <class R, class S, class Holder>
LANERNG_INLINE bool write_next_attempt(Holder& engine, const S& sampler, typename S::Value* out) {
    InputOf<S, R> u[S::takes];
    LANERNG_UNROLL
    for (auto& each : u) {
        each = engine.template next<S::input, R>();
    }
    return write_attempt(sampler, u, out);
}

} // namespace lanerng::detail
