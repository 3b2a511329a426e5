#pragma once

#include "csv_reader.hpp"

#include <cstdint>

namespace lanerng::io {

/// Gives the elements of an array that is stored in Fortran's order, with the first index changing
/// fastest, in C's order. The array goes through a temporary file, since a pipe cannot be read
/// twice. If `source` has too few bytes, so has the result, and they are in no useful order.
ByteSource in_row_order(ByteSource source, const std::vector<std::uint64_t>& shape,
                        std::size_t element_size);

} // namespace lanerng::io
