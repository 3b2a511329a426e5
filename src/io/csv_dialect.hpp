// How a CSV file parts its cells and spells its numbers.
#pragma once

#include <string_view>

namespace lanerng::io {

struct CsvDialect {
    /// A space stands for any run of blanks, and a newline for one cell to a row.
    char delimiter = ',';
    char decimal = 0; ///< '.' or ',', or 0 if the file does not show which.
};

/// What rows such as "3,25" most likely are, when nothing else in the file tells.
enum class BareCommas { columns, decimals, table };

/// From the start of a file, and the mark that --decimal gave, or 0. Throws std::invalid_argument
/// if it could be read in two ways.
CsvDialect detect_dialect(std::string_view text, bool is_whole, BareCommas bare_commas,
                          char decimal, bool has_comments);

} // namespace lanerng::io
