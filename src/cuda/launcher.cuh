#pragma once

#include "plans.hpp"
#include "runtime.hpp"

#include <lanerng/cuda/detail/launch.cuh>

namespace lanerng::detail {

struct CudaLauncher {
    template <class Body> static void launch(Gpu& gpu, const Body& body) {
        detail::launch(static_cast<CudaGpu&>(gpu).stream(), body);
    }
};

} // namespace lanerng::detail
