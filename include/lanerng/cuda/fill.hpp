// Bulk fills on a GPU, with the CPU's bits and the CPU's final state. Link lanerng::cuda.
//
// `source` is a Generator, Substreams, Sobol or KeyedBatch. It is unchanged by a call that throws:
// cuda::Error, std::invalid_argument, std::domain_error or SegmentExhausted. Nothing ever falls
// back to the CPU.
#pragma once

#include <lanerng/cuda/detail/drivers.hpp>
#include <lanerng/generator.hpp>
#include <lanerng/sobol.hpp>

#ifdef __CUDACC__
#include <lanerng/cuda/detail/launch.cuh>
#endif

namespace lanerng {
namespace detail {

template <class T, class D> auto gpu_request(const D& distribution) {
#ifdef __CUDACC__
    if constexpr (UserDefined<D>) {
        static_assert(!holds_function_pointer<D>, LANERNG_NO_FUNCTION_POINTER);
        return UserKernels::of<T, CudaLauncher>(distribution);
    } else {
        return request_for(distribution, output_type_of<T>);
    }
#else
    static_assert(!UserDefined<D>, "a fill that runs your own functions must be compiled by nvcc");
    return request_for(distribution, output_type_of<T>);
#endif
}

} // namespace detail

namespace cuda {

/// Fills `count` values of device or managed memory, in the order of `stream`. It returns at once,
/// with the source already moved on, unless the distribution rejects attempts, runs your own
/// functions or is a Formula, or the source is a batch: then it waits for the stream, to learn how
/// many draws were taken and whether all went well.
template <class Source, detail::AnyDistribution D, detail::StorableAs<D> T>
void fill(Source& source, T* out, std::size_t count, const D& distribution,
          Stream stream = nullptr) {
    detail::fill_on(*detail::open_gpu(stream), *detail::Access::state(source),
                    detail::gpu_request<T>(distribution), out, count);
}

/// The same for Generator::fill_part.
template <class E, detail::AnyDistribution D, detail::StorableAs<D> T>
void fill_part(Generator<E>& rng, T* out, std::size_t count, const D& distribution,
               const std::vector<Slice>& part, Stream stream = nullptr) {
    detail::fill_part_on(*detail::open_gpu(stream), *detail::Access::state(rng),
                         detail::gpu_request<T>(distribution), part, out, count);
}

/// Fills host memory through two pinned buffers, which it keeps between calls.
class HostFiller {
public:
    explicit HostFiller(Stream stream = nullptr) : staging_(detail::open_gpu(stream, true)) {}

    /// Returns when the values are there.
    template <class Source, detail::AnyDistribution D, detail::BufferOf<D> Range>
    void fill(Source& source, Range&& out, const D& distribution) {
        using T = std::ranges::range_value_t<Range>;
        staging_.fill(*detail::Access::state(source), detail::gpu_request<T>(distribution),
                      std::ranges::data(out), std::ranges::size(out));
    }

    template <class Source, detail::AnyDistribution D, detail::TemporaryBufferOf<D> Range>
    LANERNG_LOSES_VALUES void fill(Source& source, Range&& out, const D& distribution) {
        fill(source, out, distribution);
    }

private:
    detail::Staging staging_;
};

/// One fill by a HostFiller.
template <class Source, detail::AnyDistribution D, detail::BufferOf<D> Range>
void fill_host(Source& source, Range&& out, const D& distribution, Stream stream = nullptr) {
    HostFiller(stream).fill(source, out, distribution);
}

template <class Source, detail::AnyDistribution D, detail::TemporaryBufferOf<D> Range>
LANERNG_LOSES_VALUES void fill_host(Source& source, Range&& out, const D& distribution,
                                    Stream stream = nullptr) {
    fill_host(source, out, distribution, stream);
}

} // namespace cuda
} // namespace lanerng
