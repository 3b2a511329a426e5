// A source is anything that a fill can take draws from. The command, C and Python pass every kind
// as an AnySource, and the C++ classes get their fill() from one base. src/cpu/sources/steps.hpp
// says how to add a kind.
#pragma once

#include <lanerng/detail/sequence/request.hpp>

#include <variant>

namespace lanerng::detail {

struct Columns;
struct SobolState;
struct IdBatch;
struct OutsideEngine;

/// It points to the source, and does not own it.
struct AnySource {
    std::variant<Piece*, Columns*, SobolState*, IdBatch*, OutsideEngine*> pointer;

    template <class Kind>
    requires std::constructible_from<decltype(pointer), Kind*> AnySource(Kind& source)
        : pointer(&source) {}

    template <class Use> decltype(auto) visit(Use use) const {
        return std::visit([&](auto* source) { return use(*source); }, pointer);
    }
};

/// The source moves only on success.
void fill(AnySource source, Request request, void* out, std::size_t count, FillOptions options);

/// Throws if such a fill is a bad request. Otherwise it returns the number of values that are made
/// together, as a vector or a row. A fill can be cut at any multiple of that.
std::size_t unit_of(AnySource source, Request request, std::size_t count);

/// Finds the overloads of fill that later headers add, which a member of that name would hide.
void fill_state(auto& state, const auto& request, void* out, std::size_t count,
                FillOptions options) {
    fill(state, request, out, count, options);
}

/// The base of a class whose `state_` is a source.
template <class Self> class Fills {
public:
    /// Fills a contiguous range with the next values. After SegmentExhausted the range's contents
    /// are unspecified.
    template <AnyDistribution D, BufferOf<D> Range>
    void fill(Range&& out, const D& distribution, FillOptions options = {}) {
        using T = std::ranges::range_value_t<Range>;
        fill_state(static_cast<Self&>(*this).state_, request_for(distribution, output_type_of<T>),
                   std::ranges::data(out), std::ranges::size(out), options);
    }

    template <AnyDistribution D, TemporaryBufferOf<D> Range>
    LANERNG_LOSES_VALUES void fill(Range&& out, const D& distribution, FillOptions options = {}) {
        fill(out, distribution, options);
    }

    void fill(WrongBuffer /*out*/, WrongCall /*distribution*/, FillOptions /*options*/ = {}) {}

private:
    friend Self;
    Fills() = default;
};

} // namespace lanerng::detail
