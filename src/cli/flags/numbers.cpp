#include "numbers.hpp"

#include "io/real_text.hpp"
#include "text/text.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <stdexcept>
#include <string>

namespace lanerng::cli {
namespace {

constexpr u128 too_large = u128{1} << 100;

[[noreturn]] void refuse(std::string_view flag, const std::string& allowed, std::string_view text) {
    throw std::invalid_argument(std::string(flag) + " must be " + allowed + ", got " +
                                detail::in_quotes(text));
}

/// Digits, with underscores between them if wanted. Saturates at too_large.
std::optional<u128> read_digits(std::string_view text) {
    if (text.empty() || text.front() == '_' || text.back() == '_') {
        return std::nullopt;
    }
    u128 value = 0;
    for (const char c : text) {
        if (c >= '0' && c <= '9') {
            value = std::min(value * 10 + static_cast<unsigned>(c - '0'), too_large);
        } else if (c != '_') {
            return std::nullopt;
        }
    }
    return value;
}

u128 times_power(u128 value, u128 base, u128 exponent) {
    for (u128 i = 0; i < exponent && i <= 100 && value != 0; ++i) {
        value = base > too_large / value ? too_large : value * base;
    }
    return value;
}

std::optional<u128> read_whole(std::string_view text) {
    text.remove_prefix(text.starts_with('+') ? 1 : 0);
    if (const std::size_t caret = text.find('^'); caret != std::string_view::npos) {
        const std::size_t sign = text.find_first_of("+-", caret);
        const auto base = read_digits(text.substr(0, caret));
        const auto exponent = read_digits(text.substr(caret + 1, sign - caret - 1));
        const auto offset = sign == std::string_view::npos ? 0 : read_digits(text.substr(sign + 1));
        if (!base || !exponent || !offset) {
            return std::nullopt;
        }
        const u128 power = times_power(1, *base, *exponent);
        if (sign == std::string_view::npos || text[sign] == '+' || power == too_large) {
            return power + *offset;
        }
        return *offset <= power ? std::optional(power - *offset) : std::nullopt;
    }
    std::optional<u128> exponent = 0;
    if (const std::size_t e = text.find_first_of("eE"); e != std::string_view::npos) {
        exponent = read_digits(text.substr(text.substr(e + 1).starts_with('+') ? e + 2 : e + 1));
        text = text.substr(0, e);
    }
    std::string digits(text);
    std::size_t decimals = 0;
    if (const std::size_t point = digits.find('.'); point != std::string::npos) {
        digits.erase(digits.find_last_not_of('0') + 1).erase(point, 1);
        decimals = digits.size() - point;
    }
    const auto mantissa = read_digits(digits);
    if (!mantissa || !exponent || *exponent < decimals) {
        return std::nullopt;
    }
    return times_power(*mantissa, 10, *exponent - decimals);
}

} // namespace

u128 parse_wide(std::string_view flag, std::string_view text, u128 most) {
    const std::optional<u128> value = read_whole(text);
    if (!value || *value > most) {
        const std::string bound = most > ~u64{0} ? "2^64" : std::to_string(static_cast<u64>(most));
        refuse(flag, "a whole number from 0 to " + bound, text);
    }
    return *value;
}

u64 parse_count(std::string_view flag, std::string_view text, u64 most) {
    return static_cast<u64>(parse_wide(flag, text, most));
}

i64 parse_integer(std::string_view flag, std::string_view text) {
    const bool negative = text.starts_with('-');
    const std::optional<u128> size = read_whole(text.substr(negative ? 1 : 0));
    // -2^3+1 would be ambiguous.
    const bool has_offset = text.find('^') != std::string_view::npos &&
                            text.find_first_of("+-", 1) != std::string_view::npos;
    if (!size || *size > u128{INT64_MAX} + (negative ? 1 : 0) || (negative && has_offset)) {
        refuse(flag, "a whole number from -2^63 to 2^63-1", text);
    }
    return static_cast<i64>(static_cast<u64>(negative ? -*size : *size));
}

double parse_real(std::string_view flag, std::string_view text) {
    const std::optional<io::ParsedReal> parsed = io::parse_double(text);
    if (!parsed) {
        refuse(flag, "a number such as 2.5 or 1e-3", text);
    }
    if (!parsed->is_in_range) {
        refuse(flag, "within the range of a double", text);
    }
    return parsed->value;
}

Extent parse_extent(std::string_view text) {
    if (text == "inf") {
        return {.rows = ~u64{0}, .columns = std::nullopt, .endless = true};
    }
    constexpr u128 most = u128{1} << 59; // So that a file's size in bytes fits off_t.
    std::vector<u64> axes;
    u128 values = 1;
    for (std::size_t start = 0, end = 0; end != text.size(); start = end + 1) {
        end = std::min(text.find_first_of("xX", start), text.size());
        const auto length = read_whole(text.substr(start, end - start));
        if (!length) {
            refuse("-n", "a count such as 1000000, 1e6, 1_000_000 or 1000x3", text);
        }
        values *= std::clamp<u128>(*length, 1, 2 * most);
        if (values > most || axes.size() == 32) {
            refuse("-n", "at most 2^59 values, on at most 32 axes", text);
        }
        axes.push_back(static_cast<u64>(*length));
    }
    if (axes.size() <= 1) {
        return {axes.empty() ? parse_count("-n", text) : axes[0], std::nullopt};
    }
    const u64 columns = axes.back();
    if (columns == 0) {
        refuse("-n", "a shape with at least 1 column", text);
    }
    axes.pop_back();
    return {std::accumulate(axes.begin(), axes.end(), u64{1}, std::multiplies()), columns, false,
            axes.size() == 1 ? std::vector<u64>{} : axes};
}

} // namespace lanerng::cli
