#pragma once

#include <charconv>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>
#include <vector>

namespace lanerng::detail {

std::string_view without_byte_order_mark(std::string_view text);

/// For text that we wrote, which is all ASCII. It drops any byte-order mark and zero bytes, so the
/// text survives an editor or a shell that saves it as UTF-16.
std::string as_ascii(std::string_view bytes);

std::string_view trim(std::string_view text);

/// The integer that is the whole text, or nothing.
template <class T> std::optional<T> parse_whole(std::string_view text, int base = 10) {
    const char* const first = std::to_address(text.begin());
    T value = 0;
    const auto [end, error] = std::from_chars(first, first + text.size(), value, base);
    return error == std::errc{} && end == first + text.size() ? std::optional(value) : std::nullopt;
}

/// The parts between commas, trimmed.
std::vector<std::string_view> split_list(std::string_view text);

/// "a, b or c".
std::string list_of(const std::vector<std::string>& names, const std::string& last_word = "or");

/// The text in quotes for a one-line message: shortened, and with control characters replaced.
std::string in_quotes(std::string_view text);

} // namespace lanerng::detail
