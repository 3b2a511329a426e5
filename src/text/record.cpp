#include "record.hpp"

#include "text.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>

namespace lanerng::detail {
namespace {

/// The CRC-32 of zlib and PNG, as eight hexadecimal digits.
std::string checksum(std::string_view text) {
    static constexpr auto remainders = [] {
        std::array<u32, 256> table{};
        for (u32 byte = 0; byte < table.size(); ++byte) {
            table[byte] = byte;
            for (int bit = 0; bit < 8; ++bit) {
                table[byte] = (table[byte] >> 1) ^ ((table[byte] & 1) != 0 ? 0xedb88320U : 0);
            }
        }
        return table;
    }();
    u32 crc = ~u32{0};
    for (const char c : text) {
        crc = (crc >> 8) ^ remainders[(crc ^ static_cast<unsigned char>(c)) & 255];
    }
    std::string digits;
    for (int shift = 28; shift >= 0; shift -= 4) {
        digits += "0123456789abcdef"[(~crc >> shift) & 15];
    }
    return digits;
}

template <class Use>
void for_each_field(std::string_view text, std::string_view separators, Use use) {
    for (std::size_t start = text.find_first_not_of(separators); start != std::string_view::npos;) {
        const std::size_t end = text.find_first_of(separators, start);
        use(text.substr(start, end - start));
        start = text.find_first_not_of(separators, end);
    }
}

bool parse_word(std::string_view text, u64& word) {
    const std::optional<u64> parsed = parse_whole<u64>(text);
    word = parsed.value_or(0);
    return parsed.has_value();
}

} // namespace

std::string to_decimal(LongCount count) {
    std::string digits;
    do {
        u128 remainder = 0;
        for (u64* word : {&count.high, &count.middle, &count.low}) {
            remainder = remainder << 64 | *word;
            *word = static_cast<u64>(remainder / 10);
            remainder %= 10;
        }
        digits += static_cast<char>('0' + remainder);
    } while (count != LongCount{});
    std::ranges::reverse(digits);
    return digits;
}

RecordWriter::RecordWriter(std::string_view kind, unsigned version)
    : text_(std::string(kind) + " " + std::to_string(version)) {}

void RecordWriter::add(std::string_view key, std::string_view value) {
    text_.append(" ").append(key).append("=").append(value);
}

void RecordWriter::add(std::string_view key, LongCount count) { add(key, to_decimal(count)); }

void RecordWriter::add(std::string_view key, const std::vector<u64>& words) {
    std::string list;
    for (const u64 word : words) {
        list.append(list.empty() ? "" : ",").append(std::to_string(word));
    }
    add(key, list);
}

std::string RecordWriter::finish() const { return text_ + " crc=" + checksum(text_); }

RecordReader::RecordReader(std::string_view bytes, std::string_view kind, unsigned newest_version,
                           std::string subject, std::size_t most_bytes)
    : subject_(std::move(subject)) {
    if (bytes.size() > most_bytes) {
        fail("it is larger than " + std::to_string(most_bytes >> 20) +
             " MiB, so lanerng did not write it");
    }
    // Any white space parts the fields, so an editor may wrap the line.
    for_each_field(trim(as_ascii(bytes)), " \t\r\n",
                   [&](std::string_view field) { fields_.emplace_back(field); });
    if (fields_.empty()) {
        fail("it is empty");
    }
    if (fields_[0] != kind) {
        fail("it does not start with " + in_quotes(kind));
    }
    if (fields_.size() > 1 && parse_word(fields_[1], version_) && version_ > newest_version) {
        fail("it has format version " + fields_[1] + ", and this lanerng reads up to version " +
             std::to_string(newest_version));
    }
    if (fields_.size() < 3 || !fields_.back().starts_with("crc=")) {
        fail("it is cut short, or has text after its end: the last field must be the checksum");
    }
    std::string body = fields_[0];
    for (std::size_t i = 1; i + 1 < fields_.size(); ++i) {
        body.append(" ").append(fields_[i]);
    }
    if (fields_.back() != "crc=" + checksum(body)) {
        fail("it is damaged: the checksum does not match");
    }
    if (version_ == 0) {
        fail("it has no format version");
    }
    fields_.pop_back();
    next_ = 2;
}

bool RecordReader::next_is(std::string_view key) const {
    return next_ < fields_.size() && fields_[next_].starts_with(std::string(key) + "=");
}

std::string RecordReader::text(std::string_view key) {
    if (!next_is(key)) {
        fail("the field " + in_quotes(key) + " is missing");
    }
    return fields_[next_++].substr(key.size() + 1);
}

LongCount RecordReader::count(std::string_view key) {
    const std::string digits = text(key);
    bool valid = !digits.empty();
    LongCount count;
    for (const char digit : digits) {
        valid = valid && digit >= '0' && digit <= '9' && count.high < ~u64{0} / 10;
        count = count * 10 + LongCount{static_cast<u64>(digit - '0')};
    }
    if (!valid) {
        fail(std::string(key) + " is not a count: " + in_quotes(digits));
    }
    return count;
}

std::vector<u64> RecordReader::words(std::string_view key) {
    std::vector<u64> words;
    for_each_field(text(key), ",", [&](std::string_view part) {
        if (!parse_word(part, words.emplace_back())) {
            fail(std::string(key) +
                 " holds something other than a 64-bit word: " + in_quotes(part));
        }
    });
    return words;
}

std::size_t RecordReader::index(std::string_view key, const char* const* names, std::size_t count) {
    const std::string value = text(key);
    const auto* const found = std::find(names, names + count, value);
    if (found == names + count) {
        fail("unknown " + std::string(key) + " " + in_quotes(value));
    }
    return static_cast<std::size_t>(found - names);
}

void RecordReader::finish() const {
    if (next_ != fields_.size()) {
        fail("unexpected field " + in_quotes(fields_[next_]));
    }
}

void RecordReader::fail(const std::string& cause) const {
    throw std::invalid_argument(subject_ + ": " + cause);
}

} // namespace lanerng::detail
