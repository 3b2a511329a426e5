// The few places where NumPy defines a distribution otherwise than the library does.
#pragma once

#include "parameters.hpp"

#include <lanerng/cuda/detail/drivers.hpp>
#include <lanerng/detail/sequence/parts.hpp>

namespace lanerng::python {

struct Values {
    OutputType type;
    void* data;
    std::size_t count;
    unsigned threads = 1;
    /// For one float that is to become a Python float. Any last step then sets this, in double.
    std::optional<double>* widened = nullptr;
    detail::Gpu* gpu = nullptr;               ///< Set if the data is in device memory.
    const std::vector<Slice>* part = nullptr; ///< Set if the values are that part of an array.
};

template <class Source>
void fill_values(Source& source, detail::Request request, const Values& out) {
    if constexpr (std::same_as<Source, Piece>) {
        if (out.part != nullptr) {
            out.gpu != nullptr
                ? fill_part_on(*out.gpu, source, request, *out.part, out.data, out.count)
                : fill_part(source, request, *out.part, out.data, out.count, {out.threads});
            return;
        }
    }
    if constexpr (!std::same_as<Source, detail::IdBatch>) { // That is only for the CPU.
        if (out.gpu != nullptr) {
            detail::fill_on(*out.gpu, source, request, out.data, out.count);
            return;
        }
    }
    detail::fill(source, request, out.data, out.count, {out.threads});
}

// A source moves only on success. No parameter may share memory with the values, nor vary on a GPU
// or in a part.

void fill_like_numpy(Piece& piece, const Parameters& parameters, const Values& out);
void fill_like_numpy(detail::SobolState& points, const Parameters& parameters, const Values& out);
void fill_like_numpy(detail::IdBatch& batch, const Parameters& parameters, const Values& out);

// In a multinomial, the last category has whatever chance the others leave.

void fill_multinomial(Piece& piece, double trials, std::vector<double> chances, const Values& out);
/// Vectors of that length. The trials are broadcast to the vectors, and the chances to the values.
void fill_multinomials(Piece& piece, const Parameter& trials, const Parameter& chances,
                       std::size_t length, const Values& out);

} // namespace lanerng::python
