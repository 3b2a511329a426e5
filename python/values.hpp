// Where a fill's values go, and the calls that put them there.
#pragma once

#include "parameters.hpp"

#include <lanerng/cuda/detail/drivers.hpp>

namespace lanerng::python {

struct Values {
    OutputType type;
    void* data;
    std::size_t count;
    unsigned threads = 1;
    detail::Gpu* gpu = nullptr;               ///< Set if the data is in device memory.
    const std::vector<Slice>* part = nullptr; ///< Set if the values are that part of an array.
};

/// From a dtype that _arguments.py has allowed. NumPy sees a bfloat16 as two raw bytes.
OutputType type_of(char kind, std::size_t item_size);

/// A new or checked array of numbers, which is contiguous.
Values values_of(const ArrayView& out, unsigned threads);

/// No parameter may share memory with the values, nor vary on a GPU or in a part.
void fill_with(detail::AnySource source, const Parameters& parameters, const Values& out);

void bind_short_calls(nb::module_& module, nb::class_<State>& state);

// In NumPy's multinomial, the last category has whatever chance the others leave.

void fill_multinomial(Piece& piece, double trials, std::vector<double> chances, const Values& out);
/// Vectors of that length. The trials are broadcast to the vectors, and the chances to the values.
void fill_multinomials(Piece& piece, const Parameter& trials, const Parameter& chances,
                       std::size_t length, const Values& out);

} // namespace lanerng::python
