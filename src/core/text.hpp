#pragma once

#include <charconv>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace lanerng::detail {

/// Turns a text file's bytes, as any editor or spreadsheet saved them, into UTF-8 with no byte
/// order mark. It knows UTF-16 by its mark or its zero bytes, and passes other encodings through.
class TextDecoder {
public:
    /// Appends the next bytes of the file. The first call needs at least three, or the whole file.
    void append(std::string_view bytes, std::string& text);

private:
    enum class Encoding { unknown, bytes, little_endian, big_endian };

    void append_unit(unsigned unit, std::string& text);

    Encoding encoding_ = Encoding::unknown;
    int first_byte_ = -1;
    unsigned high_surrogate_ = 0;
};

std::string decode_text(std::string_view bytes);

/// The text itself if it is valid UTF-8, and otherwise its bytes read as Latin-1.
std::string as_utf8(std::string_view text);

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
