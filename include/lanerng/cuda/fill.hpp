// Bulk fills on a GPU, with the CPU's bits and the CPU's final state. Link lanerng::cuda.
//
// `source` is a Generator or Substreams. It is unchanged by a call that throws: cuda::Error,
// std::invalid_argument or SegmentExhausted. Nothing ever falls back to the CPU.
#pragma once

#include <lanerng/detail/gpu.hpp>
#include <lanerng/generator.hpp>

namespace lanerng {
namespace detail {

void fill_on(Gpu& gpu, Piece& piece, Request request, void* out, std::size_t count);
void fill_on(Gpu& gpu, Columns& columns, Request request, void* out, std::size_t count);

/// Fills host memory. The device makes one part while the host copies the part before.
class Staging {
public:
    explicit Staging(std::unique_ptr<Gpu> gpu, std::size_t part_bytes = std::size_t{4} << 20)
        : gpu_(std::move(gpu)), part_bytes_(part_bytes) {}

    void fill(Piece& piece, Request request, void* out, std::size_t count);
    void fill(Columns& columns, Request request, void* out, std::size_t count);

private:
    template <class Source>
    void fill_in_parts(Source& source, Request request, char* out, std::size_t count,
                       std::size_t row);

    std::unique_ptr<Gpu> gpu_;
    std::size_t part_bytes_;
    std::size_t capacity_ = 0;
    Gpu::Memory device_;
    Gpu::Memory pinned_;
};

} // namespace detail

namespace cuda {

/// Fills `count` values of device or managed memory, in the order of `stream`. It returns at once,
/// with the source already moved on, unless the distribution rejects attempts: then it waits for
/// the stream, to learn how many draws were taken.
template <class Source, detail::Distribution D, detail::OutputOf<D> T>
void fill(Source& source, T* out, std::size_t count, const D& distribution,
          Stream stream = nullptr) {
    detail::fill_on(*detail::open_gpu(stream), detail::Access::state(source),
                    detail::Request::of(distribution, detail::output_type_of<T>), out, count);
}

/// Fills host memory through two pinned buffers, which it keeps between calls.
class HostFiller {
public:
    explicit HostFiller(Stream stream = nullptr) : staging_(detail::open_gpu(stream)) {}

    /// Returns when the values are there.
    template <class Source, detail::Distribution D, detail::BufferOf<D> Range>
    void fill(Source& source, Range&& out, const D& distribution) {
        using T = std::ranges::range_value_t<Range>;
        staging_.fill(detail::Access::state(source),
                      detail::Request::of(distribution, detail::output_type_of<T>),
                      std::ranges::data(out), std::ranges::size(out));
    }

private:
    detail::Staging staging_;
};

/// One fill by a HostFiller.
template <class Source, detail::Distribution D, detail::BufferOf<D> Range>
void fill_host(Source& source, Range&& out, const D& distribution, Stream stream = nullptr) {
    HostFiller(stream).fill(source, out, distribution);
}

} // namespace cuda
} // namespace lanerng
