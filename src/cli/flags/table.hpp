// The tables of `discrete` and `empirical`, from flags and files.
#pragma once

#include "command_line.hpp"
#include "io/csv_reader.hpp"
#include "io/reading.hpp"

#include <lanerng/distributions/discrete.hpp>
#include <lanerng/distributions/empirical.hpp>

namespace lanerng::cli {

/// What a table's file gave, apart from the distribution.
struct TableFile {
    std::optional<Reading> reading;
    std::vector<std::string> labels;
};

/// The flags that settle the layout of any text file.
std::vector<Option> layout_options(const std::string& group);
CsvHints read_layout_flags(const Arguments& arguments, BareCommas bare_commas);

std::vector<Option> table_options(const Discrete& kind);
std::vector<Option> table_options(const Empirical& kind);

TableFile read_table_flags(const Arguments& arguments, Discrete& distribution);
TableFile read_table_flags(const Arguments& arguments, Empirical& distribution);

} // namespace lanerng::cli
