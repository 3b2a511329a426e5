#include "csv_dialect.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <stdexcept>

namespace lanerng::cli {
namespace {

using Row = std::vector<std::string>;

std::vector<Row> sample_rows(std::string_view text, bool is_whole, char delimiter) {
    std::vector<Row> rows;
    std::size_t cells = 0;
    for (Row row; !text.empty() && cells < 20000; cells += row.size()) {
        text.remove_prefix(split_row(text, delimiter, 20000, row).length);
        if (text.empty() && !is_whole && !row.empty()) {
            row.pop_back(); // It may be cut short.
        }
        if (!row.empty()) {
            rows.push_back(row);
        }
    }
    return rows;
}

bool is_number(const std::string& cell) {
    return read_number(cell, {.decimal = '.'}) || read_number(cell, {.decimal = ','});
}

std::size_t rows_with_numbers(const std::vector<Row>& rows, std::size_t fewest_cells) {
    return static_cast<std::size_t>(std::ranges::count_if(rows, [&](const Row& row) {
        return row.size() >= fewest_cells && std::ranges::any_of(row, is_number);
    }));
}

/// Whether comma-parted rows are really one column with decimal commas, as a spreadsheet in much of
/// the world saves one column: with no quotes, and no semicolon to give it away.
bool has_bare_decimals(const std::vector<Row>& rows, const std::vector<Row>& lines,
                       const CsvHints& hints) {
    const auto first =
        std::ranges::find_if(lines, [](const Row& line) { return is_number(line[0]); });
    if (hints.decimal == '.' || rows.size() != lines.size() || first == lines.end() ||
        !std::all_of(first, lines.end(),
                     [](const Row& line) { return read_number(line[0], {.decimal = ','}); })) {
        return false;
    }
    const auto start = static_cast<std::size_t>(first - lines.begin());
    if (start > 0 && is_number(rows[start - 1][0])) {
        return false;
    }
    if (hints.decimal == ',' || (start > 0 && rows[start - 1].size() > 1)) {
        return hints.decimal == ',';
    }
    std::set<std::string> wholes;
    bool repeats = false;
    for (std::size_t i = start; i < rows.size(); ++i) {
        const Row& row = rows[i];
        if (row.size() == 1 || row[0] == "-0" || (row[1].size() > 1 && row[1][0] == '0')) {
            return hints.bare_commas != BareCommas::columns;
        }
        repeats = !wholes.insert(row[0]).second || repeats;
    }
    if (hints.bare_commas == BareCommas::table && (start > 0 || repeats)) {
        if (wholes == std::set<std::string>{"0"}) {
            return true;
        }
        throw std::invalid_argument("'" + lines[start][0] +
                                    "' could be one number or two; say which with "
                                    "--decimal comma or --decimal point");
    }
    return hints.bare_commas == BareCommas::decimals;
}

char find_delimiter(std::string_view text, bool is_whole, const CsvHints& hints) {
    if (text.starts_with("sep=") && text.size() > 4 && text[4] != '\r' && text[4] != '\n') {
        return text[4];
    }
    // Decimal commas can pass for delimiters, so any other that parts most of the rows wins.
    const std::vector<Row> lines = sample_rows(text, is_whole, '\n');
    std::map<char, std::size_t> parted;
    std::size_t most = 0;
    for (const char delimiter : {';', '\t', '|', ',', ' '}) {
        const std::vector<Row> rows = sample_rows(text, is_whole, delimiter);
        parted[delimiter] = rows_with_numbers(rows, 2);
        const bool only_trails =
            parted[delimiter] == 0 && rows_with_numbers(rows, 1) > rows_with_numbers(lines, 1);
        parted[delimiter] = only_trails ? rows_with_numbers(rows, 1) : parted[delimiter];
        most = std::max(most, rows_with_numbers(rows, 1));
    }
    for (const char delimiter : {';', '\t', '|'}) {
        if (2 * parted[delimiter] > most) {
            return delimiter;
        }
    }
    if (parted[','] != 0 && (2 * parted[','] > most || 2 * parted[' '] <= most)) {
        return has_bare_decimals(sample_rows(text, is_whole, ','), lines, hints) ? '\n' : ',';
    }
    return 2 * parted[' '] > most ? ' ' : ',';
}

} // namespace

CsvDialect detect_dialect(std::string_view text, bool is_whole, const CsvHints& hints) {
    CsvDialect dialect{find_delimiter(text, is_whole, hints), hints.decimal};
    if (dialect.delimiter == '\n' || dialect.decimal != 0) {
        dialect.decimal = dialect.delimiter == '\n' ? ',' : dialect.decimal;
        return dialect;
    }
    std::size_t points = 0;
    std::size_t commas = 0;
    bool has_comma = false;
    for (const Row& row : sample_rows(text, is_whole, dialect.delimiter)) {
        for (const std::string& cell : row) {
            const bool by_point = read_number(cell, {.decimal = '.'}).has_value();
            const bool by_comma = read_number(cell, {.decimal = ','}).has_value();
            points += by_point && !by_comma ? 1 : 0;
            commas += by_comma && !by_point ? 1 : 0;
            has_comma = has_comma || (by_point && cell.find(',') != std::string::npos);
        }
    }
    if (points != commas) {
        dialect.decimal = points > commas ? '.' : ',';
    } else if (!has_comma && (dialect.delimiter == ',' || dialect.delimiter == ' ')) {
        dialect.decimal = '.';
    }
    return dialect;
}

} // namespace lanerng::cli
