// Fills.
#include "tensors.hpp"
#include "values.hpp"

#include <lanerng/detail/sequence/parts.hpp>

#include <nanobind/stl/array.h>

namespace lanerng::python {
namespace {

void fill_values(detail::AnySource source, detail::Request request, const Values& out) {
    Piece* const* const piece = std::get_if<Piece*>(&source.pointer);
    if (piece != nullptr && out.part != nullptr) {
        out.gpu != nullptr
            ? fill_part_on(*out.gpu, **piece, request, *out.part, out.data, out.count)
            : fill_part(**piece, request, *out.part, out.data, out.count, {out.threads});
    } else if (out.gpu != nullptr) {
        fill_on(*out.gpu, source, request, out.data, out.count);
    } else {
        fill(source, request, out.data, out.count, {out.threads});
    }
}

/// The length, begin, end and step of each axis, if the values are a part of an array.
using GivenPart = std::optional<std::vector<std::array<u64, 4>>>;

std::vector<Slice> slices_of(const GivenPart& given) {
    std::vector<Slice> slices;
    for (const auto& [length, begin, end, step] : given.value_or(GivenPart::value_type{})) {
        slices.push_back({length, begin, end, step});
    }
    return slices;
}

/// numpy.ndarray. It is never freed, since the interpreter may end before static destructors run.
nb::handle array_class;

/// Calls work(source, values) for an array, or for a checked OnDevice of _tensors.py.
template <class Source, class Work>
void fill_output(Shared<Source>& shared, nb::handle out, unsigned threads, const GivenPart& given,
                 Work work) {
    const std::vector<Slice> slices = slices_of(given);
    const std::vector<Slice>* const part = given ? &slices : nullptr;
    if (is_on_host(out)) {
        Values to = values_of(ArrayView(out), threads);
        to.part = part;
        shared.for_values(to.count, [&](Source& source) { work(source, to); });
        return;
    }
    DeviceOutput to(out);
    to.values.part = part;
    shared.at_length([&](Source& source) { to.run([&] { work(source, to.values); }); });
}

template <class Source>
void fill(Shared<Source>& shared, const char* name, const nb::tuple& values, nb::handle out,
          unsigned threads, const GivenPart& part, bool by_inversion) {
    Parameters parameters(name, values,
                          is_on_host(out) ? ArrayView(out).axes : std::vector<Axis>{});
    parameters.by_inversion = by_inversion;
    fill_output(shared, out, threads, part,
                [&](Source& source, const Values& to) { fill_with(source, parameters, to); });
}

template <class Source>
void fill_from(Shared<Source>& shared, const detail::RuntimeDistribution& table, nb::handle out,
               unsigned threads, const GivenPart& part) {
    fill_output(shared, out, threads, part, [&](Source& source, const Values& to) {
        fill_values(source, table.request(to.type), to);
    });
}

template <class Source>
void simulate(Shared<Source>& shared, const detail::Recorded& formula, nb::handle out,
              unsigned threads, const GivenPart& part, bool is_by_result) {
    const std::vector<Slice> slices = slices_of(part);
    std::optional<DeviceOutput> device;
    const Values to =
        is_on_host(out) ? values_of(ArrayView(out), threads) : device.emplace(out).values;
    const detail::FormulaRequest request{formula, to.type, signal_checker(), is_by_result};
    shared.at_length([&](Source& source) {
        if constexpr (std::same_as<Source, Piece>) {
            if (part) {
                device ? fill_part_on(*to.gpu, source, request, slices, to.data, to.count)
                       : fill_part(source, request, slices, to.data, to.count, {threads});
                return;
            }
        }
        device ? fill_on(*to.gpu, source, request, to.data, to.count)
               : detail::fill(source, request, to.data, to.count, {threads});
    });
}

template <class Source> void bind_fills(nb::class_<Shared<Source>>& type) {
    using nb::arg;
    type.def("fill", fill<Source>, arg(), arg(), arg(), arg(), arg("part") = nb::none(),
             arg("by_inversion") = false)
        .def("fill_from", fill_from<Source>, arg(), arg(), arg(), arg("part") = nb::none());
}

void multinomial(State& state, nb::handle trials, nb::handle chances, nb::handle out,
                 unsigned threads) {
    const ArrayView view(out);
    const Values to = values_of(view, threads);
    const std::size_t length = view.axes.back().length;
    const Parameter each_trials(trials, {view.axes.begin(), view.axes.end() - 1});
    if (each_trials.varies() || ArrayView(chances).axes.size() > 1) {
        const Parameter each_chances(chances, view.axes);
        state.for_values(to.count, [&](Piece& piece) {
            fill_multinomials(piece, each_trials, each_chances, length, to);
        });
        return;
    }
    std::vector<double> row(length);
    Parameter(chances, {view.axes.back()}).fetch_reals(0, length, row.data());
    state.for_values(to.count, [&](Piece& piece) {
        fill_multinomial(piece, each_trials.number(), std::move(row), to);
    });
}

} // namespace

OutputType type_of(char kind, std::size_t item_size) {
    if (item_size < 4) {
        return kind == 'f'   ? OutputType::float16
               : kind == 'V' ? OutputType::bfloat16
               : kind == 'b' ? OutputType::boolean
                             : OutputType::uint8;
    }
    return static_cast<OutputType>((kind == 'f'   ? 0
                                    : kind == 'i' ? 2
                                                  : 4) +
                                   (item_size == 4 ? 1 : 0));
}

bool is_on_host(nb::handle out) { return nb::isinstance(out, array_class); }

Values values_of(const ArrayView& out, unsigned threads) {
    std::size_t count = 1;
    for (const Axis& axis : out.axes) {
        count *= axis.length;
    }
    return {type_of(out.kind, out.item_size), out.data, count, threads};
}

void fill_with(detail::AnySource source, const Parameters& parameters, const Values& out) {
    if (!parameters.varies) {
        fill_values(source, parameters.distribution().request(out.type), out);
        return;
    }
    auto fetch = std::bind_front(&Parameters::fetch, &parameters);
    (parameters.by_inversion ? detail::invert_each : detail::fill_each)(
        source, parameters.info->index, out.type, detail::ParameterSource::of(fetch, true),
        out.data, out.count, {out.threads});
}

void bind_sampling(nb::module_& module, nb::class_<State>& state, nb::class_<Points>& points,
                   nb::class_<SharedBatch>& batch) {
    array_class = nb::object(nb::module_::import_("numpy").attr("ndarray")).release();
    nb::class_<detail::RuntimeDistribution> table(module, "Table");
    table.def_static("of", from_arrays, nb::call_guard<nb::gil_scoped_release>());
    table.def("by_inversion", &detail::RuntimeDistribution::by_inversion);
    bind_density(table);
    state.def("multinomial", multinomial);
    bind_short_calls(module, state);
    state.def("simulate", simulate<Piece>, nb::arg(), nb::arg(), nb::arg(), nb::arg().none(),
              nb::arg());
    batch.def("simulate", simulate<detail::IdBatch>, nb::arg(), nb::arg(), nb::arg(),
              nb::arg().none(), nb::arg());
    bind_fills(state);
    bind_fills(points);
    bind_fills(batch);
}

} // namespace lanerng::python
