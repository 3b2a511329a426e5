#include "common_kernels.hpp"
#include "shard.cuh"

const lanerng::detail::CommonKernels& lanerng::detail::CudaGpu::common_kernels() {
    static const CommonKernels common = make_common_kernels<CudaLauncher>();
    return common;
}
