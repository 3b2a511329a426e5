#pragma once

#include "jobs.hpp"

#include <cuda_runtime_api.h>

namespace lanerng::detail {

/// Throws cuda::Error if there is none.
int device_count();

/// A new thread has no current context, and cudaPointerGetAttributes does not give it one.
void make_context_current();

class CudaGpu final : public Gpu {
public:
    CudaGpu(cudaStream_t stream, bool is_kept);

    [[nodiscard]] int device() const override { return device_; }
    [[nodiscard]] InUse use() const override { return use_gpu(device_); }
    void plan(const Request& request, const DrawTraits& draws, GpuPlan& plan) override;
    const CommonKernels& common_kernels() override;
    void refuse_capture() override;
    void require_device_memory(const void* pointer, bool is_input) override;
    Memory allocate(std::size_t bytes) override;
    Memory allocate_idle(std::size_t bytes) override;
    Memory allocate_lasting(std::size_t bytes) override;
    Memory allocate_pinned(std::size_t bytes) override;
    void copy(void* to, const void* from, std::size_t bytes) override;
    void clear(void* to, std::size_t bytes) override;
    void mark(unsigned slot) override;
    void wait_for(unsigned slot) override;
    void wait() override;
    void read_at_last(void* to, const void* from, std::size_t bytes) override;

private:
    Memory allocate_from_pool(std::size_t bytes, cudaStream_t last_user);

    int device_;
    std::shared_ptr<CUevent_st> events_[2];
};

} // namespace lanerng::detail
