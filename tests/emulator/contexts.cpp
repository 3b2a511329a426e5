// Stands in for the calls of CUDA's runtime and driver that choose a device.
#include "device.hpp"

#include <cuda.h>

#include <string>

using namespace emulator;

namespace {

constexpr int no_context = -1;

/// Plain data, since static objects call the runtime at exit.
struct Contexts {
    int devices[16] = {no_context};
    int depth = 0;

    int& top() { return devices[depth]; }
};

thread_local Contexts contexts;

/// A context's handle is the address of its device's number.
int handles[] = {0, 1};

void make_context(int index) {
    const char* const needed = std::getenv("LANERNG_EMULATOR_NEEDS");
    if (needed != nullptr && needed != std::to_string(index)) {
        report("a context is made on a device that the program does not need");
    }
}

CUresult get_device(CUdevice* found, int index) {
    *found = index;
    return index >= 0 && index < device_count() ? CUDA_SUCCESS : CUDA_ERROR_INVALID_DEVICE;
}

CUresult retain_context(CUcontext* context, CUdevice index) {
    make_context(index);
    *context = reinterpret_cast<CUcontext>(handles + index);
    return CUDA_SUCCESS;
}

CUresult get_context(CUcontext* context) {
    *context = contexts.top() == no_context ? nullptr
                                            : reinterpret_cast<CUcontext>(handles + contexts.top());
    return CUDA_SUCCESS;
}

CUresult push_context(CUcontext context) {
    ++contexts.depth;
    contexts.top() = *reinterpret_cast<const int*>(context);
    return CUDA_SUCCESS;
}

CUresult pop_context(CUcontext* context) {
    if (contexts.depth == 0) {
        report("a context is popped that was never pushed");
    }
    get_context(context);
    --contexts.depth;
    return CUDA_SUCCESS;
}

cudaError_t find_in_driver(const char* name, void** function) {
    const std::map<std::string, void*> all{
        {"cuDeviceGet", reinterpret_cast<void*>(get_device)},
        {"cuDevicePrimaryCtxRetain", reinterpret_cast<void*>(retain_context)},
        {"cuCtxGetCurrent", reinterpret_cast<void*>(get_context)},
        {"cuCtxPushCurrent", reinterpret_cast<void*>(push_context)},
        {"cuCtxPopCurrent", reinterpret_cast<void*>(pop_context)}};
    *function = all.at(name);
    return cudaSuccess;
}

} // namespace

int emulator::device_count() {
    const char* const count = std::getenv("LANERNG_EMULATOR_DEVICES");
    return count != nullptr && std::string(count) == "1" ? 1 : 2;
}

int emulator::device_in_use() {
    if (contexts.top() == no_context) {
        make_context(0);
        contexts.top() = 0;
    }
    return contexts.top();
}

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the names are in our style.

cudaError_t cudaGetDeviceCount(int* count) {
    *count = device_count();
    return cudaSuccess;
}

cudaError_t cudaGetDevice(int* index) {
    *index = contexts.top() == no_context ? 0 : contexts.top();
    return cudaSuccess;
}

cudaError_t cudaSetDevice(int index) {
    if (index < 0 || index >= device_count()) {
        return last_error = cudaErrorInvalidDevice;
    }
    make_context(index);
    contexts.top() = index;
    return cudaSuccess;
}

#if CUDART_VERSION >= 12050
cudaError_t cudaGetDriverEntryPointByVersion(const char* name, void** function,
                                             unsigned /*version*/, unsigned long long /*flags*/,
                                             cudaDriverEntryPointQueryResult* /*status*/) {
    return find_in_driver(name, function);
}
#else
cudaError_t cudaGetDriverEntryPoint(const char* name, void** function, unsigned long long /*flags*/,
                                    cudaDriverEntryPointQueryResult* /*status*/) {
    return find_in_driver(name, function);
}
#endif

// NOLINTEND(readability-inconsistent-declaration-parameter-name)
