#include "csv_cells.hpp"

#include "distributions/names.hpp"
#include "real_text.hpp"
#include "text/text.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace lanerng::io {
namespace {

void replace_all(std::string& text, std::string_view from, std::string_view to) {
    std::string result;
    std::size_t done = 0;
    for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, done)) {
        result.append(text, done, at - done).append(to);
        done = at + from.size();
    }
    text = result.append(text, done);
}

/// With the ASCII forms of the minus signs, apostrophes, spaces and digits that locales use.
std::string in_ascii_digits(std::string cell) {
    replace_all(cell, "\xe2\x88\x92", "-");
    replace_all(cell, "\xe2\x80\x99", "'");
    for (const char c : std::string_view("+,-.0123456789")) { // Their full-width forms.
        replace_all(cell, std::string("\xef\xbc") + static_cast<char>(c + 0x60), {&c, 1});
    }
    // No-break spaces, in UTF-8 and in Windows' code pages.
    for (const std::string_view space : {"\xe2\x80\xaf", "\xe2\x80\x89", "\xc2\xa0", "\xa0"}) {
        replace_all(cell, space, " ");
    }
    return std::string(detail::trim(cell));
}

/// Removes what cannot be seen. Only a number is respelled: a label stays as it was typed.
void tidy(std::string& cell) {
    if (std::ranges::any_of(cell, [](unsigned char c) { return c >= 0x80; })) {
        replace_all(cell, "\xef\xbb\xbf", "");
        replace_all(cell, "\xe2\x80\x8b", "");
        if (std::string plain = in_ascii_digits(cell); is_missing_mark(plain) || is_number(plain)) {
            cell = std::move(plain);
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

/// From just inside the opening quote to just past the closing one; npos if there is none. A
/// quotation mark inside is doubled or, as R's write.table has it, follows a backslash.
std::size_t read_quoted(std::string_view text, std::size_t at, bool has_backslashes,
                        std::string& cell, std::size_t& lines) {
    for (; at < text.size(); ++at) {
        if (has_backslashes && text.substr(at).starts_with("\\\"")) {
            ++at;
        } else if (text[at] == '"' && !text.substr(++at).starts_with('"')) {
            return at;
        }
        lines += text[at] == '\n' ? 1 : 0;
        cell += text[at];
    }
    return std::string_view::npos;
}

/// Adds the cell that starts at `at`, and returns where it ends, or npos inside an open quote.
std::size_t read_cell(std::string_view text, std::size_t at, char delimiter, CsvRow& row,
                      std::size_t& lines) {
    const auto parts = [&](char c) { return c == delimiter || (delimiter == ' ' && c == '\t'); };
    std::string& cell = row.cells.emplace_back();
    while (at < text.size() && (text[at] == ' ' || (delimiter == ' ' && parts(text[at])))) {
        ++at;
    }
    // Some programs write ="007", which makes Excel keep the text as it is.
    at += text.substr(at).starts_with("=\"") ? 1 : 0;
    const bool opens_quote = text.substr(at).starts_with('"');
    if (opens_quote) {
        at = read_quoted(text, at + 1, delimiter == ' ', cell, lines);
        if (at == std::string_view::npos) {
            return at;
        }
    }
    const std::size_t start = at;
    while (at < text.size() && !parts(text[at]) && !is_line_end(text[at])) {
        ++at;
    }
    if (opens_quote && at == start) {
        ++row.quoted;
        row.starts_quoted = row.starts_quoted || row.cells.size() == 1;
    }
    tidy(cell.append(text.substr(start, at - start)));
    return at;
}

std::optional<double> read_plain(std::string_view text) {
    const std::optional<ParsedReal> parsed = parse_double(text);
    return parsed ? std::optional(parsed->value) : std::nullopt;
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
        return read_plain(text + "e-2"); // Dividing by 100 would round a second time.
    }
    const std::optional<double> value = read_plain(text);
    return value && is_percentage ? *value / 100 : value;
}

} // namespace

std::size_t CsvRow::first_filled() const {
    std::size_t column = 0;
    while (column + 1 < cells.size() && cells[column].empty()) {
        ++column;
    }
    return column;
}

SplitRow split_row(std::string_view text, char delimiter, std::size_t most, CsvRow& row,
                   bool has_comments) {
    row.cells.clear();
    row.quoted = 0;
    row.starts_quoted = false;
    row.is_comment = has_comments && text.starts_with('#') && !is_sheet_error(text);
    std::size_t at = 0;
    std::size_t lines = 1;
    if (row.is_comment || text.starts_with("sep=")) {
        at = std::min(text.find_first_of("\r\n"), text.size());
        row.cells.resize(row.is_comment ? 1 : 0, std::string(text.substr(1, at - 1)));
    } else {
        for (; row.cells.size() <= most; ++at) {
            at = read_cell(text, at, delimiter, row, lines);
            if (at == std::string_view::npos) {
                return {text.size(), lines, true};
            }
            if (at == text.size() || is_line_end(text[at])) {
                break;
            }
        }
    }
    row.width = row.cells.size();
    // A lone "" is how a missing value is written in a file of one column.
    const bool keeps_all =
        row.is_comment || row.width > most || (row.width == 1 && row.quoted == 1);
    while (!keeps_all && !row.cells.empty() && row.cells.back().empty()) {
        row.cells.pop_back();
    }
    row.width = delimiter == ' ' ? row.cells.size() : row.width;
    at += text.substr(at).starts_with("\r\n") ? 2 : 1;
    return {std::min(at, text.size()), lines, false};
}

bool is_missing_mark(std::string_view cell) {
    constexpr std::string_view marks[] = {"",     "-",    "--",   ".",    "?",
                                          "NA",   "N/A",  "n/a",  "na",   "n.a.",
                                          "<NA>", "null", "NULL", "None", "none"};
    return is_sheet_error(cell) || cell.starts_with("Err:") || std::ranges::count(marks, cell) != 0;
}

std::optional<double> read_number(std::string_view cell, char decimal) {
    if (decimal == '.') {
        const std::optional<double> plain = read_plain(cell);
        return plain ? plain : read_with_mark(cell, '.');
    }
    if (decimal == ',') {
        return read_with_mark(cell, ',');
    }
    const std::optional<double> with_point = read_with_mark(cell, '.');
    const std::optional<double> with_comma = read_with_mark(cell, ',');
    if (with_point && with_comma && *with_point != *with_comma && !std::isnan(*with_point)) {
        throw std::invalid_argument(detail::in_quotes(cell) +
                                    " could have decimals or thousands: it is " +
                                    detail::to_text(*with_point) + " with --decimal point, and " +
                                    detail::to_text(*with_comma) + " with --decimal comma");
    }
    return with_point ? with_point : with_comma;
}

bool is_number(std::string_view cell) { return read_number(cell, '.') || read_number(cell, ','); }

} // namespace lanerng::io
