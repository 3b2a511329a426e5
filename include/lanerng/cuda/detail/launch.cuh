// Runs a kernel body on a device.
#pragma once

#include <lanerng/cuda/detail/body.hpp>
#include <lanerng/cuda/detail/gpu.hpp>

#include <cuda_runtime.h>

namespace lanerng::detail {

struct DeviceBlock {
    u32 index;
    u32 count;
    static constexpr u32 threads = block_threads;

    /// A variable of which each thread has its own copy.
    template <class T> struct Local {
        T value;
        LANERNG_INLINE explicit Local(const DeviceBlock& /*block*/) {}
        LANERNG_INLINE T& operator[](u32 /*thread*/) { return value; }
    };

    void* memory;
    template <class T> LANERNG_INLINE T* shared() const { return static_cast<T*>(memory); }

    /// An atomic minimum, in shared memory.
    LANERNG_INLINE static void lower([[maybe_unused]] u32& least, [[maybe_unused]] u32 value) {
#ifdef __CUDA_ARCH__
        atomicMin(&least, value);
#endif
    }

    template <class F> LANERNG_INLINE void each_alone([[maybe_unused]] F f) const {
#ifdef __CUDA_ARCH__
        f(threadIdx.x);
#endif
    }
    template <class F> LANERNG_INLINE void each(F f) const {
        each_alone(f);
#ifdef __CUDA_ARCH__
        __syncthreads();
#endif
    }
};

template <class Body>
__global__ void __launch_bounds__(block_threads) run_body(const __grid_constant__ Body body) {
    __shared__ __align__(16) char memory[Body::shared_bytes(block_threads) + 16];
    DeviceBlock block{blockIdx.x, gridDim.x, memory};
    body(block);
}

struct CudaLauncher {
    template <class Body> static void launch(Gpu& gpu, Body body) {
        const auto blocks = static_cast<unsigned>(
            smaller<u64>(divide_up<u64>(body.tasks(), block_threads), 1 << 30));
        void* arguments[] = {&body};
        check_cuda(
            cudaLaunchKernel(run_body<Body>, blocks, block_threads, arguments, 0, gpu.stream()),
            "launching a kernel");
    }
};

} // namespace lanerng::detail
