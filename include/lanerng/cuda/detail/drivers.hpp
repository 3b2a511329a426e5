// The library's fills on a GPU.
#pragma once

#include <lanerng/cuda/detail/user_kernels.hpp>
#include <lanerng/detail/sequence/columns.hpp>
#include <lanerng/detail/sequence/last_step.hpp>

#include <functional>
#include <span>

namespace lanerng::detail {

// A request for a user's functions must come from a UserKernels.
void fill_on(Gpu& gpu, Piece& piece, Request request, void* out, std::size_t count);
void fill_on(Gpu& gpu, Columns& columns, Request request, void* out, std::size_t count);
void fill_on(Gpu& gpu, SobolState& state, Request request, void* out, std::size_t count);

/// As fill_part does.
void fill_part_on(Gpu& gpu, Piece& piece, Request request, std::span<const Slice> part, void* out,
                  std::size_t count);

/// Changes values in device memory, in place.
void take_step_on(Gpu& gpu, const LastStep& step, OutputType type, void* values, std::size_t count);

/// Fills host memory. The device makes one part while the host copies the part before.
class Staging {
public:
    /// On MRG32k3a this gives 131,072 threads or more: enough for the largest GPUs.
    static constexpr std::size_t usual_part_bytes = std::size_t{32} << 20;

    explicit Staging(std::unique_ptr<Gpu> gpu, std::size_t part_bytes = usual_part_bytes)
        : gpu_(std::move(gpu)), part_bytes_(part_bytes) {}

    /// Takes any source that fill_on takes.
    template <class Source>
    void fill(Source& source, Request request, void* out, std::size_t count);

private:
    /// fill_part(count) queues a fill of device_. Parts are multiples of `unit` values.
    void fill_in_parts(const std::function<void(std::size_t)>& fill_part, char* out,
                       std::size_t count, std::size_t unit, std::size_t size);

    std::unique_ptr<Gpu> gpu_;
    std::size_t part_bytes_;
    std::size_t capacity_ = 0;
    Gpu::Memory device_;
    Gpu::Memory pinned_;
};

} // namespace lanerng::detail
