// A Permutation, and draws that have a row of parameters each.
#include "values.hpp"

#include <lanerng/detail/sequence/bijection.hpp>
#include <lanerng/detail/sequence/rows_of_parameters.hpp>

namespace lanerng::python {
namespace {

using detail::Bijection;

u64 one(const Bijection& order, bool is_inverse, u64 index) {
    if (index >= order.size) {
        throw_beyond(order, index, false);
    }
    return is_inverse ? order.at<true>(index) : order.at<false>(index);
}

void many(const Bijection& order, bool is_inverse, detail::Indices indices, nb::handle out,
          unsigned threads) {
    const Values to = values_of(ArrayView(out), threads);
    const nb::gil_scoped_release released;
    permute(order, is_inverse, indices, to.type, to.data, to.count, {threads});
}

/// The rows are along the last axis of `numbers`, whose other axes are broadcast to `shape`.
template <class Source, class Draw>
void draw_from_rows(Shared<Source>& shared, nb::handle numbers, std::vector<Axis> shape,
                    Draw draw) {
    const ArrayView view(numbers);
    const std::size_t rows = Places(shape).count();
    shape.push_back(view.axes.back());
    const Parameter each(numbers, shape);
    const detail::RowSource source{shape.back().length,
                                   std::bind_front(&Parameter::fetch_reals, &each),
                                   Places(view.axes).count() == shape.back().length};
    shared.for_values(rows * source.length, [&](Source& own) { draw(own, source, rows); });
}

template <class Source> void bind_rows(nb::class_<Shared<Source>>& type) {
    type.def("categorical",
             [](Shared<Source>& self, nb::handle chances, bool are_logits, nb::handle out,
                unsigned threads) {
                 const ArrayView view(out);
                 const Values to = values_of(view, threads);
                 draw_from_rows(self, chances, view.axes,
                                [&](Source& own, const auto& rows, std::size_t count) {
                                    choose_in_rows(own, rows,
                                                   are_logits ? Chances::logits : Chances::weights,
                                                   to.type, to.data, count, {threads});
                                });
             })
        .def("dirichlets",
             [](Shared<Source>& self, nb::handle alphas, nb::handle out, unsigned threads) {
                 const ArrayView view(out);
                 const Values to = values_of(view, threads);
                 draw_from_rows(self, alphas, {view.axes.begin(), view.axes.end() - 1},
                                [&](Source& own, const auto& rows, std::size_t count) {
                                    fill_dirichlets(own, rows, to.type, to.data, count, {threads});
                                });
             });
}

} // namespace

void bind_choices(nb::module_& module, nb::class_<State>& state, nb::class_<SharedBatch>& batch) {
    nb::class_<Bijection>(module, "Bijection")
        .def_static("of", Bijection::of)
        .def("one", one)
        .def("run",
             [](const Bijection& self, u64 first, i64 step, nb::handle out, unsigned threads) {
                 many(self, false, {.first = first, .step = step}, out, threads);
             })
        .def("listed", [](const Bijection& self, bool is_inverse, nb::handle list, nb::handle out,
                          unsigned threads) {
            const Values from = values_of(ArrayView(list), 1);
            many(self, is_inverse, {from.data, from.type}, out, threads);
        });
    bind_rows(state);
    bind_rows(batch);
}

} // namespace lanerng::python
