// Makes a part of an array without the rest.
#pragma once

#include <lanerng/detail/sequence/request.hpp>

#include <span>

namespace lanerng::detail {

/// Passes that many values of a shape that rejects nothing, by a jump. Throws SegmentExhausted,
/// with nothing changed, if a fill of them would.
void skip_values(Piece& piece, const Shape& shape, u64 values);

/// The piece moves past the whole array, and only on success.
void fill_part(Piece& piece, Request request, std::span<const Slice> part, void* out,
               std::size_t count, FillOptions options);

} // namespace lanerng::detail
