// Any density.
#include "parameters.hpp"

#include <lanerng/distributions/density.hpp>

#include <nanobind/stl/string.h>

namespace lanerng::python {
namespace {

using Table = detail::RuntimeDistribution;

const Density& density_in(const Table& table) {
    if (table.info().index != detail::Catalogue::index_of<Density>()) {
        throw std::invalid_argument("the table is not a density's");
    }
    return *static_cast<const Density*>(table.request({}).distribution);
}

/// pdf(x) takes and gives an array.
Table from_function(const nb::callable& pdf, double low, double high, const Reals& breaks,
                    u64 calls, double noise, double shift, double scale) {
    const auto on_spans = [&](std::span<const double> x, std::span<double> y) {
        const auto found = nb::cast<Reals>(pdf(new_array({x.begin(), x.end()})));
        std::copy_n(found.data(), std::min(found.size(), y.size()), y.begin());
    };
    return Table::of(Density::from_function(on_spans, low, high, as_vector(breaks), {calls, noise},
                                            shift, scale));
}

Table from_formula(const detail::Recorded& pdf, double low, double high, const Reals& breaks,
                   u64 calls) {
    const auto on_spans = [mapping = mapping_of(pdf)](std::span<const double> x,
                                                      std::span<double> y) {
        mapping(x.data(), y.data(), x.size());
    };
    return Table::of(Density::from_function(on_spans, low, high, as_vector(breaks), {calls}));
}

} // namespace

void bind_density(nb::class_<detail::RuntimeDistribution>& table) {
    const nb::call_guard<nb::gil_scoped_release> released;
    table.def_static("from_function", from_function)
        .def_static("from_formula", from_formula, released)
        .def_static(
            "load", [](std::string_view text) { return Table::of(Density::load(text)); }, released)
        .def(
            "save", [](const Table& self) { return density_in(self).save(); }, released)
        .def("error", [](const Table& self) { return density_in(self).error(); })
        .def(
            "quantile",
            [](const Table& self, const Reals& u, const Output& x) {
                density_in(self).quantile({u.data(), u.size()},
                                          {static_cast<double*>(x.data()), x.size()});
            },
            released);
}

} // namespace lanerng::python
