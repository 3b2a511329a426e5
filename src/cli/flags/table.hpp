// The tables of `discrete`, `empirical` and `density`, from flags and files.
#pragma once

#include "command_line.hpp"
#include "io/csv_reader.hpp"
#include "io/reading.hpp"

#include <lanerng/detail/registry.hpp>

namespace lanerng::cli {

/// What a table's file gave, apart from the distribution.
struct TableFile {
    std::optional<Reading> reading;
    std::vector<std::string> labels;
};

/// The flags that settle the layout of any text file.
std::vector<Option> layout_options(const std::string& group);
CsvHints read_layout_flags(const Arguments& arguments, BareCommas bare_commas);

/// The flags of the distribution of that name; none unless it reads a table.
std::vector<Option> table_options(const std::string& name);

detail::RuntimeDistribution read_table_flags(const detail::DistributionInfo& info,
                                             const Arguments& arguments, TableFile& file);

} // namespace lanerng::cli
