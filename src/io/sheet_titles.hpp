#pragma once

#include "csv_reader.hpp"

#include <span>

namespace lanerng::io {

/// The index of the table's first row with a number. It passes over titles that have numbers too,
/// such as "Year,2024", where they cannot be rows of the table. At least one row has a number.
std::size_t skip_titles(std::span<const CsvRow> rows, char delimiter);

} // namespace lanerng::io
