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

/// No parameter may share memory with the values, nor vary on a GPU or in a part.
void fill_with(detail::AnySource source, const Parameters& parameters, const Values& out) {
    if (!parameters.varies) {
        fill_values(source, parameters.distribution().request(out.type), out);
        return;
    }
    auto fetch = std::bind_front(&Parameters::fetch, &parameters);
    fill_each(source, parameters.info->index, out.type, detail::ParameterSource::of(fetch),
              out.data, out.count, {out.threads});
}

/// From a dtype that _arguments.py has allowed. NumPy sees a bfloat16 as two raw bytes.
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

/// A new or checked array of numbers, which is contiguous.
Values values_of(const ArrayView& out, unsigned threads) {
    std::size_t count = 1;
    for (const Axis& axis : out.axes) {
        count *= axis.length;
    }
    return {type_of(out.kind, out.item_size), out.data, count, threads};
}

/// An array's memory, if it is as the buffer flags ask.
class Memory {
public:
    Memory(nb::handle array, int flags)
        : is_open_(PyObject_GetBuffer(array.ptr(), &view_, flags) == 0) {
        if (!is_open_) {
            PyErr_Clear();
        }
    }
    ~Memory() {
        if (is_open_) {
            PyBuffer_Release(&view_);
        }
    }
    Memory(const Memory&) = delete;
    Memory& operator=(const Memory&) = delete;

    [[nodiscard]] bool holds_reals(OutputType type) const {
        return is_open_ && std::string_view(view_.format) == (is_narrow(type) ? "f" : "d") &&
               reinterpret_cast<std::uintptr_t>(view_.buf) % size_of(type) == 0;
    }
    [[nodiscard]] int dimensions() const { return view_.ndim; }
    [[nodiscard]] Values values(OutputType type) const {
        return {type, view_.buf, static_cast<std::size_t>(view_.len) / size_of(type)};
    }

private:
    Py_buffer view_{};
    bool is_open_;
};

struct NumPy {
    nb::module_ module = nb::module_::import_("numpy");
    nb::object empty = module.attr("empty");
    nb::object array = module.attr("ndarray");
    /// These two are in the order of OutputType.
    nb::object classes[4] = {module.attr("float64"), module.attr("float32"), module.attr("int64"),
                             module.attr("int32")};
    nb::object dtypes[4] = {dtype(0), dtype(1), dtype(2), dtype(3)};

    [[nodiscard]] nb::object dtype(int k) const { return module.attr("dtype")(classes[k]); }

    /// What `asked` names, if that is the usual type or its narrow form.
    [[nodiscard]] std::optional<OutputType> type_for(nb::handle asked, OutputType usual) const {
        const auto wide =
            static_cast<unsigned>(is_real(usual) ? OutputType::float64 : OutputType::int64);
        for (const unsigned k : {wide, wide + 1}) {
            if (asked.is_none() || asked.is(classes[k]) || asked.is(dtypes[k])) {
                return static_cast<OutputType>(k);
            }
        }
        return std::nullopt;
    }
};
/// Never freed, since the interpreter may have ended before static destructors run.
const NumPy* numpy = nullptr;

bool is_count(nb::handle size) {
    i64 count = -1;
    return PyLong_CheckExact(size.ptr()) && nb::try_cast(size, count) && count >= 0;
}

bool is_plain_size(nb::handle size) {
    if (!PyTuple_CheckExact(size.ptr())) {
        return is_count(size);
    }
    const auto lengths = nb::borrow<nb::tuple>(size);
    return std::all_of(lengths.begin(), lengths.end(), is_count); // NOLINT(modernize-use-ranges)
}

/// The usual calls, with no Python in between: plain numbers for parameters, and either a plain
/// size or an array of reals to fill. It gives None for any other call.
nb::object quickly(State& state, std::string_view name, const nb::tuple& values, nb::handle size,
                   nb::handle out, nb::handle dtype) {
    for (const nb::handle value : values) {
        if (!PyFloat_Check(value.ptr()) && !PyLong_CheckExact(value.ptr())) {
            return nb::none();
        }
    }
    const Parameters parameters(name, values);
    const std::optional<OutputType> type = numpy->type_for(dtype, parameters.info->usual_type);
    if (!type) {
        return nb::none();
    }
    const auto fill = [&](const Values& to) {
        state.for_values(to.count, [&](Piece& piece) { fill_with(piece, parameters, to); });
    };
    if (size.is_none() && out.is_none()) {
        const auto draw = [&](auto value) {
            fill({*type, &value, 1});
            return nb::cast(value);
        };
        return is_real(*type)     ? is_narrow(*type) ? draw(float{}) : draw(double{})
                   : is_narrow(*type) ? draw(std::int32_t{})
                                  : draw(i64{});
    }
    if (out.is_none() ? !is_plain_size(size)
                      : !(size.is_none() && is_real(*type) && out.type().is(numpy->array))) {
        return nb::none();
    }
    nb::object array = !out.is_none() ? nb::borrow(out)
                       : *type == OutputType::float64
                           ? numpy->empty(size)
                           : numpy->empty(size, numpy->dtypes[static_cast<unsigned>(*type)]);
    // Asking for the format takes time, so it is left out for an array that we made.
    const Memory memory(array, out.is_none() ? PyBUF_WRITABLE : PyBUF_CONTIG | PyBUF_FORMAT);
    if (out.is_none() || memory.holds_reals(*type)) {
        fill(memory.values(*type));
    } else if (dtype.is_none() && memory.holds_reals(OutputType::float32)) {
        fill(memory.values(OutputType::float32));
    } else {
        return nb::none();
    }
    return array;
}

/// The length, begin, end and step of each axis, if the values are a part of an array.
using GivenPart = std::optional<std::vector<std::array<u64, 4>>>;

bool is_on_host(nb::handle out) { return nb::isinstance(out, numpy->array); }

/// Calls work(source, values) for an array, or for a checked OnDevice of _tensors.py.
template <class Source, class Work>
void fill_output(Shared<Source>& shared, nb::handle out, unsigned threads, const GivenPart& given,
                 Work work) {
    std::vector<Slice> slices;
    for (const auto& [length, begin, end, step] : given.value_or(GivenPart::value_type{})) {
        slices.push_back({length, begin, end, step});
    }
    const std::vector<Slice>* const part = given ? &slices : nullptr;
    if (is_on_host(out)) {
        Values to = values_of(ArrayView(out), threads);
        to.part = part;
        shared.for_values(to.count, [&](Source& source) { work(source, to); });
        return;
    }
    const auto number = [&](const char* name) { return nb::cast<std::size_t>(out.attr(name)); };
    const nb::object dtype = out.attr("dtype");
    Values to{type_of(nb::cast<char>(dtype.attr("kind")), nb::cast<u64>(dtype.attr("itemsize"))),
              reinterpret_cast<void*>(number("address")), // NOLINT(performance-no-int-to-ptr)
              number("size")};
    const UsedGpu gpu(nb::cast<int>(out.attr("device")), number("stream"));
    const bool waits = nb::cast<bool>(out.attr("waits"));
    to.gpu = &*gpu;
    to.part = part;
    shared.at_length([&](Source& source) {
        work(source, to);
        if (waits) {
            gpu->wait();
        }
    });
}

template <class Source>
void fill(Shared<Source>& shared, std::string_view name, const nb::tuple& values, nb::handle out,
          unsigned threads, const GivenPart& part, bool by_inversion) {
    Parameters parameters(name, values,
                          is_on_host(out) ? ArrayView(out).axes : std::vector<Axis>{});
    if (by_inversion && parameters.varies) {
        throw std::invalid_argument("inversion needs parameters that are single numbers");
    }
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

/// One vector, from a whole number and a list or array of doubles. It gives None for any other
/// call.
nb::object one_multinomial(State& state, nb::handle trials, nb::handle chances) {
    std::vector<double> row;
    if (chances.type().is(numpy->array)) {
        const Memory memory(chances, PyBUF_CONTIG_RO | PyBUF_FORMAT);
        if (memory.holds_reals(OutputType::float64) && memory.dimensions() == 1) {
            const Values given = memory.values(OutputType::float64);
            row.assign(static_cast<double*>(given.data),
                       static_cast<double*>(given.data) + given.count);
        }
    } else if (!PyList_CheckExact(chances.ptr()) || !nb::try_cast(chances, row, false)) {
        return nb::none();
    }
    if (row.empty() || !is_count(trials)) {
        return nb::none();
    }
    nb::object array =
        numpy->empty(row.size(), numpy->dtypes[static_cast<unsigned>(OutputType::int64)]);
    const Values to = Memory(array, PyBUF_WRITABLE).values(OutputType::int64);
    const double count = PyLong_AsDouble(trials.ptr());
    state.for_values(to.count,
                     [&](Piece& piece) { fill_multinomial(piece, count, std::move(row), to); });
    return array;
}

} // namespace

void bind_sampling(nb::module_& module, nb::class_<State>& state, nb::class_<Points>& points,
                   nb::class_<SharedBatch>& batch) {
    numpy = new NumPy;
    nb::class_<detail::RuntimeDistribution> table(module, "Table");
    table.def_static("of", from_arrays, nb::call_guard<nb::gil_scoped_release>());
    bind_density(table);
    state
        .def("quickly", quickly, nb::arg(), nb::arg(), nb::arg().none(), nb::arg().none(),
             nb::arg().none())
        .def("multinomial", multinomial)
        .def("one_multinomial", one_multinomial, nb::arg().none(), nb::arg().none());
    bind_fills(state);
    bind_fills(points);
    bind_fills(batch);
}

} // namespace lanerng::python
