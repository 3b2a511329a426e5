// Generators for your own kernels. They give the CPU's bits under any nvcc flags.
//
//     lanerng::cuda::KernelSource source(rng);
//     kernel<<<blocks, threads>>>(source.parent());   // there: parent.substream(i).draw(...)
//     source.check();
#pragma once

#include <lanerng/cuda/detail/user_kernels.hpp>
#include <lanerng/generator.hpp>

#ifdef __CUDACC__
#include <cuda_runtime_api.h>
#define LANERNG_CALLERS_ERROR []() -> int { return cudaGetLastError(); }
#else
#define LANERNG_CALLERS_ERROR lanerng::detail::take_library_error
#endif

namespace lanerng::cuda {

/// A Discrete, Empirical or MultivariateNormal whose table is in device memory: see
/// KernelSource::upload.
template <class D> struct OnDevice : detail::TableView {};

/// A Generator for one thread. A kernel cannot throw, so a failure is recorded for
/// KernelSource::check, and the draw gives 0.
template <detail::Engine E = Mrg32k3a> class KernelGenerator {
public:
    /// For KernelSource.
    LANERNG_INLINE KernelGenerator(const detail::Piece& piece, detail::KernelStatus* status)
        : piece_(piece), status_(status) {}

    template <class T = void, detail::Distribution D> LANERNG_INLINE auto draw(const D& d) {
        static_assert(!std::is_base_of_v<detail::TableView, D>,
                      "draw from KernelSource::upload(d)");
        return draw_as<T, D>(d);
    }
    template <class T = void, class D> LANERNG_INLINE auto draw(const OnDevice<D>& d) {
        return draw_as<T, D>(d);
    }

    template <detail::OutputOf<Uniform> T = double, detail::UserDefined D>
    LANERNG_INLINE T draw(const D& d) {
        using namespace detail;
        const UserKernelSampler<T, D> sampler{{}, d, status_};
        for (u64 i = 0; i < most_rejections; ++i) {
            if (!take(sampler.takes)) {
                return 0;
            }
            const auto result = next_attempt<R>(piece_.cursor.engine, sampler);
            if (!sampler.rejects || result.accepted) {
                return result.value.value;
            }
        }
        status_->claim(KernelStatus::never_accepted);
        return 0;
    }

    /// One vector, whose length must be the number of dimensions.
    template <detail::OutputOf<Uniform> T, std::size_t N>
    LANERNG_INLINE void draw(const OnDevice<MultivariateNormal>& d, T (&out)[N]) {
        using namespace detail;
        const Fault bad = N == d.entries
                              ? check_reach(d, output_type_of<T>)
                              : fault("the array's length", "the number of dimensions", i64{N});
        if (bad) {
            status_->report(Catalogue::size, output_type_of<T>, bad);
        }
        const bool is_drawn = !bad && take(N);
        double z[N];
        for (std::size_t j = 0; is_drawn && j < N; ++j) {
            z[j] = normal_quantile<double>(piece_.cursor.engine.template uniform<R>()).value;
        }
        for (std::size_t i = 0; i < N; ++i) {
            out[i] = is_drawn ? to_real<T>(coordinate<R>(d, i, z, 1)).value : 0;
        }
    }

    LANERNG_INLINE void discard(std::uint64_t draws) {
        if (!piece_.cursor.discard(draws)) {
            status_->claim(detail::KernelStatus::exhausted);
        }
    }

    [[nodiscard]] LANERNG_INLINE KernelGenerator stream(std::uint64_t index) const {
        return child(detail::Level::stream, index, lengths_of(detail::kind_of<E>).stream);
    }
    [[nodiscard]] LANERNG_INLINE KernelGenerator substream(std::uint64_t index) const {
        return child(detail::Level::substream, index, lengths_of(detail::kind_of<E>).substream);
    }
    [[nodiscard]] LANERNG_INLINE KernelGenerator segment(std::uint64_t index,
                                                         std::uint64_t length) const {
        return child(detail::Level::segment, index, {length});
    }

    [[nodiscard]] LANERNG_INLINE std::uint64_t remaining() const {
        return piece_.cursor.left.saturated();
    }

private:
    using R = detail::Scalar<double, detail::KernelTag>;

    /// Counts off draws that the caller then takes from the engine.
    LANERNG_INLINE bool take(std::uint64_t draws) {
        piece_.cursor.engine.kind = detail::kind_of<E>;
        if (!piece_.cursor.left.take(draws)) {
            status_->claim(detail::KernelStatus::exhausted);
            return false;
        }
        piece_.cursor.pair.kind = detail::PairKind::none;
        return true;
    }

    template <class T, class D, class Parameters> LANERNG_INLINE auto draw_as(const Parameters& d) {
        using namespace detail;
        using Value = std::conditional_t<std::is_void_v<T>, typename Spec<D>::Value, T>;
        static_assert(OutputOf<Value, D>,
                      "reals are double or float, and integers have 64 or 32 bits");
        SampledAs<D, Value> value{};
        piece_.cursor.engine.kind = kind_of<E>; // So that the other engines' code is left out.
        const Fault bad = Spec<D>::template plan<SampledAs<D, Value>, R>(
            d, {kind_of<E>, output_type_of<Value>}, [&](const auto& sampler) LANERNG_INLINE_LAMBDA {
                if (!draw_value<R>(piece_.cursor, sampler, value)) {
                    status_->claim(KernelStatus::exhausted);
                }
                return Fault{};
            });
        if (bad) {
            status_->report(Catalogue::index_of<D>(), output_type_of<Value>, bad);
        }
        return bit_cast<Value>(value);
    }

    /// A child that does not fit has no draws.
    [[nodiscard]] LANERNG_INLINE KernelGenerator child(detail::Level level, std::uint64_t index,
                                                       const detail::LongCount& length) const {
        detail::Piece parent = piece_;
        parent.origin.kind = detail::kind_of<E>;
        if (parent.is_above(level) && length.saturated() != 0 && parent.holds(index, length)) {
            return {parent.child(level, index, length), status_};
        }
        if (status_->claim(detail::KernelStatus::bad_child)) {
            status_->distribution = static_cast<std::uint32_t>(level);
            status_->fault.integer = static_cast<std::int64_t>(index);
        }
        return {detail::Piece::starting_at(parent.origin, level, {}), status_};
    }

    detail::Piece piece_;
    detail::KernelStatus* status_;
};

/// The host's side: it hands a copy of a generator to kernels on `stream`, and collects their
/// errors.
template <detail::Engine E = Mrg32k3a> class KernelSource {
public:
    /// Leave `take_error` as it is: it reads the errors of the CUDA runtime that launches your
    /// kernels.
    explicit KernelSource(const Generator<E>& rng, Stream stream = nullptr,
                          detail::TakeError take_error = LANERNG_CALLERS_ERROR)
        : piece_(detail::Access::state(rng)), gpu_(detail::open_gpu(stream)), status_(*gpu_),
          take_error_(take_error) {
        take_error_(); // What went wrong before now is not this source's to report.
        detail::take_library_error();
    }

    /// Pass this to a kernel by value. Each thread should draw from a child of its own.
    [[nodiscard]] KernelGenerator<E> parent() const { return {piece_, status_.get()}; }

    /// Copies a distribution's table to the device, for as long as this source lives.
    template <std::derived_from<detail::TableView> D> OnDevice<D> upload(const D& distribution) {
        OnDevice<D> copy{distribution};
        tables_.push_back(gpu_->upload(copy));
        return copy;
    }

    /// Waits for the stream, and throws the first failure since the last check:
    /// SegmentExhausted, std::invalid_argument, std::domain_error, or Error if a launch failed.
    void check() {
        detail::check_launch(take_error_);
        status_.check();
    }

private:
    detail::Piece piece_;
    std::unique_ptr<detail::Gpu> gpu_;
    detail::StatusOnDevice status_;
    detail::TakeError take_error_;
    std::vector<detail::Gpu::Memory> tables_;
};

} // namespace lanerng::cuda
