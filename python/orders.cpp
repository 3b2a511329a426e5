// Shuffles in place, and samples.
#include "strided.hpp"

#include <lanerng/detail/sequence/orders.hpp>

namespace lanerng::python {
namespace {

/// What a shuffle moves. Each run is shuffled on its own, and an item is `bytes` at each cell.
struct Items {
    char* data;
    Places runs;
    Places items;
    Places cells;
    std::size_t bytes;

    /// The first `run_axes` of the array count the runs, the next `item_axes` count a run's items,
    /// and the rest lie within an item.
    static Items of(const ArrayView& array, std::size_t run_axes, std::size_t item_axes) {
        const std::span axes(array.axes);
        std::vector<Axis> within(axes.begin() + static_cast<i64>(run_axes + item_axes), axes.end());
        std::ranges::sort(within, std::greater(), [](Axis axis) { return std::abs(axis.stride); });
        std::size_t bytes = array.item_size;
        for (; !within.empty() && std::cmp_equal(within.back().stride, bytes); within.pop_back()) {
            bytes *= within.back().length;
        }
        return {array.data, Places(axes.first(run_axes)), Places(axes.subspan(run_axes, item_axes)),
                Places(within), bytes};
    }
};

/// Bytes is the size of a cell, or 0 for any size. `runs` and `items` give offsets.
template <std::size_t Bytes, class Offsets>
void swap_items(const Items& all, const Offsets runs, const Offsets items, u64 first,
                std::span<const u64> picks) {
    constexpr std::size_t ahead = 24;
    const std::size_t steps = all.items.count() - 1;
    for (std::size_t cell = 0; cell < all.cells.count(); ++cell) {
        char* const data = all.data + all.cells.offset(cell);
        std::size_t step = first % steps;
        for (std::size_t i = 0, run = first / steps; i < picks.size(); ++run, step = 0) {
            char* const start = data + runs.offset(run);
            for (; i < picks.size() && step < steps; ++i, ++step) {
                __builtin_prefetch(
                    start + items.offset(picks[std::min(i + ahead, picks.size() - 1)]), 1);
                char* const own = start + items.offset(step);
                char* const other = start + items.offset(picks[i]);
                if constexpr (Bytes == 0) {
                    std::swap_ranges(own, own + (own == other ? 0 : all.bytes), other);
                } else {
                    char kept[Bytes];
                    std::memcpy(kept, own, Bytes);
                    std::memmove(own, other, Bytes);
                    std::memcpy(other, kept, Bytes);
                }
            }
        }
    }
}

void shuffle(Piece& piece, const Items& all) {
    const std::size_t count = all.items.count();
    if (count < 2) {
        return;
    }
    const auto swap = [&](u64 first, std::span<const u64> picks) {
        if (!all.runs.is_one_run() || !all.items.is_one_run()) {
            swap_items<0, const Places&>(all, all.runs, all.items, first, picks);
            return;
        }
        const auto even = all.bytes == 8    ? swap_items<8, Axis>
                          : all.bytes == 4  ? swap_items<4, Axis>
                          : all.bytes == 1  ? swap_items<1, Axis>
                          : all.bytes == 16 ? swap_items<16, Axis>
                                            : swap_items<0, Axis>;
        even(all, all.runs.last(), all.items.last(), first, picks);
    };
    detail::shuffle(piece, count, count - 1, swap, all.runs.count());
}

/// Swapping pointers changes no count of references, but no other Python may run meanwhile.
void shuffle_array(State& state, nb::handle array, std::size_t run_axes, std::size_t item_axes,
                   bool has_objects) {
    const Items all = Items::of(ArrayView(array), run_axes, item_axes);
    const std::size_t size = all.runs.count() * all.items.count() * all.cells.count();
    state.for_values(has_objects ? 0 : size, [&](Piece& piece) { shuffle(piece, all); });
}

void shuffle_list(State& state, const nb::list& list) {
    state.briefly([&](Piece& piece) {
        std::vector<PyObject*> objects(list.size());
        for (std::size_t i = 0; i < objects.size(); ++i) {
            objects[i] = PyList_GetItem(list.ptr(), static_cast<Py_ssize_t>(i));
        }
        const Axis items[] = {{objects.size(), sizeof(PyObject*)}};
        shuffle(piece, {reinterpret_cast<char*>(objects.data()), Places({}), Places(items),
                        Places({}), sizeof(PyObject*)});
        // Every object gains a reference before any loses one, so none is freed on the way.
        std::ranges::for_each(objects, Py_IncRef);
        for (std::size_t i = 0; i < objects.size(); ++i) {
            PyList_SetItem(list.ptr(), static_cast<Py_ssize_t>(i), objects[i]);
        }
    });
}

/// Shuffles `order`, and gives use(order). The generator moves only if that returns.
nb::object with_order(State& state, nb::handle order, const nb::callable& use) {
    nb::object result;
    state.calling_back([&](Piece& piece) {
        const Items all = Items::of(ArrayView(order), 0, 1);
        {
            const nb::gil_scoped_release released;
            shuffle(piece, all);
        }
        result = use(order);
    });
    return result;
}

void sample(State& state, u64 population, const std::optional<Reals>& weights, const Output& out) {
    state.for_values(weights ? population : out.size(), [&](Piece& piece) {
        std::ranges::copy(
            weights ? detail::sample(piece, {weights->data(), weights->size()}, out.size())
                    : detail::sample(piece, population, out.size()),
            static_cast<u64*>(out.data()));
    });
}

void search(State& state, const Reals& weights, const Output& out) {
    state.at_length([&](Piece& piece) {
        detail::choose_by_search(piece, {weights.data(), weights.size()},
                                 {static_cast<i64*>(out.data()), out.size()});
    });
}

} // namespace

void bind_orders(nb::class_<State>& state) {
    state.def("shuffle", shuffle_array)
        .def("shuffle_list", shuffle_list)
        .def("with_order", with_order)
        .def("sample", sample, nb::arg(), nb::arg().none(), nb::arg())
        .def("search", search);
}

} // namespace lanerng::python
