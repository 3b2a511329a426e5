#pragma once

#include <optional>
#include <string_view>

namespace lanerng::io {

struct ParsedReal {
    double value;
    bool is_in_range; ///< If not, the value is infinite or 0.
};

/// The nearest double to the whole text, which may have a sign and an exponent, or nothing.
std::optional<ParsedReal> parse_double(std::string_view text);

} // namespace lanerng::io
