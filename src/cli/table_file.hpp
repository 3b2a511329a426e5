// The tables of `discrete` and `empirical`, from flags and CSV files.
#pragma once

#include "command_line.hpp"
#include "csv_reader.hpp"

#include <lanerng/catalogue.hpp>

namespace lanerng::cli {

struct Table {
    std::vector<double> values; ///< Empty if there are only weights, or labels and weights.
    std::vector<double> weights;
    std::vector<std::size_t> lines;
    bool is_cumulative = false;
};

/// Titles and a header may come first, and a row of totals last. Two columns are values and
/// weights. Of more, the header must name those two, or the rest must be row numbers before them
/// or running totals after them. The table has at least one row.
Table read_table(CsvReader& reader);

/// The mark that --decimal names, or 0.
char read_decimal(const Arguments& arguments);

std::vector<Option> table_options(const Discrete& kind);
std::vector<Option> table_options(const Empirical& kind);

void read_table_flags(const Arguments& arguments, Discrete& distribution);
void read_table_flags(const Arguments& arguments, Empirical& distribution);

} // namespace lanerng::cli
