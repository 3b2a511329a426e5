// Finds a piece's earlier draws again, by jumping from its origin.
#pragma once

#include <lanerng/detail/sequence/piece.hpp>

namespace lanerng::detail {

/// The piece's engine, `draws` before where it stands.
AnyEngine engine_before(const Piece& piece, const LongCount& draws);

/// Opens a pair on the last two draws taken.
void reopen_pair(Piece& piece, PairKind kind);

} // namespace lanerng::detail
