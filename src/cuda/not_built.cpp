// Stands in for the CUDA runtime in a build without nvcc.
#include <lanerng/cuda/detail/gpu.hpp>

namespace lanerng {
namespace {

[[noreturn]] void refuse() {
    throw cuda::Error("CUDA: this lanerng was built without it; install nvcc 12 or later, and "
                      "build in a new directory");
}

} // namespace

std::vector<cuda::DeviceInfo> cuda::devices() { refuse(); }

int detail::take_library_error() { refuse(); }

void detail::check_launch(TakeError /*take_callers_error*/) { refuse(); }

int detail::current_gpu() { refuse(); }

detail::Gpu::InUse detail::use_gpu(int /*index*/) { refuse(); }

std::unique_ptr<detail::Gpu> detail::open_gpu(cuda::Stream /*stream*/, bool /*is_kept*/) {
    refuse();
}

} // namespace lanerng
