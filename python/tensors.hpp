// Memory that is no NumPy array: other libraries' tensors, and our own arrays on a GPU.
#pragma once

#include "state.hpp"

#include <lanerng/cuda/detail/gpu.hpp>

namespace lanerng::python {

/// Makes a device this thread's current one for a while, and opens it on a stream.
class UsedGpu {
public:
    explicit UsedGpu(int device, std::uintptr_t stream = 0) : before_{detail::current_gpu()} {
        detail::use_gpu(device);
        // NOLINTNEXTLINE(performance-no-int-to-ptr): Python knows a stream only as a number.
        gpu_ = detail::open_gpu(reinterpret_cast<cuda::Stream>(stream));
    }

    [[nodiscard]] detail::Gpu& operator*() const { return *gpu_; }
    detail::Gpu* operator->() const { return gpu_.get(); }

private:
    struct Before {
        int device;
        ~Before() {
            try {
                detail::use_gpu(device);
            } catch (
                const cuda::Error&) { // NOLINT(bugprone-empty-catch): the next call reports it.
            }
        }
    } before_;
    std::unique_ptr<detail::Gpu> gpu_;
};

void bind_tensors(nb::module_& module);

} // namespace lanerng::python
