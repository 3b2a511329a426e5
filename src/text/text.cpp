#include "text.hpp"

#include <algorithm>

namespace lanerng::detail {

std::string_view without_byte_order_mark(std::string_view text) {
    return text.substr(text.starts_with("\xef\xbb\xbf") ? 3 : 0);
}

std::string as_ascii(std::string_view bytes) {
    std::string text(
        bytes.substr(std::min(bytes.find_first_not_of("\xef\xbb\xbf\xfe\xff"), bytes.size())));
    std::erase(text, '\0');
    return text;
}

std::string_view trim(std::string_view text) {
    constexpr std::string_view blanks = " \t\r\n\x1a"; // 0x1a ends a file in old DOS editors.
    const std::size_t first = text.find_first_not_of(blanks);
    return first == std::string_view::npos
               ? std::string_view{}
               : text.substr(first, text.find_last_not_of(blanks) + 1 - first);
}

std::vector<std::string_view> split_list(std::string_view text) {
    std::vector<std::string_view> parts;
    for (std::size_t start = 0; start <= text.size();) {
        const std::size_t end = std::min(text.find(',', start), text.size());
        parts.push_back(trim(text.substr(start, end - start)));
        start = end + 1;
    }
    return parts;
}

std::string list_of(const std::vector<std::string>& names, const std::string& last_word) {
    std::string list;
    for (std::size_t i = 0; i < names.size(); ++i) {
        list += i == 0 ? "" : i + 1 < names.size() ? ", " : " " + last_word + " ";
        list += names[i];
    }
    return list;
}

std::string in_quotes(std::string_view text) {
    constexpr std::size_t longest = 200;
    std::size_t kept = std::min(text.size(), longest);
    while (kept > longest - 3 && kept < text.size() && (text[kept] & 0xc0) == 0x80) {
        --kept; // A character of UTF-8 is not cut in two.
    }
    std::string shown = "'";
    for (const char c : text.substr(0, kept)) {
        shown += static_cast<unsigned char>(c) < ' ' || c == 0x7f ? '?' : c;
    }
    return shown + (text.size() > longest ? "...'" : "'");
}

} // namespace lanerng::detail
