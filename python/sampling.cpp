// Fills, shuffles and samples.
#include "parameters.hpp"

#include <lanerng/detail/sequence/orders.hpp>

namespace lanerng::python {
namespace {

OutputType type_of(const Output& out) {
    const auto code = static_cast<nb::dlpack::dtype_code>(out.dtype().code);
    const int kind = code == nb::dlpack::dtype_code::Float ? 0
                     : code == nb::dlpack::dtype_code::Int ? 2
                                                           : 4;
    return static_cast<OutputType>(kind + (out.itemsize() == 4 ? 1 : 0));
}

/// Releasing the interpreter's lock costs about as much as this many values.
constexpr std::size_t few = 256;

template <class Source, class Work>
void for_count(Shared<Source>& shared, std::size_t count, Work work) {
    count <= few ? shared.briefly(work) : shared.at_length(work);
}

/// An array's memory, if it is writable, aligned and in C order.
class Memory {
public:
    /// Asking for the format takes time, so it is left out for an array that we made.
    Memory(nb::handle array, bool is_ours)
        : is_open_(PyObject_GetBuffer(array.ptr(), &view_,
                                      is_ours ? PyBUF_WRITABLE : PyBUF_CONTIG | PyBUF_FORMAT) ==
                   0) {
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

    [[nodiscard]] bool holds_doubles() const {
        return is_open_ && std::string_view(view_.format) == "d" &&
               reinterpret_cast<std::uintptr_t>(view_.buf) % 8 == 0;
    }
    [[nodiscard]] void* data() const { return view_.buf; }
    [[nodiscard]] std::size_t count() const { return static_cast<std::size_t>(view_.len) / 8; }

private:
    Py_buffer view_{};
    bool is_open_;
};

struct NumPy {
    nb::module_ module = nb::module_::import_("numpy");
    nb::object empty = module.attr("empty");
    nb::object int64 = module.attr("dtype")("int64");
    nb::object array = module.attr("ndarray");
};
/// Never freed, since the interpreter may have ended before static destructors run.
const NumPy* numpy = nullptr;

/// The usual calls, with no Python in between: plain numbers for parameters, and for `size` None, a
/// count, or an array of doubles to fill. It gives None for any other call.
nb::object quickly(State& state, std::string_view name, const nb::tuple& values, nb::handle size,
                   nb::handle out) {
    for (const nb::handle value : values) {
        if (!PyFloat_Check(value.ptr()) && !PyLong_CheckExact(value.ptr())) {
            return nb::none();
        }
    }
    const Parameters parameters(name, values);
    const detail::RuntimeDistribution distribution = parameters.at(0);
    const bool is_real = parameters.usual_type() == OutputType::float64;
    const detail::Request request =
        distribution.request(is_real ? OutputType::float64 : OutputType::int64);
    if (size.is_none() && out.is_none()) {
        double value = 0;
        state.briefly([&](Piece& piece) { detail::draw(piece, request, &value); });
        return is_real ? nb::cast(value) : nb::cast(detail::bit_cast<i64>(value));
    }
    i64 count = -1;
    if (out.is_none() ? !(PyLong_CheckExact(size.ptr()) && nb::try_cast(size, count) && count >= 0)
                      : !(size.is_none() && is_real && out.type().is(numpy->array))) {
        return nb::none();
    }
    nb::object array = !out.is_none() ? nb::borrow(out)
                       : is_real      ? numpy->empty(size)
                                      : numpy->empty(size, numpy->int64);
    const Memory memory(array, out.is_none());
    if (!out.is_none() && !memory.holds_doubles()) {
        return nb::none();
    }
    for_count(state, memory.count(), [&](Piece& piece) {
        detail::fill(piece, request, memory.data(), memory.count(), {});
    });
    return array;
}

template <class Source>
void fill(Shared<Source>& shared, std::string_view name, const nb::tuple& values, const Output& out,
          unsigned threads) {
    const Parameters parameters(name, values);
    const OutputType type = type_of(out);
    for_count(shared, out.size(), [&](Source& source) {
        if (!parameters.varies()) {
            detail::fill(source, parameters.at(0).request(type), out.data(), out.size(), {threads});
        } else if constexpr (std::same_as<Source, Piece>) {
            parameters.fill_each(source, type, out.data(), out.size());
        } else {
            throw std::invalid_argument("the parameters of Sobol points must be single numbers; "
                                        "move and scale the columns of the result");
        }
    });
}

template <class Source>
void fill_from_arrays(Shared<Source>& shared, std::string_view name,
                      const std::vector<Reals>& given, const Output& out, unsigned threads) {
    const detail::RuntimeDistribution distribution = from_arrays(name, given);
    for_count(shared, out.size(), [&](Source& source) {
        detail::fill(source, distribution.request(type_of(out)), out.data(), out.size(), {threads});
    });
}

/// Shuffles each row on its own.
template <class T> void shuffle_rows(Piece& piece, T* row, std::size_t rows, std::size_t length) {
    constexpr std::size_t ahead = 24;
    Piece moved = piece;
    for (; rows != 0 && length > 1; --rows, row += length) {
        detail::shuffle(moved, length, length - 1, [row](u64 first, std::span<const u64> picks) {
            for (std::size_t i = 0; i < picks.size(); ++i) {
                __builtin_prefetch(row + picks[std::min(i + ahead, picks.size() - 1)], 1);
                std::swap(row[first + i], row[picks[i]]);
            }
        });
    }
    piece = moved;
}

void shuffle(State& state, const Output& rows) {
    for_count(state, rows.size(), [&](Piece& piece) {
        if (rows.itemsize() == 8) {
            shuffle_rows(piece, static_cast<u64*>(rows.data()), rows.shape(0), rows.shape(1));
        } else {
            shuffle_rows(piece, static_cast<std::uint32_t*>(rows.data()), rows.shape(0),
                         rows.shape(1));
        }
    });
}

void sample(State& state, u64 population, const std::optional<Reals>& weights, const Output& out) {
    for_count(state, weights ? population : out.size(), [&](Piece& piece) {
        std::ranges::copy(
            weights ? detail::sample(piece, {weights->data(), weights->size()}, out.size())
                    : detail::sample(piece, population, out.size()),
            static_cast<u64*>(out.data()));
    });
}

} // namespace

void bind_sampling(nb::class_<State>& state, nb::class_<Points>& points) {
    numpy = new NumPy;
    state.def("quickly", quickly, nb::arg(), nb::arg(), nb::arg().none(), nb::arg().none())
        .def("fill", fill<Piece>)
        .def("fill_from_arrays", fill_from_arrays<Piece>)
        .def("shuffle", shuffle)
        .def("sample", sample, nb::arg(), nb::arg().none(), nb::arg());
    points.def("fill", fill<detail::SobolState>)
        .def("fill_from_arrays", fill_from_arrays<detail::SobolState>);
}

} // namespace lanerng::python
