#include "distributions/names.hpp"
#include "rewind.hpp"
#include "rows.hpp"

#include <lanerng/detail/sequence/parts.hpp>

#include <stdexcept>

namespace lanerng::detail {

Piece Columns::column(u64 index) const {
    const LongCount offset = first.extent * index;
    Piece piece = first;
    piece.origin.jump(offset);
    piece.cursor.engine.jump(offset);
    if (piece.cursor.pair.kind != PairKind::none) {
        reopen_pair(piece, piece.cursor.pair.kind);
    }
    return piece;
}

u64 last_column(u64 first, u64 count) {
    if (count == 0) {
        throw_bad_word("substreams: the count", "at least 1", count);
    }
    if (count - 1 > ~first) {
        throw_bad_word("substreams: the count", "such that the last index is below 2^64", count);
    }
    return first + (count - 1);
}

void require_fixed_rate(Request request, const Shape& shape) {
    if (shape.rejects) {
        throw std::invalid_argument(
            std::string(distribution_name(request.index)) +
            (shape.pair == PairKind::polar ? " by the polar method" : "") +
            " rejects some draws, so substreams side by side would fall out of step; " +
            "fill each substream on its own");
    }
}

std::size_t checked_row(Request request, const Shape& shape, std::size_t count, u64 columns) {
    if (shape.length != 0 && (count % columns != 0 || count / columns % shape.length != 0)) {
        throw std::invalid_argument(
            std::string(distribution_name(request.index)) +
            ": the buffer must hold whole vectors of " + std::to_string(shape.length) + " values" +
            (columns == 1 ? "" : " for each of " + std::to_string(columns) + " columns") +
            ", got " + std::to_string(count));
    }
    return larger<std::size_t>(shape.length, 1) * columns;
}

Request element_request(u32 index) {
    return {index, OutputType::float64, all_distributions()[index].defaults};
}

RowSpan plan_rows(const Columns& columns, const Shape& shape, std::size_t values) {
    Piece piece = columns.first;
    Cursor& cursor = piece.cursor;
    const std::size_t begin = shape.gives() == 2 && cursor.pair.kind == shape.pair ? 1 : 0;
    const std::size_t end = begin + values / columns.count;
    const AnyEngine start = begin == 1 ? engine_before_pair(piece, shape.pair) : cursor.engine;
    skip_values(piece, shape, end - begin);
    return {start, begin, end, cursor};
}

} // namespace lanerng::detail
