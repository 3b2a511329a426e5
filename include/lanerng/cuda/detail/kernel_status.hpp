// How a kernel, which cannot throw, tells the host of a failure.
#pragma once

#include <lanerng/cuda/detail/gpu.hpp>
#include <lanerng/detail/base/seeding.hpp>
#include <lanerng/distributions/detail/proposal.hpp>

namespace lanerng::detail {

struct KernelTag;

/// What a draw that has failed gives.
template <class T> LANERNG_INLINE T failed_value() {
    return std::floating_point<T> ? static_cast<T>(__builtin_nan("")) : T{0};
}

/// The first thing to go wrong in a kernel. Strings are copied, as the host cannot read a device's.
struct KernelStatus {
    enum Code : u32 {
        fine,
        exhausted,
        bad_child,
        bad_parameter,
        bad_value,
        bad_density,
        never_accepted,
        bad_id,
        bad_step,
        shared_parent,
        repeated_launch
    };

    u32 code;
    u32 distribution; ///< Its place in the catalogue, or for bad_child the child's level.
    OutputType type;
    Fault fault;
    UserAttempt attempt;
    char parameter[32];
    char allowed[128];
    u32 is_parent_drawn; ///< Whether a thread has drawn from KernelSource::parent() itself.

    /// Where some threads have started to draw: 48 bits of a hash, and 16 of the launch's number.
    unsigned long long starts[256];

    /// The first few threads of each launch call this before their first draw.
    template <class Holder> LANERNG_INLINE void note_start([[maybe_unused]] const Holder& engine) {
#ifdef __CUDA_ARCH__
        if ((blockIdx.x | blockIdx.y | blockIdx.z | threadIdx.x / 32 | threadIdx.y | threadIdx.z) ==
            0) {
            compare_start(engine);
        }
#endif
    }

    /// Whether this is the first report.
    LANERNG_INLINE bool claim(Code failure) { return set_first(code, failure); }

    /// Sets a word that is still 0, and says whether it was.
    LANERNG_INLINE static bool set_first(u32& word, u32 value) {
#ifdef __CUDA_ARCH__
        return atomicCAS(&word, 0, value) == 0;
#else
        return word == 0 && (word = value) != 0;
#endif
    }

    LANERNG_HOST_DEVICE __attribute__((noinline)) void report(u32 index, OutputType output,
                                                              Fault bad) {
        if (claim(bad_parameter)) {
            distribution = index;
            type = output;
            fault = bad;
            copy_text(parameter, bad.parameter);
            copy_text(allowed, bad.allowed);
        }
    }

    LANERNG_INLINE void report(Code failure, OutputType output, const UserAttempt& bad) {
        if (claim(failure)) {
            type = output;
            attempt = bad;
        }
    }

    /// Throws what the CPU would have thrown.
    void throw_if_failed() const;

private:
#ifdef __CUDA_ARCH__
    template <class Holder> __device__ __noinline__ void compare_start(Holder engine) {
        u64 hash = 0;
        LANERNG_DO_NOT_UNROLL
        for (int i = 0; i < 3; ++i) {
            const auto u = engine.template next<Input::uniform64, Scalar<double, KernelTag>>();
            hash = SplitMix64{hash ^ to_bits(u).value}.next();
        }
        u64 launch = 0;
        asm("mov.u64 %0, %%gridid;" : "=l"(launch));
        const u64 own = hash >> 16 << 16 | (launch & 0xffff);
        const u64 changed = atomicExch(&starts[hash % 256], own) ^ own;
        if (changed != 0 && changed >> 16 == 0) {
            claim(repeated_launch);
        }
    }
#endif

    template <std::size_t N> LANERNG_INLINE static void copy_text(char (&to)[N], const char* from) {
        for (std::size_t i = 0; i + 1 < N && from[i] != '\0'; ++i) {
            to[i] = from[i];
        }
    }
};

/// A KernelStatus in device memory.
class StatusOnDevice {
public:
    explicit StatusOnDevice(Gpu& gpu);
    [[nodiscard]] KernelStatus* get() const { return static_cast<KernelStatus*>(memory_.get()); }

    /// Waits for the stream, and throws the first failure since the last check.
    void check();

    /// The same when the stream may be gone. It passes over any failure of CUDA itself.
    void check_at_last() const;

private:
    void clear();

    Gpu* gpu_;
    Gpu::Memory memory_;
};

} // namespace lanerng::detail
