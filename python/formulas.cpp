// Records formulas, and runs them on arrays and for samples.
#include "values.hpp"

#include <lanerng/distributions/multivariate_normal.hpp>

#include <chrono>

namespace lanerng::python {
namespace {

using detail::Recorded;

Real real_of(nb::handle given) {
    return PyFloat_Check(given.ptr()) ? Real(PyFloat_AsDouble(given.ptr())) : nb::cast<Real>(given);
}

/// Each value is a number or a stand-in.
Real draw(const Draws& draws, const char* name, const nb::tuple& values, bool by_inversion) {
    detail::RuntimeDistribution distribution(distribution_named(name));
    detail::GivenParameters stand_ins;
    for (std::size_t k = 0; k < values.size(); ++k) {
        if (nb::isinstance<Real>(values[k])) {
            stand_ins.at(k) = nb::cast<Real>(values[k]);
        } else {
            Parameter(values[k], {}).set(distribution, distribution.info().parameters.at(k));
        }
    }
    return draws.detail_draw(by_inversion ? distribution.by_inversion() : distribution, stand_ins);
}

std::vector<Real> draw_normals(Draws& draws, const Reals& mean, const Reals& covariance) {
    return draws.draw(MultivariateNormal(as_vector(mean), as_vector(covariance)));
}

/// function(draws, inputs) gives a list of results.
Recorded record(const nb::callable& function, std::size_t inputs) {
    return detail::record(
        [&](Draws& draws, std::span<const Real> x) {
            std::vector<Real> results;
            for (const nb::handle each : function(Draws(draws), std::vector(x.begin(), x.end()))) {
                results.push_back(real_of(each));
            }
            return results;
        },
        inputs);
}

/// An input has one value, or one for each point. `out` has a row for each result.
void evaluate(const Recorded& formula, const std::vector<Reals>& inputs, const Output& out,
              unsigned threads) {
    const std::size_t count = out.size() / formula.results;
    std::vector<detail::Column> columns(inputs.size());
    std::ranges::transform(inputs, columns.begin(), [&](const Reals& x) {
        return detail::Column{x.data(), x.size() == count ? 1U : 0U};
    });
    const nb::gil_scoped_release released;
    detail::evaluate(formula, columns, count, {static_cast<double*>(out.data()), 1, count},
                     {threads});
}

} // namespace

std::function<void()> signal_checker() {
    using Clock = std::chrono::steady_clock;
    return [last = Clock::now()]() mutable {
        if (Clock::now() - last > std::chrono::milliseconds(50)) {
            const nb::gil_scoped_acquire acquired;
            if (PyErr_CheckSignals() != 0) {
                throw nb::python_error();
            }
            last = Clock::now();
        }
    };
}

void bind_formulas(nb::module_& module) {
    const nb::dict codes;
    for (std::size_t code = 0; code < detail::operation_count; ++code) {
        codes[detail::operation_list[code].name] = code;
    }
    module.attr("operations") = codes;
    module.def("apply", [](detail::u32 code, nb::handle a, nb::handle b, nb::handle c) {
        return detail::apply(static_cast<detail::Op>(code), real_of(a), real_of(b), real_of(c));
    });
    nb::class_<Real>(module, "Node").def("constant", [](const Real& self) {
        return self.is_constant() ? std::optional(self.value()) : std::nullopt;
    });
    nb::class_<Draws>(module, "Draws")
        .def("draw", draw)
        .def("draw_from",
             [](const Draws& self, const detail::RuntimeDistribution& table) {
                 return self.detail_draw(table, {});
             })
        .def("draw_normals", draw_normals);
    nb::class_<Recorded>(module, "Tape").def_static("record", record).def("evaluate", evaluate);
}

} // namespace lanerng::python
