// Rows into cells, and cells into numbers.
#include "core/text.hpp"
#include "csv_dialect.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <stdexcept>

namespace lanerng::cli {
namespace {

/// No-break spaces, in UTF-8 and in Windows' code pages.
constexpr std::string_view hard_spaces[] = {"\xe2\x80\xaf", "\xe2\x80\x89", "\xc2\xa0", "\xa0"};

void replace_all(std::string& text, std::string_view from, std::string_view to) {
    std::string result;
    std::size_t done = 0;
    for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, done)) {
        result.append(text, done, at - done).append(to);
        done = at + from.size();
    }
    text = result.append(text, done);
}

void tidy(std::string& cell) {
    if (std::ranges::any_of(cell, [](unsigned char c) { return c >= 0x80; })) {
        replace_all(cell, "\xef\xbb\xbf", "");
        replace_all(cell, "\xe2\x80\x8b", "");
        replace_all(cell, "\xe2\x88\x92", "-");
        replace_all(cell, "\xe2\x80\x99", "'");
        for (const char c : std::string_view("+,-.0123456789")) { // Their full-width forms.
            replace_all(cell, std::string("\xef\xbc") + static_cast<char>(c + 0x60), {&c, 1});
        }
        for (const std::string_view space : hard_spaces) {
            replace_all(cell, space, " ");
        }
    }
    if (const std::string_view kept = detail::trim(cell); kept.size() != cell.size()) {
        cell = std::string(kept);
    }
}

bool is_sheet_error(std::string_view text) {
    const std::string_view word = text.substr(0, text.find_first_of("\r\n\t,; "));
    return word.starts_with('#') &&
           (word.ends_with('!') || word.ends_with('?') || word == "#N/A" || word == "#NV");
}

bool is_line_end(char c) { return c == '\n' || c == '\r'; }

/// From just inside the opening quote to just past the closing one; npos if there is none.
std::size_t read_quoted(std::string_view text, std::size_t at, std::string& cell,
                        std::size_t& lines) {
    for (; at < text.size(); ++at) {
        if (text[at] == '"' && !text.substr(++at).starts_with('"')) {
            return at;
        }
        lines += text[at] == '\n' ? 1 : 0;
        cell += text[at];
    }
    return std::string_view::npos;
}

std::optional<double> read_plain(std::string_view text) {
    text.remove_prefix(text.starts_with('+') && !text.starts_with("+-") ? 1 : 0);
    double value = 0;
    const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
    if (error == std::errc::invalid_argument || end != text.end()) {
        return std::nullopt;
    }
    return error == std::errc{} ? value : std::strtod(std::string(text).c_str(), nullptr);
}

/// Removes the marks from digits such as 1,234,567. False if they do not part groups of three.
bool ungroup(std::string& text, char decimal) {
    const std::size_t start = text.starts_with('-') || text.starts_with('+') ? 1 : 0;
    const std::size_t end = std::min(text.find(decimal), text.size());
    const std::size_t first = text.find_first_of(decimal == '.' ? ", '" : ". '");
    if (first >= end) {
        return true;
    }
    const char mark = text[first];
    if (first == start || first - start > 3 || text[start] == '0' || (end - first) % 4 != 0) {
        return false;
    }
    for (std::size_t i = first; i < end; ++i) {
        if ((i - first) % 4 == 0 ? text[i] != mark : text[i] < '0' || text[i] > '9') {
            return false;
        }
    }
    std::erase(text, mark);
    return true;
}

std::optional<double> read_with_mark(std::string_view cell, char decimal) {
    const bool is_percentage = cell.ends_with('%');
    std::string text(detail::trim(cell.substr(0, cell.size() - (is_percentage ? 1 : 0))));
    if (text.ends_with(',') || !ungroup(text, decimal) ||
        (decimal == ',' && text.find('.') != std::string::npos)) {
        return std::nullopt;
    }
    std::ranges::replace(text, decimal, '.');
    if (is_percentage && text.find_first_of("eE") == std::string::npos) {
        return read_plain(text + "e-2"); // Exactly what the same number without % would give.
    }
    const std::optional<double> value = read_plain(text);
    return value && is_percentage ? *value / 100 : value;
}

} // namespace

SplitRow split_row(std::string_view text, char delimiter, std::size_t most,
                   std::vector<std::string>& cells) {
    cells.clear();
    const bool is_remark =
        (text.starts_with('#') && !is_sheet_error(text)) || text.starts_with("sep=");
    const auto parts = [&](char c) { return c == delimiter || (delimiter == ' ' && c == '\t'); };
    std::size_t at = is_remark ? std::min(text.find_first_of("\r\n"), text.size()) : 0;
    std::size_t lines = 1;
    while (at < text.size() && !is_line_end(text[at]) && cells.size() <= most) {
        std::string& cell = cells.emplace_back();
        while (at < text.size() && (text[at] == ' ' || (delimiter == ' ' && parts(text[at])))) {
            ++at;
        }
        at +=
            text.substr(at).starts_with("=\"") ? 1 : 0; // How Excel is told to keep text as typed.
        if (text.substr(at).starts_with('"')) {
            at = read_quoted(text, at + 1, cell, lines);
            if (at == std::string_view::npos) {
                return {text.size(), lines, true};
            }
        }
        const std::size_t start = at;
        while (at < text.size() && !parts(text[at]) && !is_line_end(text[at])) {
            ++at;
        }
        tidy(cell.append(text.substr(start, at - start)));
        at += at < text.size() && !is_line_end(text[at]) ? 1 : 0;
    }
    // A lone "" is how a missing value is written in a file of one column.
    while (cells.size() <= most && !cells.empty() && cells.back().empty() &&
           !(at == 2 && text[0] == '"')) {
        cells.pop_back();
    }
    at += text.substr(at).starts_with("\r\n") ? 2 : 1;
    return {std::min(at, text.size()), lines, false};
}

bool is_missing_mark(std::string_view cell) {
    constexpr std::string_view marks[] = {"",   "-",    "?",    "NA",   "N/A", "n/a",
                                          "na", "null", "NULL", "None", "none"};
    return is_sheet_error(cell) || std::ranges::count(marks, cell) != 0;
}

std::optional<double> read_number(std::string_view cell, const CsvDialect& dialect) {
    if (dialect.decimal == '.') {
        const std::optional<double> plain = read_plain(cell);
        return plain ? plain : read_with_mark(cell, '.');
    }
    if (dialect.decimal == ',') {
        return read_with_mark(cell, ',');
    }
    const std::optional<double> with_point = read_with_mark(cell, '.');
    const std::optional<double> with_comma = read_with_mark(cell, ',');
    if (with_point && with_comma && *with_point != *with_comma && !std::isnan(*with_point)) {
        throw std::invalid_argument(detail::in_quotes(cell) +
                                    " could have decimals or thousands; "
                                    "say which with --decimal point or --decimal comma");
    }
    return with_point ? with_point : with_comma;
}

} // namespace lanerng::cli
