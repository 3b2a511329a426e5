// The door from the headers into the compiled library. No floating point runs on the caller's side
// of it, so the caller's compiler flags cannot change a bit.
#pragma once

#include <lanerng/catalogue.hpp>
#include <lanerng/detail/piece.hpp>
#include <lanerng/options.hpp>

#include <ranges>

namespace lanerng::detail {

/// A distribution of the catalogue and an output type.
struct Request {
    u32 index;
    OutputType type;
    const void* distribution;

    template <Distribution D> static Request of(const D& distribution, OutputType type) {
        return {Catalogue::index_of<D>(), type, &distribution};
    }
};

/// Contiguous, writable memory for the values of D.
template <class R, class D>
concept BufferOf = std::ranges::contiguous_range<R> && std::ranges::sized_range<R> &&
    OutputOf<std::remove_reference_t<std::ranges::range_reference_t<R>>, D>;

/// Checks the parameters, and says how the distribution takes its draws.
Shape shape_of(Request request, EngineKind engine);

void draw(Piece& piece, Request request, void* out);
void fill(Piece& piece, Request request, void* out, std::size_t count, FillOptions options);

} // namespace lanerng::detail
