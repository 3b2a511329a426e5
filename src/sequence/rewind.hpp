// Finds a piece's earlier draws again, by jumping from its origin.
#pragma once

#include <lanerng/detail/sequence/piece.hpp>

namespace lanerng::detail {

/// The piece's engine, `draws` before where it stands.
AnyEngine engine_before(const Piece& piece, const LongCount& draws);

/// The draws that an open pair rests on, and the engine before them.
inline LongCount draws_of_pair(const Piece& piece, PairKind kind) {
    return kind == PairKind::box_muller_32 ? LongCount{2} : piece.origin.draws_for_doubles({2});
}
inline AnyEngine engine_before_pair(const Piece& piece, PairKind kind) {
    return engine_before(piece, draws_of_pair(piece, kind));
}

/// Opens a pair on the last draws taken.
void reopen_pair(Piece& piece, PairKind kind);

} // namespace lanerng::detail
