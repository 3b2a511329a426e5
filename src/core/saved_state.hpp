#pragma once

#include "names.hpp"
#include "record.hpp"
#include "rewind.hpp"
#include "rows.hpp"

namespace lanerng::detail {

/// An engine from its words as users write them: six for MRG32k3a; x and the multiplier for Lehmer.
/// Throws std::invalid_argument for invalid ones.
AnyEngine engine_from_words(EngineKind kind, const std::vector<u64>& words);

// A piece's fields, for any record that holds one.
void write_piece(RecordWriter& record, const Piece& piece);
Piece read_piece(RecordReader& record);

} // namespace lanerng::detail
