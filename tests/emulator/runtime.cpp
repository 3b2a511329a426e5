// Stands in for the calls of CUDA's runtime on errors, devices, memory and streams. All work is
// done at once, so there is never anything to wait for.
#include "device.hpp"
#include "memory.hpp"

#include <string>
#include <utility>

using namespace emulator;

namespace {

constexpr int multiprocessors = 4;

cudaError_t succeed(cudaStream_t stream = nullptr) {
    return perform(stream, [] {});
}

template <class T> cudaError_t give(T* to, T value) {
    *to = value;
    return cudaSuccess;
}

cudaError_t allocate(void** to, std::size_t size, Kind kind, cudaStream_t stream = nullptr) {
    return call(stream, [&] {
        const auto device = kind == Kind::device ? device_in_use() : any_device;
        // NOLINTNEXTLINE(performance-no-int-to-ptr): a device's address is only a number here.
        *to = size == 0 ? nullptr : reinterpret_cast<void*>(memory.allocate(size, kind, device));
        return *to != nullptr || size == 0 ? cudaSuccess : cudaErrorMemoryAllocation;
    });
}

void require_own(const void* pointer, const char* misuse) {
    const Allocation* const found = memory.find(reinterpret_cast<u64>(pointer), 1);
    if (found != nullptr && found->device != any_device && found->device != device_in_use()) {
        report(misuse);
    }
}

/// Where the host can reach that range, or null if it runs outside a device allocation.
void* on_host(const void* pointer, std::size_t size) {
    const auto address = reinterpret_cast<u64>(pointer);
    return (address & device_tag) == 0 ? const_cast<void*>(pointer)
                                       : memory.bytes_at(address, size);
}

} // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the names are in our style.

cudaError_t cudaGetLastError() { return std::exchange(last_error, device().broken); }
cudaError_t cudaPeekAtLastError() { return last_error; }

const char* cudaGetErrorName(cudaError_t error) {
    thread_local std::string name;
    name = "cudaError " + std::to_string(error);
    return name.c_str();
}

const char* cudaGetErrorString(cudaError_t error) {
    return error == cudaSuccess                 ? "no error"
           : error == cudaErrorMemoryAllocation ? "out of memory"
                                                : "an error on the emulated device";
}

cudaError_t cudaDriverGetVersion(int* version) { return give(version, CUDART_VERSION); }
cudaError_t cudaDeviceSynchronize() { return succeed(); }

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int /*index*/) {
    *properties = {};
    std::snprintf(properties->name, sizeof properties->name, "PTX emulator");
    properties->major = 9;
    properties->totalGlobalMem = device_bytes;
    properties->multiProcessorCount = multiprocessors;
    return cudaSuccess;
}

cudaError_t cudaDeviceGetAttribute(int* value, cudaDeviceAttr which, int /*index*/) {
    return call(nullptr, [&] {
        return which == cudaDevAttrMemoryPoolsSupported ? give(value, 1) : cudaErrorInvalidValue;
    });
}

cudaError_t cudaMalloc(void** to, size_t size) { return allocate(to, size, Kind::device); }
cudaError_t cudaMallocHost(void** to, size_t size) { return allocate(to, size, Kind::pinned); }

cudaError_t cudaMemPoolCreate(cudaMemPool_t* pool, const cudaMemPoolProps* /*properties*/) {
    return give(pool, reinterpret_cast<cudaMemPool_t>(&device()));
}
cudaError_t cudaMemPoolSetAttribute(cudaMemPool_t /*pool*/, cudaMemPoolAttr /*which*/,
                                    void* /*value*/) {
    return succeed();
}
cudaError_t cudaMallocFromPoolAsync(void** to, size_t size, cudaMemPool_t /*pool*/,
                                    cudaStream_t stream) {
    return allocate(to, size, Kind::device, stream);
}

cudaError_t cudaMallocManaged(void** to, size_t size, unsigned /*flags*/) {
    return allocate(to, size, Kind::managed);
}

cudaError_t cudaFreeAsync(void* pointer, cudaStream_t stream) {
    return call(stream, [&] {
        require_own(pointer, "memory is freed on another device, whose work may not be over");
        return pointer == nullptr || memory.release(reinterpret_cast<u64>(pointer))
                   ? cudaSuccess
                   : cudaErrorInvalidValue;
    });
}
cudaError_t cudaFree(void* pointer) { return cudaFreeAsync(pointer, nullptr); }
cudaError_t cudaFreeHost(void* pointer) { return cudaFree(pointer); }

cudaError_t cudaMemcpyAsync(void* to, const void* from, size_t size, cudaMemcpyKind /*kind*/,
                            cudaStream_t stream) {
    return call(stream, [&] {
        require_own(to, "memory is written on another device's stream");
        require_own(from, "memory is read on another device's stream");
        void* const target = on_host(to, size);
        const void* const source = on_host(from, size);
        if (target == nullptr || source == nullptr) {
            return size == 0 ? cudaSuccess : cudaErrorInvalidValue;
        }
        std::memmove(target, source, size);
        return cudaSuccess;
    });
}

cudaError_t cudaMemcpy(void* to, const void* from, size_t size, cudaMemcpyKind kind) {
    return cudaMemcpyAsync(to, from, size, kind, nullptr);
}

cudaError_t cudaMemsetAsync(void* to, int byte, size_t size, cudaStream_t stream) {
    return cudaMemcpyAsync(to, std::string(size, static_cast<char>(byte)).data(), size,
                           cudaMemcpyDefault, stream);
}

cudaError_t cudaMemset(void* to, int byte, size_t size) {
    return cudaMemsetAsync(to, byte, size, nullptr);
}

cudaError_t cudaPointerGetAttributes(cudaPointerAttributes* attributes, const void* pointer) {
    return perform(nullptr, [&] {
        *attributes = {};
        if (const Allocation* found = memory.find(reinterpret_cast<u64>(pointer), 1)) {
            attributes->type = found->kind == Kind::device   ? cudaMemoryTypeDevice
                               : found->kind == Kind::pinned ? cudaMemoryTypeHost
                                                             : cudaMemoryTypeManaged;
            attributes->device = found->device;
            const bool is_reached = found->device == any_device || found->device == device_in_use();
            attributes->devicePointer = is_reached ? const_cast<void*>(pointer) : nullptr;
        }
    });
}

/// No stream's address is used twice, so a destroyed one is always noticed.
cudaError_t cudaStreamCreateWithFlags(cudaStream_t* stream, unsigned /*flags*/) {
    return perform(nullptr, [&] {
        *stream = reinterpret_cast<cudaStream_t>(new char);
        device().streams[*stream] = {device_in_use()};
    });
}
cudaError_t cudaStreamCreate(cudaStream_t* stream) { return cudaStreamCreateWithFlags(stream, 0); }
cudaError_t cudaStreamSynchronize(cudaStream_t stream) { return succeed(stream); }

cudaError_t cudaStreamDestroy(cudaStream_t stream) {
    return perform(stream, [&] { device().streams.erase(stream); });
}

cudaError_t cudaStreamBeginCapture(cudaStream_t stream, cudaStreamCaptureMode /*mode*/) {
    return perform(stream, [&] { device().streams[stream].is_captured = true; });
}

cudaError_t cudaStreamEndCapture(cudaStream_t stream, cudaGraph_t* graph) {
    *graph = nullptr;
    return perform(stream, [&] { device().streams[stream].is_captured = false; });
}

cudaError_t cudaStreamIsCapturing(cudaStream_t stream, cudaStreamCaptureStatus* status) {
    return perform(stream, [&] {
        *status = device().streams[stream].is_captured ? cudaStreamCaptureStatusActive
                                                       : cudaStreamCaptureStatusNone;
    });
}

cudaError_t cudaThreadExchangeStreamCaptureMode(cudaStreamCaptureMode* /*mode*/) {
    return cudaSuccess;
}
cudaError_t cudaGraphDestroy(cudaGraph_t /*graph*/) { return cudaSuccess; }

cudaError_t cudaEventCreateWithFlags(cudaEvent_t* event, unsigned /*flags*/) {
    return perform(nullptr, [&] { *event = reinterpret_cast<cudaEvent_t>(&device()); });
}
cudaError_t cudaEventDestroy(cudaEvent_t /*event*/) { return succeed(); }
cudaError_t cudaEventRecord(cudaEvent_t /*event*/, cudaStream_t stream) { return succeed(stream); }
cudaError_t cudaEventSynchronize(cudaEvent_t /*event*/) { return succeed(); }

// NOLINTEND(readability-inconsistent-declaration-parameter-name)
