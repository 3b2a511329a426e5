#include "sheet_titles.hpp"

#include "headings.hpp"
#include "sheet_layout.hpp"

#include <algorithm>

namespace lanerng::io {
namespace {

using Rows = std::span<const CsvRow>;

/// Whether it has a label and then a number, as a title or a row of a labelled table does.
bool is_labelled(const CsvRow& row) {
    const std::string_view first = row.at(row.first_filled());
    return has_number(row) && !is_number(first) && !is_missing_mark(first);
}

bool heads_weights(const CsvRow& row) {
    return std::any_of(row.cells.begin() + 1, row.cells.end(), names_weights);
}

/// Whether the `labelled` rows are titles. `above` is the row before them, if there is one. After
/// them come rows of `words`, with no number, and then `next`, which has one.
bool are_titles(const CsvRow* above, Rows labelled, Rows words, const CsvRow& next) {
    const CsvRow& header = words.back();
    if (above != nullptr && above->cells == header.cells) {
        return false; // Joined files repeat their header.
    }
    if (is_number(next.at(labelled[0].first_filled()))) {
        return true; // The table has numbers where they have labels.
    }
    if (labelled.size() > 2 || is_missing_mark(header.cells.back())) {
        return false;
    }
    if (heads_weights(header) || (above != nullptr && heads_weights(*above))) {
        return heads_weights(header);
    }
    const auto is_unlike_data = [&](const CsvRow& row) {
        return names_date(row.at(row.first_filled())) ||
               (row.cells.size() != header.cells.size() && row.cells.size() != next.cells.size() &&
                (above == nullptr || above->cells.size() < header.cells.size()));
    };
    return std::ranges::any_of(words, &CsvRow::follows_blank) ||
           std::ranges::all_of(labelled, is_unlike_data);
}

} // namespace

std::size_t skip_titles(Rows rows, char delimiter) {
    const auto find_from = [&](std::size_t index, auto wanted) {
        return index + static_cast<std::size_t>(std::ranges::find_if(rows.subspan(index), wanted) -
                                                rows.subspan(index).begin());
    };
    for (std::size_t start = find_from(0, has_number);;) {
        const std::size_t end = find_from(start, std::not_fn(is_labelled));
        const std::size_t next = find_from(end, has_number);
        if (end == start || next == rows.size()) {
            return start;
        }
        const CsvRow* const above = start == 0 ? nullptr : &rows[start - 1];
        if (next == end) { // Numbers follow at once: a title has another width than they have.
            const std::size_t width = rows[next].cells.size();
            const bool is_headed = above != nullptr && above->cells.size() == width;
            if ((is_headed && delimiter != ' ') || end - start > rows.size() - end) {
                return start;
            }
            return find_from(start, [&](const CsvRow& row) { return row.cells.size() == width; });
        }
        if (!are_titles(above, rows.subspan(start, end - start), rows.subspan(end, next - end),
                        rows[next])) {
            return start;
        }
        start = next;
    }
}

} // namespace lanerng::io
