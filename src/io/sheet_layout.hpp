// Finds where a file's header and data are, and what each column holds. The rules are in
// docs/command-line.md.
#pragma once

#include "csv_reader.hpp"

#include <span>

namespace lanerng::io {

enum class Holds { nothing, numbers, text };

struct Column {
    std::string_view heading; ///< It points into the layout's header.
    Holds holds = Holds::nothing;
    bool has_row_names = false;
    /// By its heading, or by another row of words just above the data, which may be the true
    /// header.
    bool is_called_cumulative = false;
};

struct SheetLayout {
    std::size_t first_row = 0;  ///< The first row of data, as an index into the opening rows.
    std::vector<CsvRow> header; ///< No row, one, or one and a row of units.
    std::vector<Column> columns;
    std::size_t headed_columns = 0; ///< How many columns the header spans.
    /// The header is a comment of a few words, which could as well be a remark.
    bool header_is_doubtful = false;
};

bool has_number(const CsvRow& row);

/// Whether the column counts up by one, in every row.
bool counts_up(std::span<const CsvRow> rows, std::size_t column);

/// `opening` has the first rows of the file that are neither blank nor comments, at least one of
/// them with a number. `comments` are those above the first number.
SheetLayout find_layout(const CsvReader& reader, std::span<const CsvRow> opening,
                        std::span<const CsvRow> comments, std::optional<bool> has_header);

} // namespace lanerng::io
