// A fill that is made a stretch at a time, through a buffer.
#pragma once

#include <lanerng/detail/sequence/columns.hpp>
#include <lanerng/errors.hpp>

namespace lanerng::detail {

/// Calls fill_stretch(copy, first, count) for each stretch of at most `most` values. The source
/// moves as its copy has, and only if they all succeed.
template <class Source, class Fill>
void fill_in_stretches(Source& source, std::size_t count, std::size_t most, Fill fill_stretch) {
    Source moved = source;
    try {
        for (std::size_t first = 0; first < count; first += most) {
            fill_stretch(moved, first, smaller(most, count - first));
        }
    } catch (const SegmentExhausted&) {
        // The message must count the draws that were left before the call.
        if constexpr (std::same_as<Source, Piece>) {
            throw_exhausted(source);
        } else if constexpr (std::same_as<Source, Columns>) {
            throw_exhausted(source.first);
        }
        throw;
    }
    source = moved;
}

} // namespace lanerng::detail
