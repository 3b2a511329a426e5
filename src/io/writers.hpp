// The bytes of .npy and CSV files.
#pragma once

#include <lanerng/distributions/detail/spec.hpp>

#include <string>
#include <vector>

namespace lanerng::io {

using detail::OutputType;
using detail::u64;

/// NumPy's format 1.0, padded to 64 bytes. NumPy has no bfloat16.
std::string npy_header(OutputType type, const std::vector<u64>& axes);

/// The most bytes that write_csv makes for one value.
inline constexpr std::size_t most_csv_bytes = 25;

/// Writes values in the shortest digits that read back exactly, and returns the end. `index` is the
/// first value's place in the whole table.
char* write_csv(char* to, OutputType type, const char* values, std::size_t count, u64 index,
                u64 columns, char delimiter);

/// A label as a cell that any reader takes as that text. One that a spreadsheet would run as a
/// formula gets an apostrophe in front.
std::string as_cell(const std::string& label);

} // namespace lanerng::io
