#pragma once

#include "distributions/names.hpp"
#include "rewind.hpp"
#include "rows.hpp"
#include "text/record.hpp"

namespace lanerng::detail {

// A piece's fields, for any record that holds one.
void write_piece(RecordWriter& record, const Piece& piece);
Piece read_piece(RecordReader& record);

} // namespace lanerng::detail
