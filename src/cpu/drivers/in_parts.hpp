// Fills that are made one part at a time, in a buffer.
#pragma once

#include "core/narrowing.hpp"

#include <lanerng/detail/sequence/columns.hpp>
#include <lanerng/detail/sequence/sobol_points.hpp>

#include <functional>

namespace lanerng::detail {

// These throw what a fill of the whole would refuse, and return the values that a part must be
// a multiple of.

std::size_t unit_of(DrawTraits draws, Request request, std::size_t count, u64 columns = 1);
std::size_t unit_of(const Columns& columns, Request request, std::size_t count);
std::size_t unit_of(const SobolState& state, Request request, std::size_t count);
inline std::size_t unit_of(const Piece& piece, Request request, std::size_t count) {
    return unit_of(draws_of(piece.origin.kind), request, count);
}

/// A fill of a small type. fill_part(request, values, count) gives the next values in 32 bits, or
/// returns false to end the fill.
bool fill_by_narrowing(Request request, void* out, std::size_t count, std::size_t unit,
                       FillOptions options,
                       const std::function<bool(Request, void*, std::size_t)>& fill_part);

/// The same for a source whose fill throws, and that moves only on success.
template <class Source, class... Cache>
void fill_by_narrowing(Source& source, Request request, void* out, std::size_t count,
                       FillOptions options, Cache&... cache) {
    Source moved = source;
    const auto fill_part = [&](Request wide, void* values, std::size_t part) {
        fill(moved, cache..., wide, values, part, options);
        return true;
    };
    fill_by_narrowing(request, out, count, unit_of(source, request, count), options,
                      std::cref(fill_part));
    source = moved;
}

} // namespace lanerng::detail
