// What each shard of CUDA kernels starts with.
#pragma once

#include "plans.hpp"
#include "runtime.hpp"

#include <lanerng/cuda/detail/launch.cuh>

/// What a shard holds for each of its distributions: see cmake/shards.cmake.
#define LANERNG_DEFINE_KERNELS(Type, header)                                                       \
    template <>                                                                                    \
    void lanerng::detail::Planners<LANERNG_PART>::header(Request request, DrawTraits draws,        \
                                                         GpuPlan& plan) {                          \
        make_gpu_plan<CudaLauncher, LANERNG_PART, Type>(request, draws, plan);                     \
    }
