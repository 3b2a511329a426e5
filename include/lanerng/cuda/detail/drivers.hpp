// The library's fills on a GPU.
#pragma once

#include <lanerng/cuda/detail/user_kernels.hpp>
#include <lanerng/detail/sequence/columns.hpp>

#include <span>

namespace lanerng::detail {

// A request for a user's functions must come from a UserKernels.
void fill_on(Gpu& gpu, AnySource source, Request request, void* out, std::size_t count);

/// As fill_part does.
void fill_part_on(Gpu& gpu, Piece& piece, Request request, std::span<const Slice> part, void* out,
                  std::size_t count);

/// Fills host memory. The device makes one part while the host copies the part before.
class Staging {
public:
    /// On MRG32k3a this gives 131,072 threads or more: enough for the largest GPUs.
    static constexpr std::size_t usual_part_bytes = std::size_t{32} << 20;

    explicit Staging(std::unique_ptr<Gpu> gpu, std::size_t part_bytes = usual_part_bytes)
        : gpu_(std::move(gpu)), part_bytes_(part_bytes) {}

    void fill(AnySource source, Request request, void* out, std::size_t count);

private:
    std::unique_ptr<Gpu> gpu_;
    std::size_t part_bytes_;
    std::size_t capacity_ = 0;
    Gpu::Memory device_;
    Gpu::Memory pinned_;
};

} // namespace lanerng::detail
