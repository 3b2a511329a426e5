#pragma once

#include "jobs.hpp"

#include <cuda_runtime_api.h>

namespace lanerng::detail {

class CudaGpu final : public Gpu {
public:
    CudaGpu(cudaStream_t stream, bool is_kept);

    void plan(const Request& request, const DrawTraits& draws, GpuPlan& plan) override;
    const CommonKernels& common_kernels() override;
    void refuse_capture() override;
    void require_device_memory(const void* pointer) override;
    Memory allocate(std::size_t bytes) override;
    Memory allocate_lasting(std::size_t bytes) override;
    Memory allocate_pinned(std::size_t bytes) override;
    void copy(void* to, const void* from, std::size_t bytes) override;
    void mark(unsigned slot) override;
    void wait_for(unsigned slot) override;
    void wait() override;

private:
    std::shared_ptr<CUevent_st> events_[2];
};

} // namespace lanerng::detail
