// What each shard of the kernel bodies starts with, when they are to run on the host.
#pragma once

#include "cuda/plans.hpp"
#include "host_gpu.hpp"

#define LANERNG_LAUNCHER HostLauncher

namespace lanerng::detail {

struct HostLauncher {
    template <class Body> static void launch(Gpu& gpu, const Body& body) {
        static_cast<test::HostGpu&>(gpu).launch(body);
    }
};

} // namespace lanerng::detail
