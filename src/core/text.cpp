#include "text.hpp"

namespace lanerng::detail {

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
    // We read only numbers, so a character past 16 bits can stand as two replacement marks.
    const unsigned code = unit >= 0xd800 && unit < 0xe000 ? 0xfffd : unit;
    if (code < 0x80) {
        text += static_cast<char>(code);
        return;
    }
    if (code < 0x800) {
        text += static_cast<char>(0xc0 | code >> 6);
    } else {
        text += static_cast<char>(0xe0 | code >> 12);
        text += static_cast<char>(0x80 | (code >> 6 & 0x3f));
    }
    text += static_cast<char>(0x80 | (code & 0x3f));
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

std::string in_quotes(std::string_view text) {
    constexpr std::size_t longest = 200;
    std::string shown = "'";
    for (const char c : text.substr(0, longest)) {
        shown += static_cast<unsigned char>(c) < ' ' || c == 0x7f ? '?' : c;
    }
    return shown + (text.size() > longest ? "...'" : "'");
}

} // namespace lanerng::detail
