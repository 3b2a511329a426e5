// The state of the emulated device, which the stand-ins for CUDA's runtime share.
#pragma once

#include <cuda_runtime_api.h>

#include <cstdio>
#include <cstdlib>
#include <map>
#include <mutex>

namespace emulator {

struct Device {
    std::recursive_mutex mutex;
    /// The streams that exist, and whether each is being captured.
    std::map<cudaStream_t, bool> streams{
        {nullptr, false}, {cudaStreamLegacy, false}, {cudaStreamPerThread, false}};
    cudaError_t broken = cudaSuccess; ///< As on a GPU, a kernel's fault fails every later call.
};

/// Never destroyed, because static objects call the runtime at exit.
inline Device& device() {
    static auto& only = *new Device;
    return only;
}

inline thread_local cudaError_t last_error = cudaSuccess;

/// Runs one call of the runtime on a stream, and keeps its error.
template <class Work> cudaError_t call(cudaStream_t stream, Work work) {
    const std::scoped_lock lock(device().mutex);
    if (!device().streams.contains(stream)) {
        std::fputs("emulator: a destroyed stream is used\n", stderr);
        std::abort();
    }
    const cudaError_t status = device().broken != cudaSuccess ? device().broken : work();
    last_error = status != cudaSuccess ? status : last_error;
    return status;
}

/// The same for work that cannot fail.
template <class Work> cudaError_t perform(cudaStream_t stream, Work work) {
    return call(stream, [&] {
        work();
        return cudaSuccess;
    });
}

} // namespace emulator
