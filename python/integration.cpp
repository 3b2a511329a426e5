// Integration, lists of variates, and the Brownian bridge.
#include "tensors.hpp"

#include <lanerng/brownian_bridge.hpp>
#include <lanerng/vegas_grid.hpp>

#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>

namespace lanerng::python {
namespace {

/// A new array of one row for each coordinate, which the integrand may keep or change.
nb::ndarray<nb::numpy, double> array_of(Batch points) {
    const std::size_t count = points[0].size();
    auto* const cells = new double[points.size() * count];
    const nb::capsule owner(cells,
                            [](void* memory) noexcept { delete[] static_cast<double*>(memory); });
    for (std::size_t j = 0; j < points.size(); ++j) {
        std::ranges::copy(points[j], cells + j * count);
    }
    return {cells, {points.size(), count}, owner};
}

/// f(x, is_trial) gives rows of values, or None to be called again with the same points.
void call_integrand(nb::handle f, Batch points, BatchValues& values, bool is_trial) {
    nb::object answer = f(array_of(points), is_trial);
    if (answer.is_none()) {
        answer = f(array_of(points), is_trial);
    }
    const auto result =
        nb::cast<nb::ndarray<const double, nb::c_contig, nb::ndim<2>, nb::device::cpu>>(answer);
    for (std::size_t j = 0; j < result.shape(0); ++j) {
        std::copy_n(&result(j, 0), std::min(result.shape(1), values.points()), values[j].begin());
    }
}

/// For a run that holds the state, on any of its threads. f is a function or a tape.
detail::Problem problem_of(nb::handle f, const State& state, detail::Domain domain) {
    if (nb::isinstance<detail::Recorded>(f)) {
        return problem_of(nb::cast<const detail::Recorded&>(f), std::move(domain), Isa::automatic);
    }
    const auto caller = [&](bool is_trial) {
        return
            [&state, f, is_trial, outer = Holding::innermost()](Batch points, BatchValues& values) {
                const nb::gil_scoped_acquire acquired;
                const Holding holding(&state, outer);
                call_integrand(f, points, values, is_trial);
            };
    };
    return {{.several_by_batch = caller(false), .on_trial = caller(true)}, std::move(domain)};
}

/// The samples, the two tolerances, the method, the threads, the progress callback, a
/// checkpoint, whether a doubtful estimate is allowed, and any GPU.
using Options = std::tuple<std::optional<u64>, double, double, std::string, unsigned, nb::object,
                           std::string, bool, std::optional<int>>;

/// The estimate, and the message of its error if it is doubtful. A tape of draws has no domain.
std::pair<Estimate, std::string>
run(State& state, nb::handle f, const std::optional<detail::Domain>& domain, const Options& given) {
    const auto& [samples, absolute, relative, method, threads, progress, resume, allow_doubtful,
                 device] = given;
    IntegrationOptions options{samples, absolute, relative, detail::method_named(method), threads};
    options.resume = resume;
    options.allow_doubtful = allow_doubtful;
    const Holding* const outer = Holding::innermost();
    if (nb::isinstance<nb::callable>(progress)) {
        options.progress = [&, callback = nb::handle(progress)](const Estimate& so_far) {
            const nb::gil_scoped_acquire acquired;
            const Holding holding(&state, outer);
            return nb::cast<bool>(callback(Estimate(so_far)));
        };
    } else if (nb::isinstance<detail::Recorded>(f)) { // No Python would run, to notice Ctrl-C.
        options.progress = [check = signal_checker()](const Estimate& /*so_far*/) {
            check();
            return true;
        };
    }
    const detail::Problem problem = domain
                                        ? problem_of(f, state, *domain)
                                        : problem_of(nb::cast<const detail::Recorded&>(f), options);
    std::optional<UsedGpu> gpu;
    if (device) {
        gpu.emplace(*device);
    }
    Estimate found;
    try {
        state.at_length([&](Piece& piece) {
            found = gpu ? integrate_on(**gpu, detail::LentPiece(piece), problem, options)
                        : detail::integrate(detail::LentPiece(piece), problem, options);
        });
    } catch (const DoubtfulEstimate& doubt) {
        return {doubt.estimate(), doubt.what()};
    }
    return {found, ""};
}

/// Each is a Table, or a distribution's name and its parameters.
std::vector<Variate> variates_of(const nb::list& list) {
    using Made = detail::RuntimeDistribution;
    std::vector<Variate> variates;
    for (const nb::handle each : list) {
        const auto own = std::make_shared<const Made>(
            nb::isinstance<Made>(each)
                ? nb::cast<Made>(each)
                : Parameters(nb::cast<const char*>(each[0]), nb::cast<nb::tuple>(each[1]))
                      .distribution());
        variates.emplace_back(own->request(own->info().usual_type), own);
    }
    return variates;
}

void bind_grid(nb::module_& module) {
    nb::class_<VegasGrid>(module, "Grid")
        .def_static("of_box",
                    [](std::string_view checkpoint, const Reals& lower, const Reals& upper) {
                        return VegasGrid(checkpoint, Box{as_vector(lower), as_vector(upper)});
                    })
        .def_static("of_variates",
                    [](std::string_view checkpoint, const nb::list& list) {
                        return VegasGrid(checkpoint, variates_of(list));
                    })
        .def("dimensions", &VegasGrid::dimensions)
        .def("sample",
             [](const VegasGrid& grid, State& state, std::size_t count, unsigned threads) {
                 WeightedPoints made;
                 state.at_length([&](Piece& piece) {
                     made = grid.sample(detail::LentPiece(piece), count, {threads});
                 });
                 return nb::make_tuple(new_array(std::move(made.points)),
                                       new_array(std::move(made.weights)));
             })
        .def("events", [](const VegasGrid& grid, State& state, nb::handle f, std::size_t count,
                          double bound, unsigned threads) {
            const detail::Problem problem = problem_of(f, state, grid.detail_domain());
            Events made;
            state.at_length([&](Piece& piece) {
                made = grid.events(detail::LentPiece(piece), problem.f, count, {bound, threads});
            });
            return nb::make_tuple(new_array(std::move(made.points)), made.efficiency, made.excess,
                                  made.bound);
        });
}

template <class T>
void make_paths(const BrownianBridge& bridge,
                const nb::ndarray<const T, nb::c_contig, nb::device::cpu>& normals,
                const nb::ndarray<T, nb::c_contig, nb::device::cpu>& paths) {
    bridge.transform(std::span(normals.data(), normals.size()),
                     std::span(paths.data(), paths.size()));
}

void bind_estimate(nb::module_& module) {
    nb::class_<Estimate>(module, "Estimate")
        .def_static("of",
                    [](std::vector<double> values, std::vector<double> errors,
                       std::vector<double> correlation, double degrees_of_freedom,
                       std::string warning, std::vector<double> measured) {
                        return Estimate{.warning = std::move(warning),
                                        .values = std::move(values),
                                        .standard_errors = std::move(errors),
                                        .correlation = std::move(correlation),
                                        .degrees_of_freedom = degrees_of_freedom,
                                        .detail_measured = std::move(measured)};
                    })
        .def_ro("values", &Estimate::values)
        .def_ro("standard_errors", &Estimate::standard_errors)
        .def_ro("covariance", &Estimate::covariance)
        .def_ro("correlation", &Estimate::correlation)
        .def_ro("degrees_of_freedom", &Estimate::degrees_of_freedom)
        .def_ro("measured", &Estimate::detail_measured)
        .def_ro("samples", &Estimate::samples)
        .def_ro("tolerance_met", &Estimate::tolerance_met)
        .def_ro("cancelled", &Estimate::cancelled)
        .def_ro("chi_square_per_dof", &Estimate::chi_square_per_dof)
        .def_ro("warning", &Estimate::warning)
        .def("save", &Estimate::save)
        .def("ratio", &Estimate::ratio)
        .def("controlled", [](const Estimate& self, std::size_t index,
                              const std::vector<std::pair<std::size_t, double>>& known) {
            std::vector<Control> controls(known.size());
            std::ranges::transform(known, controls.begin(), [](const auto& pair) {
                return Control{pair.first, pair.second};
            });
            return self.controlled(index, controls);
        });
}

} // namespace

void bind_integration(nb::module_& module, nb::class_<State>& state, nb::class_<Points>& points) {
    bind_estimate(module);
    bind_grid(module);
    points.def(
        "sample", [](Points& self, const nb::list& list, const Output& out, unsigned threads) {
            const std::vector<Variate> variates = variates_of(list);
            self.at_length([&](detail::SobolState& own) {
                fill(own, variates, {static_cast<double*>(out.data()), out.size()}, {threads});
            });
        });
    state
        .def("expectation",
             [](State& self, nb::handle f, const nb::list& list, const Options& options) {
                 return run(self, f, detail::Domain(variates_of(list)), options);
             })
        .def("mean_of",
             [](State& self, nb::handle tape, const Options& options) {
                 return run(self, tape, std::nullopt, options);
             })
        .def("integrate", [](State& self, nb::handle f, const Reals& lower, const Reals& upper,
                             const Options& options) {
            return run(self, f, detail::Domain(Box{as_vector(lower), as_vector(upper)}), options);
        });
    nb::class_<BrownianBridge>(module, "Bridge")
        .def_static("of",
                    [](const Reals& times, std::size_t factors) {
                        return BrownianBridge(as_vector(times), factors);
                    })
        .def("record",
             [](const BrownianBridge& self, const std::vector<Real>& normals) {
                 std::vector<Real> paths(normals.size());
                 self.transform(normals, paths);
                 return paths;
             })
        .def("transform", make_paths<double>)
        .def("transform", make_paths<float>);
}

} // namespace lanerng::python
