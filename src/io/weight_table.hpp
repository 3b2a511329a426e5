// Reads a table of values and weights from a sheet.
#pragma once

#include "sheet.hpp"

namespace lanerng::io {

/// The columns that --values and --weights-column name.
struct TableColumns {
    std::optional<std::string> values;
    std::optional<std::string> weights;
};

struct Table {
    std::vector<double> values;      ///< Empty if there are only weights, or labels and weights.
    std::vector<std::string> labels; ///< Empty unless the rows have labels in place of values.
    std::vector<double> weights;
    std::vector<std::size_t> lines;
    bool is_cumulative = false; ///< Whether the weights came as running totals.
};

/// The table has at least one row.
Table read_table(Sheet& sheet, const TableColumns& named = {});

} // namespace lanerng::io
