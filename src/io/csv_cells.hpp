// Splits text into rows of cells, and reads cells as numbers.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace lanerng::io {

struct CsvRow {
    std::size_t line = 0;
    /// Trimmed, with no empty ones at the end. A blank row has none, and a comment has one: the
    /// text after its #.
    std::vector<std::string> cells{};
    std::size_t width = 0;  ///< The number of cells, counting empty ones at the end.
    std::size_t quoted = 0; ///< How many cells were in quotation marks.
    bool starts_quoted = false;
    bool is_comment = false;
    bool follows_blank = false;

    /// Empty beyond the last cell.
    [[nodiscard]] std::string_view at(std::size_t column) const {
        return column < cells.size() ? std::string_view(cells[column]) : std::string_view();
    }

    /// The first column that is not empty, or else the last.
    [[nodiscard]] std::size_t first_filled() const;
};

struct SplitRow {
    std::size_t length; ///< With its line ending.
    std::size_t lines;
    bool has_open_quote;
};

/// Splits off the first row, and stops early once it has more than `most` cells. A space as the
/// delimiter stands for any run of blanks. Excel's "sep=" line counts as blank.
SplitRow split_row(std::string_view text, char delimiter, std::size_t most, CsvRow& row,
                   bool has_comments = true);

/// An empty cell, or one such as "n/a" or "#DIV/0!".
bool is_missing_mark(std::string_view cell);

/// Takes signs, exponents, percentages and grouped thousands. Nothing if it is not a number.
/// `decimal` is '.' or ',', or 0 if the file does not show its mark: then a cell such as "1,234"
/// throws std::invalid_argument.
std::optional<double> read_number(std::string_view cell, char decimal);

/// Whether it is a number with either decimal mark.
bool is_number(std::string_view cell);

} // namespace lanerng::io
