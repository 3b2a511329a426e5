// What each shard of CUDA kernels starts with.
#pragma once

#include "plans.hpp"
#include "runtime.hpp"

#include <lanerng/cuda/detail/launch.cuh>

#define LANERNG_LAUNCHER CudaLauncher

namespace lanerng::detail {

struct CudaLauncher {
    template <class Body> static void launch(Gpu& gpu, const Body& body) {
        detail::launch(static_cast<CudaGpu&>(gpu).stream(), body);
    }
};

} // namespace lanerng::detail
