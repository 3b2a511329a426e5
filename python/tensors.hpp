// Memory that is no NumPy array: other libraries' tensors, and our own arrays on a GPU.
#pragma once

#include "values.hpp"

#include <lanerng/cuda/detail/drivers.hpp>

namespace lanerng::python {

/// Makes a device this thread's current one for a while, and opens it on a stream.
class UsedGpu {
public:
    explicit UsedGpu(int device, std::uintptr_t stream = 0)
        : device_(detail::use_gpu(device)),
          // NOLINTNEXTLINE(performance-no-int-to-ptr): Python knows a stream only as a number.
          gpu_(detail::open_gpu(reinterpret_cast<cuda::Stream>(stream))) {}

    [[nodiscard]] detail::Gpu& operator*() const { return *gpu_; }
    detail::Gpu* operator->() const { return gpu_.get(); }

private:
    detail::Gpu::InUse device_;
    std::unique_ptr<detail::Gpu> gpu_;
};

/// A checked OnDevice of _tensors.py, as the output of a job. Its GPU is in use while this lasts.
struct DeviceOutput {
    explicit DeviceOutput(nb::handle out);

    /// Calls work(), and then waits for the stream if the output or the job asks for that.
    template <class Work> void run(Work work) const {
        work();
        if (waits) {
            gpu->wait();
        }
    }

    /// An input that is broadcast to the output's shape and then to more axes.
    detail::Numbers input(nb::handle array, std::span<const std::size_t> more = {});

    UsedGpu gpu;
    Values values;
    std::vector<std::size_t> shape;
    bool waits;
};

/// An OnDevice, in C order. Its shape must be one that NumPy would broadcast to that.
detail::Numbers numbers_of(nb::handle array, std::span<const std::size_t> shape);

bool is_on_host(nb::handle out);

void bind_tensors(nb::module_& module);
void bind_device_jobs(nb::module_& module, nb::class_<State>& state,
                      nb::class_<SharedBatch>& batch);

} // namespace lanerng::python
