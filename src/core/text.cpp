#include "text.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace lanerng::detail {
namespace {

void append_utf8(unsigned code, std::string& text) {
    const int more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    constexpr unsigned leads[] = {0, 0xc0, 0xe0, 0xf0};
    text += static_cast<char>(leads[more] | code >> (6 * more));
    for (int i = more - 1; i >= 0; --i) {
        text += static_cast<char>(0x80 | (code >> (6 * i) & 0x3f));
    }
}

/// Text is valid UTF-8 if decoding it and encoding it again gives the same bytes.
bool is_utf8(std::string_view text) {
    std::string again;
    for (std::size_t at = 0; at < text.size();) {
        const auto lead = static_cast<unsigned char>(text[at++]);
        const int length = std::countl_one(lead);
        unsigned code = lead & (0x7fU >> length);
        for (int i = 1; i < length && at < text.size(); ++i) {
            code = code << 6 | (static_cast<unsigned char>(text[at++]) & 0x3fU);
        }
        if (length > 4 || code > 0x10ffff || (code >= 0xd800 && code < 0xe000)) {
            return false;
        }
        append_utf8(code, again);
    }
    return again == text;
}

} // namespace

void TextDecoder::append(std::string_view bytes, std::string& text) {
    if (encoding_ == Encoding::unknown) {
        const auto skip = [&](std::string_view mark) {
            const bool found = bytes.starts_with(mark);
            bytes.remove_prefix(found ? mark.size() : 0);
            return found;
        };
        const bool has_unit = bytes.size() >= 2;
        if (skip("\xff\xfe") || (has_unit && bytes[0] != 0 && bytes[1] == 0)) {
            encoding_ = Encoding::little_endian;
        } else if (skip("\xfe\xff") || (has_unit && bytes[0] == 0 && bytes[1] != 0)) {
            encoding_ = Encoding::big_endian;
        } else {
            skip("\xef\xbb\xbf");
            encoding_ = Encoding::bytes;
        }
    }
    if (encoding_ == Encoding::bytes) {
        text += bytes;
        return;
    }
    for (const char c : bytes) {
        const unsigned byte = static_cast<unsigned char>(c);
        if (first_byte_ < 0) {
            first_byte_ = static_cast<int>(byte);
            continue;
        }
        const auto first = static_cast<unsigned>(first_byte_);
        append_unit(encoding_ == Encoding::little_endian ? first | byte << 8 : first << 8 | byte,
                    text);
        first_byte_ = -1;
    }
}

void TextDecoder::append_unit(unsigned unit, std::string& text) {
    const unsigned high = std::exchange(high_surrogate_, 0);
    if (unit >= 0xd800 && unit < 0xdc00) {
        high_surrogate_ = unit;
    } else if (unit >= 0xdc00 && unit < 0xe000) {
        append_utf8(high != 0 ? 0x10000 + ((high - 0xd800) << 10) + (unit - 0xdc00) : 0xfffd, text);
    } else {
        append_utf8(unit, text);
    }
}

std::string as_utf8(std::string_view text) {
    if (is_utf8(text)) {
        return std::string(text);
    }
    std::string converted;
    for (const char c : text) {
        append_utf8(static_cast<unsigned char>(c), converted);
    }
    return converted;
}

std::string decode_text(std::string_view bytes) {
    std::string text;
    TextDecoder().append(bytes, text);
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
    for (const char c : as_utf8(text.substr(0, kept))) {
        shown += static_cast<unsigned char>(c) < ' ' || c == 0x7f ? '?' : c;
    }
    return shown + (text.size() > longest ? "...'" : "'");
}

} // namespace lanerng::detail
