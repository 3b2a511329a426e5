#pragma once

#include "jobs.hpp"

#include <cuda_runtime_api.h>

namespace lanerng::detail {

class CudaGpu final : public Gpu {
public:
    explicit CudaGpu(cudaStream_t stream);

    [[nodiscard]] cudaStream_t stream() const { return stream_; }

    void plan(const Request& request, const DrawTraits& draws, GpuPlan& plan) override;
    void refuse_capture() override;
    void require_device_memory(const void* pointer) override;
    Memory allocate(std::size_t bytes) override;
    Memory allocate_pinned(std::size_t bytes) override;
    void put(void* to, u64 value, std::size_t bytes) override;
    void copy(void* to, const void* from, std::size_t bytes) override;
    void scan(u64* values, std::size_t count) override;
    void mark(unsigned slot) override;
    void wait_for(unsigned slot) override;
    void wait() override;

private:
    cudaStream_t stream_;
    std::shared_ptr<CUevent_st> events_[2];
};

/// Clears this runtime's last error, which CUB would take for its own. One from a failed launch is
/// kept for check_launch.
void set_last_error_aside();

struct CudaLauncher;

} // namespace lanerng::detail
