// libc++ has no std::from_chars for doubles before release 20, and nor has macOS before 26.
#include "real_text.hpp"

#include <fast_float/fast_float.h>

#include <cmath>
#include <system_error>

namespace lanerng::io {

std::optional<ParsedReal> parse_double(std::string_view text) {
    text.remove_prefix(text.starts_with('+') && !text.starts_with("+-") ? 1 : 0);
    const char* const last = text.data() + text.size();
    double value = 0;
    // NOLINTNEXTLINE(bugprone-suspicious-stringview-data-usage): it is given the end too.
    const auto [end, error] = fast_float::from_chars(text.data(), last, value);
    if (error == std::errc::invalid_argument || end != last) {
        return std::nullopt;
    }
    // Older releases of fast_float report no error for these.
    const bool is_lost = (value == 0 || std::isinf(value)) &&
                         text.find_first_of("123456789") < text.find_first_of("eE");
    return ParsedReal{value, !is_lost};
}

} // namespace lanerng::io
