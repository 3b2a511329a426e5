// How a CSV file parts its cells and spells its numbers.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace lanerng::cli {

struct CsvDialect {
    /// A space stands for any run of blanks, and a newline for one cell to a row.
    char delimiter = ',';
    char decimal = 0; ///< '.' or ',', or 0 if the file does not show which.
};

/// What rows such as "3,25" most likely are, when nothing else in the file tells.
enum class BareCommas { columns, decimals, table };

struct CsvHints {
    BareCommas bare_commas = BareCommas::columns;
    char decimal = 0; ///< From --decimal.
};

/// From the start of a file. Throws std::invalid_argument if it could be read in two ways.
CsvDialect detect_dialect(std::string_view text, bool is_whole, const CsvHints& hints);

struct SplitRow {
    std::size_t length; ///< With its line ending.
    std::size_t lines;
    bool has_open_quote;
};

/// Splits off the first row. Blank rows, comments and Excel's "sep=" line give no cells. It stops
/// early once there are more than `most` cells.
SplitRow split_row(std::string_view text, char delimiter, std::size_t most,
                   std::vector<std::string>& cells);

/// Such as "n/a" or "#DIV/0!".
bool is_missing_mark(std::string_view cell);

/// Takes signs, exponents, percentages and grouped thousands. Nothing if it is not a number.
/// Throws std::invalid_argument for "1,234" in a file that does not show its decimal mark.
std::optional<double> read_number(std::string_view cell, const CsvDialect& dialect);

} // namespace lanerng::cli
