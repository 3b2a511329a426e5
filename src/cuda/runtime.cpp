#include "runtime.hpp"

#include <map>
#include <mutex>

namespace lanerng {
namespace {

/// A deleter that runs release(memory) on that device. It cannot throw, and what makes it fail also
/// fails the next call, which reports it.
template <class Release> auto on_device(int device, Release release) {
    return [=](void* memory) {
        try {
            const detail::Gpu::InUse used = detail::use_gpu(device);
            release(memory);
        } catch (const cuda::Error&) { // NOLINT(bugprone-empty-catch)
        }
    };
}

bool is_launch_error(int status) {
    switch (status) {
    case cudaErrorInvalidConfiguration:
    case cudaErrorInvalidValue:
    case cudaErrorInvalidDeviceFunction:
    case cudaErrorInvalidResourceHandle:
    case cudaErrorInvalidKernelImage:
    case cudaErrorInvalidPtx:
    case cudaErrorInvalidClusterSize:
    case cudaErrorUnsupportedPtxVersion:
    case cudaErrorJitCompilerNotFound:
    case cudaErrorJitCompilationDisabled:
    case cudaErrorNoKernelImageForDevice:
    case cudaErrorLaunchOutOfResources:
    case cudaErrorCooperativeLaunchTooLarge:
        return true;
    default:
        return false;
    }
}

/// The current device's pool of scratch memory, or null on the virtual GPUs that have no pools.
/// CUDA's default pool would unmap its memory at each wait, and map it again for the next fill.
cudaMemPool_t scratch_pool() {
    static std::mutex mutex;
    static std::map<int, cudaMemPool_t> pools;
    const int device = detail::current_gpu();
    const std::scoped_lock lock(mutex);
    if (!pools.contains(device)) {
        int has_pools = 0;
        detail::check_cuda(
            cudaDeviceGetAttribute(&has_pools, cudaDevAttrMemoryPoolsSupported, device),
            "asking about the device");
        cudaMemPool_t pool = nullptr;
        if (has_pools != 0) {
            cudaMemPoolProps properties{};
            properties.allocType = cudaMemAllocationTypePinned;
            properties.location.type = cudaMemLocationTypeDevice;
            properties.location.id = device;
            std::uint64_t kept_bytes = 640 << 20; // Twice what most jobs take.
            detail::check_cuda(cudaMemPoolCreate(&pool, &properties), "making a memory pool");
            detail::check_cuda(
                cudaMemPoolSetAttribute(pool, cudaMemPoolAttrReleaseThreshold, &kept_bytes),
                "making a memory pool");
        }
        pools[device] = pool;
    }
    return pools[device];
}

} // namespace

void detail::check_cuda(int status, const char* doing) {
    const auto error = static_cast<cudaError_t>(status);
    if (error == cudaSuccess) {
        return;
    }
    // Clears the error, so that the caller's next check does not find it again.
    static_cast<void>(cudaGetLastError());
    std::string cause = cudaGetErrorString(error);
    int driver = 0;
    if (error == cudaErrorStubLibrary ||
        (error == cudaErrorInsufficientDriver && cudaDriverGetVersion(&driver) == cudaSuccess &&
         driver == 0)) {
        cause = "no NVIDIA driver is installed";
    } else if (error == cudaErrorNoKernelImageForDevice) {
        cause = "this build has no code for this GPU; see CMAKE_CUDA_ARCHITECTURES";
    }
    throw cuda::Error("CUDA: " + cause + " (" + cudaGetErrorName(error) + ", " + doing + ")");
}

std::vector<cuda::DeviceInfo> cuda::devices() {
    std::vector<DeviceInfo> list;
    for (int i = 0, count = detail::device_count(); i < count; ++i) {
        cudaDeviceProp device{};
        detail::check_cuda(cudaGetDeviceProperties(&device, i), "asking about a device");
        list.push_back({device.name, 10 * device.major + device.minor, device.totalGlobalMem});
    }
    return list;
}

namespace detail {

std::unique_ptr<Gpu> open_gpu(cuda::Stream stream, bool is_kept) {
    return std::make_unique<CudaGpu>(stream, is_kept);
}

int take_library_error() { return cudaGetLastError(); }

void check_launch(TakeError take_callers_error) {
    for (const int status : {take_callers_error(), take_library_error()}) {
        // CUDA gives this one status for some failed launches, and for bad arguments to any call.
        check_cuda(is_launch_error(status) ? status : cudaSuccess,
                   status == cudaErrorInvalidValue
                       ? "launching your kernel, or in another call of yours since the last check"
                       : "launching your kernel");
    }
}

CudaGpu::CudaGpu(cudaStream_t stream, bool is_kept) : Gpu(stream, is_kept), device_(current_gpu()) {
    CudaGpu::refuse_capture();
    make_context_current();
}

void CudaGpu::refuse_capture() {
    cudaStreamCaptureStatus capture = cudaStreamCaptureStatusNone;
    check_cuda(cudaStreamIsCapturing(stream(), &capture), "asking about the stream");
    if (capture != cudaStreamCaptureStatusNone) {
        throw_under_capture();
    }
}

void CudaGpu::plan(const Request& request, const DrawTraits& draws, GpuPlan& plan) {
    (is_narrow(request.type) ? Planners<1>::plan_any : Planners<0>::plan_any)(request, draws, plan);
}

void CudaGpu::require_device_memory(const void* pointer, bool is_input) {
    make_context_current();
    cudaPointerAttributes attributes{};
    check_cuda(cudaPointerGetAttributes(&attributes, pointer), "asking about the buffer");
    if (attributes.devicePointer != nullptr) {
        return;
    }
    if (attributes.type == cudaMemoryTypeDevice) {
        throw std::invalid_argument(std::string("CUDA: ") + (is_input ? "an input" : "the output") +
                                    " is on GPU " + std::to_string(attributes.device) +
                                    ", and the call runs on GPU " + std::to_string(device_));
    }
    throw std::invalid_argument(
        is_input
            ? "CUDA: an input must be in memory that this device can read"
            : "cuda::fill needs memory that this device can write; for host memory use fill_host");
}

Gpu::Memory CudaGpu::allocate_from_pool(std::size_t bytes, cudaStream_t last_user) {
    auto* const pool = scratch_pool();
    if (pool == nullptr) {
        return allocate_lasting(bytes);
    }
    void* memory = nullptr;
    check_cuda(cudaMallocFromPoolAsync(&memory, bytes, pool, stream()), "allocating device memory");
    return {memory,
            on_device(device_, [last_user](void* each) { cudaFreeAsync(each, last_user); })};
}

Gpu::Memory CudaGpu::allocate(std::size_t bytes) { return allocate_from_pool(bytes, stream()); }

Gpu::Memory CudaGpu::allocate_idle(std::size_t bytes) {
    return allocate_from_pool(bytes, cudaStreamPerThread);
}

Gpu::Memory CudaGpu::allocate_lasting(std::size_t bytes) {
    void* memory = nullptr;
    check_cuda(cudaMalloc(&memory, bytes), "allocating device memory");
    return {memory, on_device(device_, [](void* each) {
                cudaDeviceSynchronize();
                cudaFree(each);
            })};
}

Gpu::Memory CudaGpu::allocate_pinned(std::size_t bytes) {
    void* memory = nullptr;
    check_cuda(cudaMallocHost(&memory, bytes), "allocating pinned memory");
    return {memory, on_device(device_, [](void* each) {
                cudaDeviceSynchronize(); // After an error, a copy may still be on its way.
                cudaFreeHost(each);
            })};
}

void CudaGpu::clear(void* to, std::size_t bytes) {
    check_cuda(cudaMemsetAsync(to, 0, bytes, stream()), "clearing memory");
}

void CudaGpu::read_at_last(void* to, const void* from, std::size_t bytes) {
    check_cuda(cudaDeviceSynchronize(), "running kernels");
    check_cuda(cudaMemcpy(to, from, bytes, cudaMemcpyDefault), "copying");
}

void CudaGpu::copy(void* to, const void* from, std::size_t bytes) {
    check_cuda(cudaMemcpyAsync(to, from, bytes, cudaMemcpyDefault, stream()), "copying");
}

void CudaGpu::mark(unsigned slot) {
    if (!events_[slot]) {
        cudaEvent_t event = nullptr;
        check_cuda(cudaEventCreateWithFlags(&event, cudaEventDisableTiming), "making an event");
        events_[slot] = {event, cudaEventDestroy};
    }
    check_cuda(cudaEventRecord(events_[slot].get(), stream()), "recording an event");
}

void CudaGpu::wait_for(unsigned slot) {
    check_cuda(cudaEventSynchronize(events_[slot].get()), "running kernels");
}

void CudaGpu::wait() { check_cuda(cudaStreamSynchronize(stream()), "running kernels"); }

} // namespace detail
} // namespace lanerng
