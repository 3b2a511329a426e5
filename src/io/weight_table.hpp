// Reads a table of values and weights from a sheet.
#pragma once

#include "sheet.hpp"

namespace lanerng::io {

/// What the flags say of a table.
struct TableHints {
    std::optional<std::string> values;  ///< --values
    std::optional<std::string> weights; ///< --weights-column
    std::optional<bool> is_cumulative;
    bool is_density = false;
};

struct Table {
    std::vector<double> values;      ///< Empty if there are only weights, or labels and weights.
    std::vector<std::string> labels; ///< Empty unless the rows have labels in place of values.
    std::vector<double> weights;
    std::vector<std::size_t> lines;
};

/// The table has at least one row.
Table read_table(Sheet& sheet, const TableHints& named = {});

} // namespace lanerng::io
