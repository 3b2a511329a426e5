// Chooses a thread's device. cudaSetDevice would start the device that it went back to, which takes
// seconds and hundreds of megabytes there, so this uses the driver's stack of contexts.
#include "runtime.hpp"

#include <cuda.h>

#include <map>
#include <mutex>

namespace lanerng::detail {
namespace {

/// The runtime loads the driver, so that a program still starts without one.
template <class Function> Function* driver_function(const char* name) {
    void* found = nullptr;
#if CUDART_VERSION >= 12050
    check_cuda(cudaGetDriverEntryPointByVersion(name, &found, 12000, cudaEnableDefault, nullptr),
               "loading the driver");
#else
    check_cuda(cudaGetDriverEntryPoint(name, &found, cudaEnableDefault, nullptr),
               "loading the driver");
#endif
    check_cuda(found == nullptr ? cudaErrorInsufficientDriver : cudaSuccess, "loading the driver");
    return reinterpret_cast<Function*>(found);
}

/// The driver numbers these errors as the runtime does.
#define LANERNG_DRIVER(name) driver_function<decltype(name)>(#name)

bool has_context() {
    static const auto get_current = LANERNG_DRIVER(cuCtxGetCurrent);
    CUcontext context = nullptr;
    return get_current(&context) == CUDA_SUCCESS && context != nullptr;
}

/// The context that the runtime and other libraries use. It is kept until the program ends.
CUcontext primary_context(int index) {
    static std::mutex mutex;
    static auto& contexts = *new std::map<int, CUcontext>; // Static objects free memory at exit.
    const std::scoped_lock lock(mutex);
    CUcontext& context = contexts[index];
    if (context == nullptr) {
        CUdevice device = 0;
        check_cuda(LANERNG_DRIVER(cuDeviceGet)(&device, index), "choosing a device");
        check_cuda(LANERNG_DRIVER(cuDevicePrimaryCtxRetain)(&context, device),
                   "starting the device");
    }
    return context;
}

} // namespace

int device_count() {
    int count = 0;
    check_cuda(cudaGetDeviceCount(&count), "finding a device");
    check_cuda(count == 0 ? cudaErrorNoDevice : cudaSuccess, "finding a device");
    return count;
}

int current_gpu() {
    device_count();
    int device = 0;
    check_cuda(cudaGetDevice(&device), "finding a device");
    return device;
}

void make_context_current() {
    if (has_context()) {
        return;
    }
    // In any stricter mode, cudaFree would break a graph that another thread is capturing.
    cudaStreamCaptureMode mode = cudaStreamCaptureModeRelaxed;
    check_cuda(cudaThreadExchangeStreamCaptureMode(&mode), "starting the device");
    const cudaError_t status = cudaFree(nullptr);
    cudaThreadExchangeStreamCaptureMode(&mode);
    check_cuda(status, "starting the device");
}

Gpu::InUse use_gpu(int index) {
    if (index == current_gpu() && has_context()) {
        return nullptr;
    }
    static const auto push = LANERNG_DRIVER(cuCtxPushCurrent);
    static const auto pop = LANERNG_DRIVER(cuCtxPopCurrent);
    CUctx_st* const context = primary_context(index);
    check_cuda(push(context), "choosing a device");
    return {context, [](CUcontext own) { pop(&own); }};
}

} // namespace lanerng::detail
