// Generators for your own kernels. They give the CPU's bits under any nvcc flags.
//
//     lanerng::cuda::KernelSource source(rng);
//     kernel<<<blocks, threads>>>(source.parent());   // there: parent.substream(i).draw(...)
//     source.check();
#pragma once

#include <lanerng/cuda/detail/user_kernels.hpp>
#include <lanerng/keyed.hpp>

#include <exception>

#ifdef __CUDACC__
#include <cuda_runtime_api.h>
#define LANERNG_CALLERS_ERROR []() -> int { return cudaGetLastError(); }
#else
#define LANERNG_CALLERS_ERROR lanerng::detail::take_library_error
#endif

namespace lanerng::cuda {

/// A Discrete, Empirical, Density or MultivariateNormal whose table is in device memory: see
/// KernelSource::upload.
template <class D> struct OnDevice : detail::TableView {};

/// A Generator for one thread. A kernel cannot throw, so a failure is recorded for
/// KernelSource::check, and the draw gives NaN, or 0 for an integer.
template <detail::Engine E = DefaultEngine> class KernelGenerator {
public:
    using Piece = detail::StretchOn<detail::OnlyEngine<E>>;

    /// Every thread has a copy of a shared one. A fresh one is a child that has yet to draw. An
    /// address is free to repeat itself.
    enum class Use : unsigned char { drawn, free, fresh, shared };

    /// This is internal. Get a generator from KernelSource::parent().
    LANERNG_INLINE KernelGenerator(const Piece& piece, detail::KernelStatus* status,
                                   Use use = Use::fresh)
        : piece_(piece), status_(status), use_(use) {}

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
            if (!take(sampler.takes * Traits::draws().draws_for(sampler.input))) {
                return detail::failed_value<T>();
            }
            if (T value; write_next_attempt<R>(piece_.cursor.engine, sampler, &value)) {
                return value;
            }
        }
        status_->claim(KernelStatus::never_accepted);
        return detail::failed_value<T>();
    }

    /// One vector, whose length must be the number of dimensions.
    template <detail::OutputOf<Uniform> T, std::size_t N, detail::VectorDistribution D>
    LANERNG_INLINE void draw(const OnDevice<D>& d, T (&out)[N]) {
        using namespace detail;
        for (T& each : out) {
            each = failed_value<T>();
        }
        const Fault bad = Spec<D>::template plan<T, R>(
            d, {Traits::draws(), output_type_of<T>},
            [&](const auto& sampler) LANERNG_INLINE_LAMBDA {
                if (sampler.length() != N) {
                    return fault("the array's length", "the number of dimensions", i64{N});
                }
                if (take(N * Traits::draws().draws_for(sampler.input))) {
                    draw_vector(sampler, out);
                }
                return Fault{};
            });
        if (bad) {
            status_->report(Catalogue::index_of<D>(), output_type_of<T>, bad);
        }
    }

    LANERNG_INLINE void discard(std::uint64_t draws) {
        use_ = use_ == Use::shared ? Use::fresh : use_;
        if (!piece_.cursor.discard(piece_.origin.draws_for_doubles({draws}))) {
            status_->claim(detail::KernelStatus::exhausted);
        }
    }

    [[nodiscard]] LANERNG_INLINE KernelGenerator stream(std::uint64_t index) const {
        return child(detail::Level::stream, index, Traits::lengths().stream);
    }
    [[nodiscard]] LANERNG_INLINE KernelGenerator substream(std::uint64_t index) const {
        return child(detail::Level::substream, index, Traits::lengths().substream);
    }
    [[nodiscard]] LANERNG_INLINE KernelGenerator segment(std::uint64_t index,
                                                         std::uint64_t length) const {
        return child(detail::Level::segment, index,
                     piece_.length_of(detail::Level::segment, length));
    }

    [[nodiscard]] LANERNG_INLINE std::uint64_t remaining() const { return piece_.remaining(); }

private:
    using R = detail::Scalar<double, detail::KernelTag>;

    using Traits = detail::EngineTraits<E>;

    template <class S, class T, std::size_t N>
    LANERNG_INLINE void draw_vector(const S& sampler, T (&out)[N]) {
        using namespace detail;
        double z[N];
        using Element = typename S::Element;
        Spec<Element>::template plan<double, R>(
            {}, {element_draws(Traits::draws()), OutputType::float64},
            [&]<class One>(const One& one) LANERNG_INLINE_LAMBDA {
                if constexpr (One::takes == 1) {
                    for (double& each : z) {
                        write_next_attempt<R>(piece_.cursor.engine, one, &each);
                    }
                }
                return Fault{};
            });
        for (std::size_t i = 0; i < N; ++i) {
            R x[1];
            sampler.coordinates(i, z, 1, x);
            out[i] = to_real<T>(x[0]).value;
        }
    }

    LANERNG_INLINE void note_draw() {
        if (use_ < Use::fresh) [[likely]] {
            return;
        }
        if (use_ == Use::fresh) {
            status_->note_start(piece_.cursor.engine);
        } else if (!detail::KernelStatus::set_first(status_->is_parent_drawn, 1)) {
            status_->claim(detail::KernelStatus::shared_parent);
        }
        use_ = Use::drawn;
    }

    /// Counts off draws that the caller then takes from the engine.
    LANERNG_INLINE bool take(std::uint64_t draws) {
        note_draw();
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
        note_draw();
        auto value = failed_value<SampledAs<D, Value>>();
        const Fault bad = Spec<D>::template plan<SampledAs<D, Value>, R>(
            d, {Traits::draws(), output_type_of<Value>},
            [&](const auto& sampler) LANERNG_INLINE_LAMBDA {
                const auto before = piece_.cursor.engine;
                if (!draw_value<R>(piece_.cursor, piece_.cursor.engine.ref(), sampler, value)) {
                    piece_.cursor.engine = before;
                    status_->claim(KernelStatus::exhausted);
                }
                return Fault{};
            });
        if (bad) {
            status_->report(Catalogue::index_of<D>(), output_type_of<Value>, bad);
        }
        return bit_cast<Value>(value);
    }

    /// A child that does not fit, or that overlaps what has been drawn, has no draws.
    [[nodiscard]] LANERNG_INLINE KernelGenerator child(detail::Level level, std::uint64_t index,
                                                       const detail::LongCount& length) const {
        const Piece& parent = piece_;
        if (parent.is_above(level) && length.saturated() != 0 && parent.holds(index, length) &&
            !(length * index < parent.extent - parent.cursor.left)) {
            return {parent.child(level, index, length), status_,
                    use_ == Use::free ? Use::free : Use::fresh};
        }
        if (status_->claim(detail::KernelStatus::bad_child)) {
            status_->distribution = static_cast<std::uint32_t>(level);
            status_->fault.integer = static_cast<std::int64_t>(index);
        }
        return {Piece::starting_at(parent.origin, level, {}), status_, Use::free};
    }

    Piece piece_;
    detail::KernelStatus* status_;
    Use use_;
};

/// A Keyed whose failures are recorded for KernelSource::check. An address that is out of range has
/// no draws.
class KernelKeyed {
public:
    /// This is internal. Get one from KernelSource::checked().
    KernelKeyed(const Keyed& keyed, detail::KernelStatus* status)
        : address_(detail::Access::own_state(keyed)), status_(status) {}

    template <std::integral Id>
    [[nodiscard]] LANERNG_INLINE KernelGenerator<detail::KeyedEngine> at(Id id,
                                                                         std::uint64_t step) const {
        using namespace detail;
        const bool is_bad = is_negative(id) || step >= Address::steps;
        auto piece =
            address_.at(is_bad ? 0 : step).stretch<OnlyEngine<KeyedEngine>>(static_cast<u64>(id));
        if (is_bad) {
            piece.extent = piece.cursor.left = {};
            if (status_->claim(is_negative(id) ? KernelStatus::bad_id : KernelStatus::bad_step)) {
                status_->fault.integer =
                    is_negative(id) ? static_cast<i64>(id) : static_cast<i64>(step);
            }
        }
        return {piece, status_, KernelGenerator<KeyedEngine>::Use::free};
    }

private:
    detail::Address address_;
    detail::KernelStatus* status_;
};

/// The host's side: it hands a generator's draws to kernels on `stream`, and collects their errors.
/// The generator may then draw no more itself.
template <detail::Engine E = DefaultEngine> class KernelSource {
public:
    /// Leave `take_error` as it is: it reads the errors of the CUDA runtime that launches your
    /// kernels.
    explicit KernelSource(const Generator<E>& rng = Generator<E>(), Stream stream = nullptr,
                          detail::TakeError take_error = LANERNG_CALLERS_ERROR)
        : piece_(detail::Access::own_state(rng).locked_copy().without_children()),
          gpu_(detail::open_gpu(stream, true)), status_(*gpu_), take_error_(take_error) {
        take_error_(); // Clears older errors, so that check() reports only later ones.
        detail::take_library_error();
        detail::Access::give_rest(rng);
    }

    KernelSource(KernelSource&&) noexcept = default;
    KernelSource& operator=(KernelSource&&) noexcept = default;

    /// Waits for the device, and throws any failure that check() has not, unless another exception
    /// is on its way.
    ~KernelSource() noexcept(false) { // NOLINT(bugprone-exception-escape)
        if (gpu_ && std::uncaught_exceptions() == 0) {
            status_.check_at_last();
        }
    }

    /// Pass this to a kernel by value. Each thread then takes a child of its own, since only one
    /// may draw from the parent. Each launch must take other children than those before it.
    [[nodiscard]] KernelGenerator<E> parent() const {
        return {piece_, status_.get(), KernelGenerator<E>::Use::shared};
    }

    /// Pass this to a kernel in place of the Keyed, and check() then reports its failures.
    [[nodiscard]] KernelKeyed checked(const Keyed& keyed) const { return {keyed, status_.get()}; }

    /// Copies a distribution's table to the device, for as long as this source lives.
    template <std::derived_from<detail::TableView> D> OnDevice<D> upload(const D& distribution) {
        const detail::Gpu::InUse device = gpu_->use();
        OnDevice<D> copy{distribution};
        tables_.push_back(gpu_->upload(copy));
        return copy;
    }

    /// Waits for the stream, and throws the first failure since the last check:
    /// SegmentExhausted, std::invalid_argument, std::domain_error, or Error if a launch failed.
    void check() {
        detail::check_launch(take_error_);
        const detail::Gpu::InUse device = gpu_->use();
        status_.check();
    }

private:
    typename KernelGenerator<E>::Piece piece_;
    std::unique_ptr<detail::Gpu> gpu_;
    detail::StatusOnDevice status_;
    detail::TakeError take_error_;
    std::vector<detail::Gpu::Memory> tables_;
};

} // namespace lanerng::cuda
