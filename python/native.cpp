// The compiled part of the Python package. lanerng/generator.py gives it NumPy's interface.
#include "parameters.hpp"

#include <lanerng/errors.hpp>
#include <lanerng/integration/detail/evaluator.hpp>
#include <lanerng/version.hpp>

#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <mutex>

namespace lanerng::python {
namespace {

using detail::OutputType;
using detail::Piece;
using detail::u64;
using Output = nb::ndarray<nb::c_contig, nb::device::cpu>;
using Reals = nb::ndarray<const double, nb::c_contig, nb::ndim<1>, nb::device::cpu>;

template <class Enum>
Enum named(std::string_view name, std::span<const char* const> names, const char* complaint) {
    const auto found = std::ranges::find(names, name);
    if (found == names.end()) {
        throw std::invalid_argument(complaint + (", got '" + std::string(name) + "'"));
    }
    return static_cast<Enum>(found - names.begin());
}

OutputType type_of(const Output& out) {
    const auto code = static_cast<nb::dlpack::dtype_code>(out.dtype().code);
    const int kind = code == nb::dlpack::dtype_code::Float ? 0
                     : code == nb::dlpack::dtype_code::Int ? 2
                                                           : 4;
    return static_cast<OutputType>(kind + (out.itemsize() == 4 ? 1 : 0));
}

std::vector<double> as_vector(const Reals& array) {
    return {array.data(), array.data() + array.size()};
}

/// The generator whose integrand this thread is running.
thread_local const void* integrating = nullptr;

class Integrating {
public:
    explicit Integrating(const void* generator) : outer_(std::exchange(integrating, generator)) {}
    ~Integrating() { integrating = outer_; }
    Integrating(const Integrating&) = delete;
    Integrating& operator=(const Integrating&) = delete;

private:
    const void* outer_;
};

/// A piece that threads may share. Nobody waits for its mutex while holding the interpreter's lock.
class State {
public:
    explicit State(const Piece& piece) : piece_(piece) {}
    State(State&& other) noexcept : piece_(other.piece_) {}

    /// For work too short to be worth releasing the interpreter's lock.
    template <class Work> auto briefly(Work work) {
        std::unique_lock lock(mutex_, std::defer_lock);
        if (integrating == this || !lock.try_lock()) {
            return at_length(work);
        }
        return work(piece_);
    }

    template <class Work> auto at_length(Work work) {
        if (integrating == this) {
            throw std::invalid_argument(
                "an integrand must not use the generator that is integrating it");
        }
        const nb::gil_scoped_release released;
        const std::scoped_lock lock(mutex_);
        return work(piece_);
    }

private:
    Piece piece_;
    std::mutex mutex_;
};

template <class T> T draw(State& state, std::string_view name, const nb::tuple& values) {
    T value{};
    const Parameters parameters(name, values);
    state.briefly([&](Piece& piece) {
        detail::draw(piece, parameters.at(0).request(detail::output_type_of<T>), &value);
    });
    return value;
}

void fill(State& state, std::string_view name, const nb::tuple& values, const Output& out,
          unsigned threads) {
    const Parameters parameters(name, values);
    const OutputType type = type_of(out);
    state.at_length([&](Piece& piece) {
        Piece moved = piece;
        const std::size_t each = parameters.varies() ? 1 : out.size();
        for (std::size_t i = 0; i < (parameters.varies() ? out.size() : 1); ++i) {
            detail::fill(moved, parameters.at(i).request(type),
                         static_cast<char*>(out.data()) + i * size_of(type), each, {threads});
        }
        piece = moved;
    });
}

void fill_from_arrays(State& state, std::string_view name, const std::vector<Reals>& given,
                      const Output& out, unsigned threads) {
    detail::Arrays arrays(given.size());
    std::ranges::transform(given, arrays.begin(), as_vector);
    const detail::RuntimeDistribution distribution(distribution_named(name), std::move(arrays));
    state.at_length([&](Piece& piece) {
        detail::fill(piece, distribution.request(type_of(out)), out.data(), out.size(), {threads});
    });
}

/// Calls f with a new array of one row for each coordinate, which it may keep or change.
void call_integrand(const State& state, const nb::callable& f, Batch points,
                    std::span<double> values) {
    const nb::gil_scoped_acquire acquired;
    auto* const cells = new double[points.size() * values.size()];
    const nb::capsule owner(cells,
                            [](void* memory) noexcept { delete[] static_cast<double*>(memory); });
    for (std::size_t j = 0; j < points.size(); ++j) {
        std::ranges::copy(points[j], cells + j * values.size());
    }
    const Integrating marked(&state);
    const auto result = nb::cast<Reals>(
        f(nb::ndarray<nb::numpy, double>(cells, {points.size(), values.size()}, owner)));
    std::copy_n(result.data(), std::min(result.size(), values.size()), values.begin());
}

using Summary = std::tuple<double, double, u64, bool, bool, double, std::string, std::string>;

Summary summary_of(const Estimate& e) {
    return {e.value,     e.standard_error,     e.samples, e.tolerance_met,
            e.cancelled, e.chi_square_per_dof, e.save(),  e.warning};
}

Summary integrate(State& state, const nb::callable& f, const Reals& lower, const Reals& upper,
                  std::optional<u64> samples, double absolute, double relative,
                  std::string_view method, unsigned threads, const nb::object& progress,
                  const std::string& resume) {
    constexpr const char* methods[] = {"plain", "antithetic", "vegas"};
    IntegrationOptions options{
        samples, absolute, relative,
        named<IntegrationMethod>(method, methods,
                                 "method must be 'plain', 'antithetic' or 'vegas'"),
        threads};
    options.resume = resume;
    if (!progress.is_none()) {
        options.progress = [&](const Estimate& so_far) {
            const nb::gil_scoped_acquire acquired;
            return nb::cast<bool>(progress(summary_of(so_far)));
        };
    }
    const detail::Domain domain(Box{as_vector(lower), as_vector(upper)});
    const auto batch = [&](Batch points, std::span<double> values) {
        call_integrand(state, f, points, values);
    };
    return summary_of(state.at_length([&](Piece& piece) {
        return detail::integrate(piece, {.by_batch = batch}, domain, options);
    }));
}

void bind_pieces(nb::class_<State>& type) {
    using detail::AnyEngine;
    type.def_static("seeded",
                    [](std::string_view engine, u64 seed) {
                        return State(Piece::root(detail::engine_named(engine).from_seed(seed)));
                    })
        .def_static("r_seeded",
                    [](std::int32_t seed) {
                        return State(Piece::root(AnyEngine::from(Mrg32k3a::from_r_seed(seed))));
                    })
        .def_static("load", [](std::string_view text) { return State(detail::load_piece(text)); })
        .def("save", [](State& s) { return s.briefly([](Piece& p) { return save(p); }); })
        .def("engine",
             [](State& s) {
                 return s.briefly([](Piece& p) { return info_of(p.origin.kind).name; });
             })
        .def("remaining",
             [](State& s) { return s.briefly([](Piece& p) { return p.cursor.left.saturated(); }); })
        .def("discard", [](State& s, u64 n) { s.briefly([n](Piece& p) { discard(p, n); }); })
        .def("stream",
             [](State& s, u64 k) {
                 return State(s.briefly([k](Piece& p) { return stream_of(p, k); }));
             })
        .def("substream",
             [](State& s, u64 k) {
                 return State(s.briefly([k](Piece& p) { return substream_of(p, k); }));
             })
        .def("segment", [](State& s, u64 k, u64 n) {
            return State(s.briefly([=](Piece& p) { return segment_of(p, k, n); }));
        });
}

void bind(nb::module_& module) {
    module.attr("version") = version;
    const nb::exception<SegmentExhausted> exhausted(module, "SegmentExhausted", PyExc_ValueError);
    nb::class_<State> type(module, "State");
    bind_pieces(type);
    type.def("draw_real", draw<double>)
        .def("draw_integer", draw<i64>)
        .def("fill", fill)
        .def("integrate", integrate, nb::arg(), nb::arg(), nb::arg(), nb::arg().none(), nb::arg(),
             nb::arg(), nb::arg(), nb::arg(), nb::arg().none(), nb::arg())
        .def("fill_from_arrays", fill_from_arrays);
}

} // namespace
} // namespace lanerng::python

NB_MODULE(_native, module) { lanerng::python::bind(module); } // NOLINT: nanobind's macro.
