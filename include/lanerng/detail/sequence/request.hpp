// How the headers call the compiled library. No floating point runs in the caller's code, so
// the caller's compiler flags cannot change a bit.
#pragma once

#include <lanerng/detail/sequence/piece.hpp>
#include <lanerng/distributions/detail/spec.hpp>
#include <lanerng/options.hpp>

#include <memory>
#include <ranges>

namespace lanerng::detail {

/// The size of the largest distribution that has parameters, and not arrays.
inline constexpr std::size_t most_parameter_bytes = 32;

/// A distribution and an output type. The index is its place in the catalogue, or just past that.
struct Request {
    u32 index;
    OutputType type;
    const void* distribution;

    template <InCatalogue D> static Request of(const D& distribution, OutputType type) {
        return {Catalogue::index_of<D>(), type, &distribution};
    }

    /// If so, `distribution` points to a UserFunctions.
    [[nodiscard]] bool is_users() const { return index == Catalogue::size; }
};

/// A request, and what keeps its distribution alive. With no owner, the caller does that.
struct OwnedRequest {
    Request request;
    std::shared_ptr<const void> owner;
};

/// The request for a table of the distribution's quantiles. Vectors, a user's functions, the Normal
/// and those that are always made by inversion stay as they are.
OwnedRequest inverted(Request request);

/// The same, unless it is already a rising function of one plain uniform.
OwnedRequest rising(Request request);

/// The base of a user's functions as a back end runs them: UserRequest, or UserKernels.
struct UserFunctions {
    OutputType type;
    Shape shape;

    operator Request() const { return {Catalogue::size, type, this}; }

    template <class Own = UserFunctions> static const Own& of(Request request) {
        return static_cast<const Own&>(*static_cast<const UserFunctions*>(request.distribution));
    }
};

/// User-defined distributions have overloads of this in user_request.hpp.
template <InCatalogue D> Request request_for(const D& distribution, OutputType type) {
    return Request::of(distribution, type);
}

/// Contiguous, writable memory for the values of D.
template <class R, class D>
concept BufferOf = std::ranges::contiguous_range<R> && std::ranges::sized_range<R> &&
    StorableAs<std::remove_reference_t<std::ranges::range_reference_t<R>>, D>;

/// A temporary such as std::vector<double>(10), whose values would be lost with it.
template <class R, class D>
concept TemporaryBufferOf =
    BufferOf<R, D> && !std::is_reference_v<R> &&
    (
        requires { typename R::allocator_type; } || requires { std::tuple_size<R>::value; });

#define LANERNG_LOSES_VALUES                                                                       \
    [[deprecated("this fills a temporary, and its values are lost: name the container")]]

// The parameters of the overload of fill that a wrong call reaches. The first gives one plain line
// of error. The second keeps the call invalid in a requires-expression, where GCC ignores the
// first.
struct WrongBuffer {
    template <class R>
    LANERNG_REFUSED("fill needs a distribution and a writable, contiguous range: of double or "
                    "float for a real distribution, and of 64-bit or 32-bit integers, "
                    "std::uint8_t or bool for an integer one")
    WrongBuffer(const R& /*buffer*/);
};
struct WrongCall {
    template <class D> WrongCall(const D& /*distribution*/) = delete;
};

/// Checks the parameters, and says how the distribution takes its draws.
Shape shape_of(Request request, DrawTraits draws);

inline Shape shape_of(Request request, EngineKind engine) {
    return shape_of(request, draws_of(engine));
}

/// Draws values from a sampler, as draw_value does.
using PlannedDraw = bool (*)(Position& position, EngineRef<> engine, const void* sampler, void* out,
                             u32 count);

/// One value from a request, whose values must be single numbers.
[[nodiscard]] bool try_draw(Position& position, EngineRef<> engine, Request request, void* out);

inline void draw(Piece& piece, Request request, void* out) {
    if (!try_draw(piece.cursor, piece.cursor.engine.ref(), request, out)) [[unlikely]] {
        rewind_and_throw_exhausted(piece);
    }
}

/// If the draws run out it returns false, and leaves the position and the engine as try_draw does.
[[nodiscard]] bool try_fill(Position& position, EngineRef<> engine, const Request& request,
                            void* out, std::size_t count, FillOptions options);

template <class Holder>
void fill(PieceOn<Holder>& piece, Request request, void* out, std::size_t count,
          FillOptions options) {
    if (!try_fill(piece.cursor, {piece.cursor.engine.kind, piece.cursor.engine.state}, request, out,
                  count, options)) {
        throw_exhausted_in(piece);
    }
}

} // namespace lanerng::detail
