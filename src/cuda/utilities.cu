// The kernels that belong to no distribution.
#include "shard.cuh"

#include <cub/device/device_scan.cuh>

namespace lanerng::detail {
namespace {

/// The value travels as a kernel argument, which neither waits nor needs pinned memory.
template <class T> struct PutBody {
    LANERNG_INLINE static constexpr std::size_t shared_bytes(u32 /*threads*/) { return 0; }
    T* to;
    T value;

    static u64 tasks() { return 1; }
    LANERNG_INLINE void operator()(DeviceBlock& /*block*/) const { *to = value; }
};

} // namespace

template struct DrawStore<CudaLauncher>;

void CudaGpu::put(void* to, u64 value, std::size_t bytes) {
    if (bytes == sizeof(u64)) {
        launch(stream_, PutBody<u64>{static_cast<u64*>(to), value});
    } else {
        launch(stream_, PutBody<u32>{static_cast<u32*>(to), static_cast<u32>(value)});
    }
}

void CudaGpu::scan(u64* values, std::size_t count) {
    set_last_error_aside();
    std::size_t bytes = 0;
    check_cuda(cub::DeviceScan::ExclusiveSum(nullptr, bytes, values, values, count, stream_),
               "sizing a scan");
    const Memory scratch = allocate(bytes);
    check_cuda(cub::DeviceScan::ExclusiveSum(scratch.get(), bytes, values, values, count, stream_),
               "scanning");
}

} // namespace lanerng::detail
