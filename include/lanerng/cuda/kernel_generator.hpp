// Generators for your own kernels. They give the CPU's bits under any nvcc flags.
//
//     lanerng::cuda::KernelSource source(rng);
//     kernel<<<blocks, threads>>>(source.parent());   // there: parent.substream(i).draw(...)
//     source.check();
#pragma once

#include <lanerng/detail/gpu.hpp>
#include <lanerng/generator.hpp>

namespace lanerng {
namespace detail {

struct KernelTag;

/// The first thing to go wrong in a kernel. Strings are copied, as the host cannot read a device's.
struct KernelStatus {
    enum Code : u32 { fine, exhausted, bad_child, bad_parameter };

    u32 code;
    u32 distribution; ///< Or the child's level.
    OutputType type;
    Fault fault;
    char parameter[32];
    char allowed[128];

    /// Whether this is the first report.
    LANERNG_INLINE bool claim(Code failure) {
#ifdef __CUDA_ARCH__
        return atomicCAS(&code, fine, failure) == fine;
#else
        return code == fine && (code = failure) != fine;
#endif
    }

    LANERNG_HOST_DEVICE __attribute__((noinline)) void report(u32 index, OutputType output,
                                                              Fault bad) {
        if (claim(bad_parameter)) {
            distribution = index;
            type = output;
            fault = bad;
            copy_text(parameter, bad.parameter);
            copy_text(allowed, bad.allowed);
        }
    }

    /// Throws what the CPU would have thrown.
    void throw_if_failed() const;

private:
    template <std::size_t N> LANERNG_INLINE static void copy_text(char (&to)[N], const char* from) {
        for (std::size_t i = 0; i + 1 < N && from[i] != '\0'; ++i) {
            to[i] = from[i];
        }
    }
};

/// A KernelStatus in device memory.
class StatusOnDevice {
public:
    explicit StatusOnDevice(std::unique_ptr<Gpu> gpu);
    [[nodiscard]] KernelStatus* get() const { return static_cast<KernelStatus*>(memory_.get()); }
    void check();

    /// The copy lives as long as this does.
    void keep_on_device(TableView& table) { tables_.push_back(upload(*gpu_, table)); }

private:
    void clear();

    std::unique_ptr<Gpu> gpu_;
    Gpu::Memory memory_;
    std::vector<Gpu::Memory> tables_;
};

} // namespace detail

namespace cuda {

/// A Discrete or Empirical whose table is in device memory: see KernelSource::upload.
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
    template <class T, class D, class Parameters> LANERNG_INLINE auto draw_as(const Parameters& d) {
        using namespace detail;
        using Value = std::conditional_t<std::is_void_v<T>, typename Spec<D>::Value, T>;
        using R = Scalar<double, KernelTag>;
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
                                                       const detail::Count& length) const {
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
    explicit KernelSource(const Generator<E>& rng, Stream stream = nullptr)
        : piece_(detail::Access::state(rng)), status_(detail::open_gpu(stream)) {}

    /// Pass this to a kernel by value. Each thread should draw from a child of its own.
    [[nodiscard]] KernelGenerator<E> parent() const { return {piece_, status_.get()}; }

    /// Copies a Discrete's or Empirical's table to the device, for as long as this source lives.
    template <std::derived_from<detail::TableView> D> OnDevice<D> upload(const D& distribution) {
        OnDevice<D> copy{distribution};
        status_.keep_on_device(copy);
        return copy;
    }

    /// Waits for the stream, and throws the first failure since the last check:
    /// SegmentExhausted, std::invalid_argument or Error.
    void check() { status_.check(); }

private:
    detail::Piece piece_;
    detail::StatusOnDevice status_;
};

} // namespace cuda
} // namespace lanerng
