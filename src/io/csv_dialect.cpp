#include "csv_dialect.hpp"

#include "csv_cells.hpp"
#include "text/text.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <stdexcept>

namespace lanerng::io {
namespace {

using SampledRows = std::vector<CsvRow>;

/// The start of a file.
struct Start {
    std::string_view text;
    bool is_whole;
    bool has_comments;
};

/// The first rows that are neither blank nor comments.
SampledRows sample_rows(const Start& start, char delimiter) {
    auto [text, is_whole, has_comments] = start;
    constexpr std::size_t most_cells = 20000;
    SampledRows rows;
    std::size_t cells = 0;
    for (CsvRow row; !text.empty() && cells < most_cells;) {
        text.remove_prefix(split_row(text, delimiter, most_cells, row, has_comments).length);
        if (text.empty() && !is_whole && !row.cells.empty()) {
            row.cells.pop_back(); // The text ends here, perhaps in the middle of this cell.
        }
        if (!row.cells.empty() && !row.is_comment) {
            rows.push_back(row);
            cells += row.cells.size();
        }
    }
    return rows;
}

/// How well a delimiter suits the text.
struct Fit {
    std::size_t rows = 0;   ///< Rows with a number.
    std::size_t parted = 0; ///< Those of them with two cells or more.
    std::size_t clean = 0;  ///< Those of them whose cells are all numbers or quoted.
};

Fit fit_of(const SampledRows& rows) {
    Fit fit;
    for (const CsvRow& row : rows) {
        const auto numbers = static_cast<std::size_t>(std::ranges::count_if(row.cells, is_number));
        fit.rows += numbers != 0 ? 1 : 0;
        fit.parted += numbers != 0 && row.cells.size() > 1 ? 1 : 0;
        fit.clean += numbers != 0 && numbers + row.quoted >= row.cells.size() ? 1 : 0;
    }
    return fit;
}

/// Whether comma-parted rows are really one column with decimal commas, as a spreadsheet in much of
/// the world saves one column: with no quotes, and no semicolon to give it away. `lines` has the
/// same rows, unparted.
bool has_bare_decimals(const SampledRows& rows, const SampledRows& lines, BareCommas bare_commas,
                       char decimal) {
    const std::size_t count = std::min(rows.size(), lines.size());
    std::size_t start = 0;
    while (start < count && !is_number(lines[start].cells[0])) {
        ++start;
    }
    // A missing value is reported later, with its line.
    const auto fits = [](const CsvRow& line) {
        return read_number(line.cells[0], ',') || is_missing_mark(line.cells[0]);
    };
    if (decimal == '.' || start == count ||
        !std::all_of(&lines[start], lines.data() + count, fits) ||
        (start > 0 && is_number(rows[start - 1].cells[0]))) {
        return false;
    }
    if (decimal == ',') {
        return true;
    }
    const bool has_two_headings = start > 0 && rows[start - 1].cells.size() > 1;
    std::set<std::string> wholes;
    bool repeats = false;
    for (std::size_t i = start; i < count; ++i) {
        const CsvRow& row = rows[i];
        const bool is_padded =
            row.cells[0] == "-0" || (row.at(1).size() > 1 && row.at(1)[0] == '0');
        if (has_two_headings ? is_padded && bare_commas == BareCommas::decimals
                             : is_padded || row.cells.size() == 1) {
            return bare_commas != BareCommas::columns;
        }
        repeats = !wholes.insert(row.cells[0]).second || repeats;
    }
    if (has_two_headings) {
        return false;
    }
    if (bare_commas == BareCommas::table && (start > 0 || repeats)) {
        if (wholes == std::set<std::string>{"0"}) {
            return true;
        }
        throw std::invalid_argument(detail::in_quotes(lines[start].cells[0]) +
                                    " could be one number or two: give --decimal comma for one, "
                                    "or --decimal point for two");
    }
    return bare_commas == BareCommas::decimals;
}

char find_delimiter(const Start& start, BareCommas bare_commas, char decimal) {
    const std::string_view text = start.text;
    if (text.starts_with("sep=") && text.size() > 4 && text[4] != '\r' && text[4] != '\n') {
        return text[4];
    }
    const SampledRows lines = sample_rows(start, '\n');
    std::map<char, Fit> fits;
    // A sample has a limit on its cells, so a delimiter that makes more cells gets fewer rows.
    std::size_t compared = lines.size();
    std::map<char, SampledRows> samples;
    for (const char delimiter : {';', '\t', '|', ',', ' '}) {
        samples[delimiter] = sample_rows(start, delimiter);
        if (fit_of(samples[delimiter]).rows != 0) {
            compared = std::min(compared, samples[delimiter].size());
        }
    }
    const std::size_t unparted = fit_of({lines.data(), lines.data() + compared}).rows;
    std::size_t most = 0;
    for (auto& [delimiter, rows] : samples) {
        rows.resize(std::min(compared, rows.size()));
        Fit& fit = fits[delimiter] = fit_of(rows);
        const bool only_trails = fit.parted == 0 && fit.rows > unparted;
        fit.parted = only_trails ? fit.rows : fit.parted;
        most = std::max(most, fit.rows);
    }
    const auto parts_most = [&](char delimiter) { return 2 * fits[delimiter].parted > most; };
    // Decimal commas can pass for delimiters, so any other that parts most of the rows wins.
    for (const char delimiter : {';', '\t', '|'}) {
        if (parts_most(delimiter)) {
            return delimiter;
        }
    }
    const bool spaces_suit_better =
        !parts_most(',') || (2 * fits[' '].clean > most && fits[' '].clean > fits[','].clean);
    if (parts_most(' ') && spaces_suit_better) {
        return ' ';
    }
    const bool is_one_column =
        fits[','].parted != 0 && has_bare_decimals(samples[','], lines, bare_commas, decimal);
    return is_one_column ? '\n' : ',';
}

/// The mark that more of the numbers need, or 0 if they do not tell.
char find_decimal(const SampledRows& rows, char delimiter) {
    std::size_t points = 0;
    std::size_t commas = 0;
    bool has_comma = false;
    for (const CsvRow& row : rows) {
        for (const std::string& cell : row.cells) {
            const bool by_point = read_number(cell, '.').has_value();
            const bool by_comma = read_number(cell, ',').has_value();
            points += by_point && !by_comma ? 1 : 0;
            commas += by_comma && !by_point ? 1 : 0;
            has_comma = has_comma || (by_point && cell.find(',') != std::string::npos);
        }
    }
    if (points != commas) {
        return points > commas ? '.' : ',';
    }
    return !has_comma && (delimiter == ',' || delimiter == ' ') ? '.' : '\0';
}

} // namespace

CsvDialect detect_dialect(std::string_view text, bool is_whole, BareCommas bare_commas,
                          char decimal, bool has_comments) {
    const Start start{text, is_whole, has_comments};
    const char delimiter = find_delimiter(start, bare_commas, decimal);
    if (delimiter == '\n' || decimal != 0) {
        return {delimiter, delimiter == '\n' ? ',' : decimal};
    }
    return {delimiter, find_decimal(sample_rows(start, delimiter), delimiter)};
}

} // namespace lanerng::io
