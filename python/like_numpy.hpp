// The few places where NumPy defines a distribution otherwise than the library does.
#pragma once

#include "parameters.hpp"

#include <lanerng/cuda/detail/drivers.hpp>

namespace lanerng::python {

struct Values {
    OutputType type;
    void* data;
    std::size_t count;
    unsigned threads = 1;
    /// For one float that is to become a Python float. Any last step then sets this, in double.
    std::optional<double>* widened = nullptr;
    detail::Gpu* gpu = nullptr; ///< Set if the data is in device memory.
};

template <class Source>
void fill_values(Source& source, detail::Request request, const Values& out) {
    if (out.gpu != nullptr) {
        detail::fill_on(*out.gpu, source, request, out.data, out.count);
    } else {
        detail::fill(source, request, out.data, out.count, {out.threads});
    }
}

// A source moves only on success. No parameter may share memory with the values, nor vary on a GPU.

void fill_like_numpy(Piece& piece, const Parameters& parameters, const Values& out);
void fill_like_numpy(detail::SobolState& points, const Parameters& parameters, const Values& out);

// In a multinomial, the last category has whatever chance the others leave.

void fill_multinomial(Piece& piece, double trials, std::vector<double> chances, const Values& out);
/// Vectors of that length. The trials are broadcast to the vectors, and the chances to the values.
void fill_multinomials(Piece& piece, const Parameter& trials, const Parameter& chances,
                       std::size_t length, const Values& out);

} // namespace lanerng::python
