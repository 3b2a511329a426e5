// What both back ends need to know of a source, to choose a sampler for it.
#pragma once

#include "distributions/narrowing.hpp"

#include <lanerng/detail/sequence/addresses.hpp>
#include <lanerng/detail/sequence/columns.hpp>
#include <lanerng/detail/sequence/source.hpp>

namespace lanerng::detail {

inline DrawTraits draws_from(const Cursor& cursor) { return draws_of(cursor.engine.kind); }
inline DrawTraits draws_from(const Piece& piece) { return draws_of(piece.origin.kind); }
inline DrawTraits draws_from(const Columns& columns) { return draws_from(columns.first); }
inline DrawTraits draws_from(const SobolState& /*points*/) { return plain_uniforms(); }
inline DrawTraits draws_from(const OutsideEngine& /*engine*/) { return plain_uniforms(); }
inline DrawTraits draws_from(const IdBatch& /*batch*/) {
    return EngineTraits<KeyedEngine>::draws();
}

/// The request that is planned: the values before any narrowing. Sobol points keep their evenness
/// only under a rising function of one draw.
template <class Source> OwnedRequest planned_for(const Source& /*source*/, Request request) {
    const Request wide = before_narrowing(request);
    return std::same_as<Source, SobolState> ? rising(wide) : OwnedRequest{wide, nullptr};
}

} // namespace lanerng::detail
