#pragma once

#include "command_line.hpp"
#include "distributions/names.hpp"
#include "io/writers.hpp"
#include "numbers.hpp"

#include <lanerng/distributions/detail/spec.hpp>

#include <iterator>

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
OutputType read_type(const Arguments& arguments, const std::string& distribution, OutputType usual,
                     bool takes_small = true);

} // namespace lanerng::cli
