// The state of the emulated devices, which the stand-ins for CUDA's runtime share.
#pragma once

#include "memory.hpp"

#include <cuda_runtime_api.h>

#include <cstdio>
#include <cstdlib>
#include <map>
#include <mutex>

namespace emulator {

/// There are two devices, unless LANERNG_EMULATOR_DEVICES is 1.
int device_count();

struct StreamState {
    int device = any_device; ///< A default stream is that of whichever device is current.
    bool is_captured = false;
};

struct Device {
    std::recursive_mutex mutex;
    std::map<cudaStream_t, StreamState> streams{
        {nullptr, {}}, {cudaStreamLegacy, {}}, {cudaStreamPerThread, {}}};
    cudaError_t broken = cudaSuccess; ///< As on a GPU, a kernel's fault fails every later call.
};

/// Never destroyed, because static objects call the runtime at exit.
inline Device& device() {
    static auto& only = *new Device;
    return only;
}

inline thread_local cudaError_t last_error = cudaSuccess;

/// Ends the program, for a misuse that a GPU might let pass.
[[noreturn]] inline void report(const char* misuse) {
    std::fprintf(stderr, "emulator: %s\n", misuse);
    std::abort();
}

/// The thread's current device. As on a GPU, this makes a context if the thread has none. If
/// LANERNG_EMULATOR_NEEDS names a device, then a context on the other is reported.
int device_in_use();

/// Runs one call of the runtime on a stream, and keeps its error.
template <class Work> cudaError_t call(cudaStream_t stream, Work work) {
    const std::scoped_lock lock(device().mutex);
    if (!device().streams.contains(stream)) {
        report("a destroyed stream is used");
    }
    const int current = device_in_use();
    if (const int owner = device().streams[stream].device;
        owner != any_device && owner != current) {
        report("a stream is used on another device");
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
