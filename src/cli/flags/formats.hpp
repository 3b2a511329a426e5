#pragma once

#include "command_line.hpp"
#include "core/names.hpp"
#include "numbers.hpp"

#include <lanerng/distributions/detail/spec.hpp>

namespace lanerng::cli {

using detail::OutputType;

enum class Format { npy, raw, csv, tsv };

inline bool is_text(Format format) { return format == Format::csv || format == Format::tsv; }

/// --format, or else the ending of the path, or else for a pipe `for_pipes`.
Format read_format(const Arguments& arguments, const std::string& path, Format for_pipes);

/// The type that a word of --dtype names: one of ours, such as f32, or NumPy's, such as float32.
/// It must be among the types from `first` up to `last`.
OutputType parse_type(const std::string& subject, const std::string& name, std::size_t first = 0,
                      std::size_t last = std::size(detail::type_names));

/// --dtype, which must suit the distribution, or else its usual type.
OutputType read_type(const Arguments& arguments, const std::string& distribution, OutputType usual);

/// NumPy's format 1.0, padded to 64 bytes.
std::string npy_header(OutputType type, const Extent& extent);

/// The most bytes that write_csv makes for one value.
inline constexpr std::size_t most_csv_bytes = 25;

/// Writes values in the shortest digits that read back exactly, and returns the end. `index` is the
/// first value's place in the whole table.
char* write_csv(char* to, OutputType type, const char* values, std::size_t count, u64 index,
                u64 columns, char delimiter);

/// A label as a cell that any reader takes as that text. One that a spreadsheet would run as a
/// formula gets an apostrophe in front.
std::string as_cell(const std::string& label);

} // namespace lanerng::cli
