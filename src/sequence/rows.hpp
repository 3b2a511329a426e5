// What every back end's fill of substreams side by side has in common.
#pragma once

#include <lanerng/detail/sequence/columns.hpp>

namespace lanerng::detail {

/// The most whole units that `wanted` values hold, in values; but at least one unit.
inline std::size_t whole_part(std::size_t wanted, std::size_t unit) {
    return larger<std::size_t>(wanted / unit, 1) * unit;
}

/// The rows that a fill of columns makes. They count from the start of an attempt, so an open pair
/// is made again, and its first row left out.
struct RowSpan {
    AnyEngine start; ///< The first column, before row 0.
    std::size_t begin;
    std::size_t end;
    Cursor after; ///< The first column, after the fill.
};

/// For whole rows of a shape that rejects nothing. Throws if the draws would run out.
RowSpan plan_rows(const Columns& columns, const Shape& shape, std::size_t values);

/// The values in a row of so many columns, each of which gets a number or a vector. Throws
/// std::invalid_argument unless `count` values are whole vectors for each.
std::size_t checked_row(Request request, const Shape& shape, std::size_t count, u64 columns);

/// The request for the elements of vectors, by its place in the catalogue.
Request element_request(u32 index);

/// Throws std::invalid_argument if the shape rejects attempts.
void require_fixed_rate(Request request, const Shape& shape);

} // namespace lanerng::detail
