// What the parts of the compiled module share.
#pragma once

#include <lanerng/detail/registry.hpp>
#include <lanerng/detail/sequence/sobol_points.hpp>

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include <mutex>

namespace lanerng::python {

namespace nb = nanobind;
using detail::i64;
using detail::OutputType;
using detail::Piece;
using detail::u64;
using Output = nb::ndarray<nb::c_contig, nb::device::cpu>;
using Reals = nb::ndarray<const double, nb::c_contig, nb::ndim<1>, nb::device::cpu>;

inline std::vector<double> as_vector(const Reals& array) {
    return {array.data(), array.data() + array.size()};
}

/// The generator whose integrand this thread is running.
inline thread_local const void* integrating = nullptr;

/// A source that threads may share. Nobody waits for its mutex while holding the interpreter's
/// lock.
template <class Source> class Shared {
public:
    explicit Shared(Source source) : source_(std::move(source)) {}
    Shared(Shared&& other) noexcept : source_(std::move(other.source_)) {}

    /// For work too short to be worth releasing the interpreter's lock.
    template <class Work> auto briefly(Work work) {
        std::unique_lock lock(mutex_, std::defer_lock);
        if (integrating == this || !lock.try_lock()) {
            return at_length(work);
        }
        return work(source_);
    }

    /// NumPy may call this with or without the interpreter's lock.
    template <class Work> auto at_length(Work work) {
        if (integrating == this) {
            throw std::invalid_argument(
                "an integrand must not use the generator that is integrating it");
        }
        std::optional<nb::gil_scoped_release> released;
        if (PyGILState_Check() != 0) {
            released.emplace();
        }
        const std::scoped_lock lock(mutex_);
        return work(source_);
    }

private:
    Source source_;
    std::mutex mutex_;
};

using State = Shared<Piece>;
using Points = Shared<detail::SobolState>;

void bind_sampling(nb::class_<State>& state, nb::class_<Points>& points);
void bind_integration(nb::module_& module, nb::class_<State>& state);
void bind_bit_generator(nb::class_<State>& state, nb::handle exhausted);

} // namespace lanerng::python
