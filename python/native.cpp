// The compiled part of the Python package. The modules in lanerng/ give it NumPy's interface.
#include "tensors.hpp"

#include <lanerng/distributions/detail/table.hpp>
#include <lanerng/distributions/normal.hpp>
#include <lanerng/errors.hpp>
#include <lanerng/sobol.hpp>
#include <lanerng/verify.hpp>
#include <lanerng/version.hpp>

namespace lanerng::python {
namespace {

void bind_pieces(nb::class_<State>& type) {
    using detail::AnyEngine;
    type.def_static("seeded",
                    [](std::string_view engine, u64 seed) {
                        return State(Piece::root(detail::engine_named(engine).from_seed(seed)));
                    })
        .def_static("long_seeded",
                    [](std::string_view engine, u64 seed, u64 low, u64 high) {
                        return State(Piece::root(
                            detail::engine_named(engine).from_long_seed(seed, low, high)));
                    })
        .def("restore",
             [](State& s, std::string_view text, bool keeps_engine) {
                 s.briefly([&](Piece& p) {
                     p = keeps_engine ? load_piece(text, p.origin.kind) : detail::load_piece(text);
                 });
             })
        .def("has_room_for_seeds",
             [](State& s) {
                 return s.look([](const Piece& p) { return p.origin.lengths().root.high != 0; });
             })
        .def("spawn",
             [](State& s, nb::handle seeds, u64 count) {
                 return s.look([&](const Piece& /*piece*/) {
                     const Holding holding(&s, Holding::innermost());
                     return seeds.attr("spawn")(count);
                 });
             })
        .def_static("r_seeded",
                    [](std::int32_t seed) {
                        return State(Piece::root(AnyEngine::from(Mrg32k3a::from_r_seed(seed))));
                    })
        .def_static("load",
                    [](std::string_view text) {
                        std::vector<u64> family;
                        State state(detail::load_piece(text, family));
                        return nb::make_tuple(std::move(state), family);
                    })
        .def(
            "save",
            [](State& s, const std::vector<u64>& family) {
                return s.look([&](const Piece& p) { return save(p, family); });
            },
            nb::arg("family") = std::vector<u64>{})
        .def("place",
             [](State& s) {
                 return s.look([](const Piece& p) { return save(p.without_children()); });
             })
        .def("engine",
             [](State& s) {
                 return s.look([](const Piece& p) { return info_of(p.origin.kind).name; });
             })
        .def("remaining",
             [](State& s) { return s.look([](const Piece& p) { return p.remaining(); }); })
        .def("discard", [](State& s, u64 n) { s.briefly([n](Piece& p) { discard(p, n); }); })
        .def("stream",
             [](State& s, u64 k) {
                 return State(s.hand_out([k](Piece& p) { return stream_of(p, k); }));
             })
        .def("substream",
             [](State& s, u64 k) {
                 return State(s.hand_out([k](Piece& p) { return substream_of(p, k); }));
             })
        .def("segment", [](State& s, u64 k, u64 n) {
            return State(s.hand_out([=](Piece& p) { return segment_of(p, k, n); }));
        });
}

void bind_points(nb::class_<Points>& type) {
    using detail::SobolState;
    type.def_static(
            "start",
            [](u64 dimensions, std::optional<u64> seed) {
                return Points(detail::start_sobol(dimensions, seed));
            },
            nb::arg(), nb::arg().none())
        .def_static("load", [](std::string_view text) { return Points(detail::load_sobol(text)); })
        .def("save", [](Points& s) { return s.briefly([](SobolState& p) { return save(p); }); })
        .def("dimensions",
             [](Points& s) { return s.briefly([](SobolState& p) { return p.dimensions; }); })
        .def("remaining",
             [](Points& s) { return s.briefly([](SobolState& p) { return p.remaining(); }); })
        .def("position", [](Points& s) { return s.briefly([](SobolState& p) { return p.next; }); })
        .def("discard", [](Points& s, u64 n) { s.briefly([n](SobolState& p) { discard(p, n); }); });
}

void bind(nb::module_& module) {
    nb::set_leak_warnings(false); // Python's collector cannot see into an array of stand-ins.
    module.attr("version") = version;
    module.attr("default_engine") = detail::default_engine().name;
    module.attr("density_calls") = DensityOptions{}.calls;
    module.attr("most_table_rows") = detail::most_table_rows;
    module.attr("most_dimensions") = Sobol::most_dimensions;
    const auto& methods = detail::Spec<Normal>::choices;
    module.attr("normal_methods") =
        std::vector<std::string>(std::begin(methods), std::end(methods));
    const nb::dict gives_reals;
    for (const detail::DistributionInfo& info : detail::all_distributions()) {
        gives_reals[info.name] = is_real(info.usual_type);
    }
    module.attr("gives_reals") = gives_reals;
    module.def("note_fork", [] { ++forks; });
    const nb::exception<SegmentExhausted> exhausted(module, "SegmentExhausted", PyExc_ValueError);
    nb::class_<Verification>(module, "Verification")
        .def_ro("path", &Verification::path)
        .def_ro("checked", &Verification::checked)
        .def_ro("wrong", &Verification::wrong);
    module.def("verify", verify, nb::call_guard<nb::gil_scoped_release>());
    nb::class_<State> state(module, "State");
    nb::class_<Points> points(module, "Points");
    nb::class_<SharedBatch> batch(module, "Batch");
    bind_pieces(state);
    bind_points(points);
    bind_sampling(module, state, points, batch);
    bind_keyed(state, batch);
    bind_formulas(module);
    bind_tensors(module);
    bind_device_jobs(module, state, batch);
    bind_orders(state);
    bind_choices(module, state, batch);
    bind_numba(module);
    bind_integration(module, state, points);
    bind_bit_generator(module, state, exhausted);
}

} // namespace
} // namespace lanerng::python

NB_MODULE(_native, module) { lanerng::python::bind(module); } // NOLINT: nanobind's macro.
