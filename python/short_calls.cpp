// The usual calls, with no Python in between. Each gives None for a call that needs the general
// checks.
#include "values.hpp"

namespace lanerng::python {
namespace {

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
    nb::object classes[9] = {
        module.attr("float64"), module.attr("float32"), module.attr("int64"),
        module.attr("int32"),   module.attr("uint64"),  module.attr("uint32"),
        module.attr("uint8"),   module.attr("bool_"),   module.attr("float16")};
    nb::object dtypes[9] = {dtype(0), dtype(1), dtype(2), dtype(3), dtype(4),
                            dtype(5), dtype(6), dtype(7), dtype(8)};
    nb::object state_name = nb::steal(PyUnicode_InternFromString("_state"));

    [[nodiscard]] nb::object dtype(int k) const { return module.attr("dtype")(classes[k]); }

    [[nodiscard]] nb::object make(nb::handle size, OutputType type) const {
        return type == OutputType::float64 ? empty(size)
                                           : empty(size, dtypes[static_cast<unsigned>(type)]);
    }

    /// What `asked` names, if that is of the usual type's kind.
    [[nodiscard]] std::optional<OutputType> type_for(nb::handle asked, OutputType usual) const {
        if (asked.is_none()) {
            return is_real(usual) ? OutputType::float64 : OutputType::int64;
        }
        const bool is_bool = asked.ptr() == reinterpret_cast<PyObject*>(&PyBool_Type);
        for (unsigned k = 0; k < std::size(classes); ++k) {
            const auto type = static_cast<OutputType>(k);
            if (asked.is(classes[k]) || asked.is(dtypes[k]) ||
                (is_bool && type == OutputType::boolean)) {
                return is_real(type) == is_real(usual) ? std::optional(type) : std::nullopt;
            }
        }
        return std::nullopt;
    }
};

/// Never freed, since the interpreter may have ended before static destructors run.
const NumPy* numpy = nullptr;

bool is_number(nb::handle value) {
    return PyFloat_CheckExact(value.ptr()) || PyLong_CheckExact(value.ptr()) ||
           PyFloat_Check(value.ptr());
}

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

/// For parameters of which some are plain arrays. The values go in a new array.
nb::object with_arrays(State& state, const char* name, const nb::tuple& values, nb::handle size,
                       nb::handle dtype) {
    const std::optional<OutputType> type =
        numpy->type_for(dtype, distribution_named(name).usual_type);
    if (!type || !(size.is_none() || is_plain_size(size))) {
        return nb::none();
    }
    std::vector<Axis> shape;
    for (const nb::handle value : values) {
        if (value.type().is(numpy->array)) {
            const ArrayView array(value);
            if (array.axes.empty() || !array.is_readable()) {
                return nb::none();
            }
            shape.insert(shape.begin(), std::max(array.axes.size(), shape.size()) - shape.size(),
                         {1, 0});
            for (std::size_t k = 1; k <= array.axes.size(); ++k) {
                std::size_t& length = shape[shape.size() - k].length;
                length = length == 1 ? array.axes[array.axes.size() - k].length : length;
            }
        } else if (!is_number(value)) {
            return nb::none();
        }
    }
    nb::list lengths;
    for (const Axis& axis : shape) {
        lengths.append(axis.length);
    }
    nb::object array = numpy->make(size.is_none() ? lengths : size, *type);
    const Parameters parameters(name, values, size.is_none() ? shape : ArrayView(array).axes);
    const Values to = Memory(array, PyBUF_WRITABLE).values(*type);
    state.for_values(to.count, [&](Piece& piece) { fill_with(piece, parameters, to); });
    return array;
}

/// For plain numbers as parameters, with either a plain size or an array of reals to fill.
nb::object quickly(State& state, const char* name, const nb::tuple& values, nb::handle size,
                   nb::handle out, nb::handle dtype) {
    if (!std::all_of(values.begin(), values.end(), is_number)) { // NOLINT(modernize-use-ranges)
        return out.is_none() ? with_arrays(state, name, values, size, dtype) : nb::none();
    }
    const Parameters parameters(name, values);
    const std::optional<OutputType> type = numpy->type_for(dtype, parameters.info->usual_type);
    if (!type || (*type > OutputType::int32 && (size.is_none() || !out.is_none()))) {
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
    nb::object array = out.is_none() ? numpy->make(size, *type) : nb::borrow(out);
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

/// A Generator's _sample. It is a method, so that such a call runs no Python of its own.
nb::object sample_quickly(nb::handle self, nb::handle name, const nb::tuple& values,
                          nb::handle size, const nb::dict& options) {
    nb::handle known[] = {Py_None, Py_None};
    std::size_t unknown = options.size();
    for (std::size_t k = 0; k < std::size(known) && unknown != 0; ++k) {
        if (PyObject* const value = PyDict_GetItemString(options.ptr(), k == 0 ? "out" : "dtype")) {
            known[k] = value;
            --unknown;
        }
    }
    if (unknown == 0) {
        const nb::object state = nb::getattr(self, numpy->state_name);
        nb::object found = quickly(nb::cast<State&>(state), nb::cast<const char*>(name), values,
                                   size, known[0], known[1]);
        if (!found.is_none()) {
            return found;
        }
    }
    return self.attr("_sample_with_checks")(name, values, size, options);
}

/// So many vectors of that length, or one if the size is None.
nb::object rows_of(nb::handle size, std::size_t length, OutputType type) {
    return numpy->make(size.is_none() ? nb::cast(length) : nb::make_tuple(size, length), type);
}

/// From a table, for a size that is None or a whole number.
nb::object from_table(State& state, const detail::RuntimeDistribution& table, nb::handle size) {
    const OutputType type = table.info().usual_type;
    const auto fill_array = [&](const Values& to) {
        state.for_values(to.count, [&](Piece& piece) {
            fill(piece, table.request(type), to.data, to.count, {});
        });
    };
    if (!size.is_none() && !is_count(size)) {
        return nb::none();
    }
    if (size.is_none() && !table.info().has_vectors) {
        u64 value = 0;
        fill_array({type, &value, 1});
        return is_real(type) ? nb::cast(detail::bit_cast<double>(value))
                             : nb::cast(static_cast<i64>(value));
    }
    nb::object array =
        table.info().has_vectors
            ? rows_of(size, shape_of(table.request(type), detail::plain_uniforms()).length, type)
            : numpy->make(size, type);
    fill_array(Memory(array, PyBUF_WRITABLE).values(type));
    return array;
}

/// From a whole number, and a list or array of doubles.
nb::object multinomials(State& state, nb::handle trials, nb::handle chances, nb::handle size) {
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
    if (row.empty() || !is_count(trials) || !(size.is_none() || is_count(size))) {
        return nb::none();
    }
    nb::object array = rows_of(size, row.size(), OutputType::int64);
    const Values to = Memory(array, PyBUF_WRITABLE).values(OutputType::int64);
    const double count = PyLong_AsDouble(trials.ptr());
    state.for_values(to.count,
                     [&](Piece& piece) { fill_multinomial(piece, count, std::move(row), to); });
    return array;
}

} // namespace

void bind_short_calls(nb::module_& module, nb::class_<State>& state) {
    numpy = new NumPy;
    module.attr("sample") = nb::cpp_function(sample_quickly, nb::is_method(), nb::arg(), nb::arg(),
                                             nb::arg().none(), nb::arg());
    state
        .def("quickly", quickly, nb::arg(), nb::arg(), nb::arg().none(), nb::arg().none(),
             nb::arg().none())
        .def("from_table", from_table, nb::arg(), nb::arg().none())
        .def("multinomials", multinomials, nb::arg().none(), nb::arg().none(), nb::arg().none());
}

} // namespace lanerng::python
