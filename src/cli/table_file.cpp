#include "table_file.hpp"

#include "core/pieces.hpp"
#include "input_file.hpp"
#include "numbers.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace lanerng::cli {
namespace {

using detail::in_quotes;

bool has_word(std::string text, std::initializer_list<std::string_view> words) {
    std::ranges::transform(text, text.begin(), [](unsigned char c) { return std::tolower(c); });
    return std::ranges::any_of(
        words, [&](std::string_view word) { return text.find(word) != std::string::npos; });
}

bool names_cumulative(const std::string& cell) { return has_word(cell, {"cum", "kumul", "cdf"}); }

bool names_weight(const std::string& cell) {
    return has_word(cell, {"weight", "freq", "prob", "count"});
}

bool names_value(const std::string& cell) { return has_word(cell, {"value"}); }

struct Layout {
    std::optional<std::size_t> value;
    std::size_t weight;
    std::size_t width;
    bool has_labels = false;
};

Layout choose_columns(const CsvReader& reader, const CsvRow& header, const CsvRow& row) {
    const auto named = [&](bool (*names)(const std::string&)) {
        std::vector<std::size_t> columns;
        for (std::size_t i = 0; i < std::min(header.cells.size(), row.cells.size()); ++i) {
            if (names(header.cells[i]) && !names_cumulative(header.cells[i]) &&
                reader.number(row, i)) {
                columns.push_back(i);
            }
        }
        return columns;
    };
    const auto weights = named(names_weight);
    const auto values = named(names_value);
    std::size_t first = first_filled(row);
    const std::size_t width = row.cells.size();
    if (width < header.cells.size() && names_weight(header.cells[width])) {
        reader.fail(row.line, "the weight is missing");
    }
    if (weights.size() == 1 && values.size() == 1 && weights != values) {
        return {values[0], weights[0], width};
    }
    if (weights.size() == 1 && width - first > 1 && (weights[0] > first || width - first == 2)) {
        first = weights[0] > first ? weights[0] - 1 : first + 1;
        const bool has_labels = !reader.number(row, first);
        return {has_labels ? std::nullopt : std::optional(first), weights[0], width, has_labels};
    }
    if (header.cells.size() == width && width - first == 3 && header.cells[first].empty()) {
        ++first; // The row numbers of R and pandas.
    }
    const bool ends_in_totals =
        header.cells.size() == width && names_cumulative(header.cells.back());
    if (width - first > (ends_in_totals ? 3 : 2)) {
        reader.fail(row.line, "there are " + std::to_string(width - first) +
                                  " columns; keep two, or head two of them 'value' and 'weight'");
    }
    if (width - first == 1) {
        return {std::nullopt, first, width};
    }
    const bool has_labels = !reader.number(row, first);
    return {has_labels ? std::nullopt : std::optional(first), first + 1, width, has_labels};
}

[[noreturn]] void fail_cell(const CsvReader& reader, const CsvRow& row, std::size_t column,
                            const std::string& what) {
    const bool is_missing = column >= row.cells.size() || row.cells[column].empty();
    reader.fail(row.line,
                "the " + what +
                    (is_missing ? " is missing"
                                : " must be a finite number, got " + in_quotes(row.cells[column])));
}

/// The last column whose cell names weights, or 0: the first cannot hold those of labelled rows.
std::size_t weight_heading(const CsvRow& row) {
    std::size_t column = row.cells.size() - 1;
    while (column > 0 && !names_weight(row.cells[column])) {
        --column;
    }
    return column;
}

/// Whether `header` and the `rows` under it could be the start of a table with labels, and not only
/// titles, such as a line of text or a date.
bool could_open_table(const CsvRow& header, const std::vector<CsvRow>& rows) {
    if (rows.empty()) {
        return !header.cells.empty() && header.cells.size() - first_filled(header) > 1;
    }
    return !std::ranges::all_of(rows, [](const CsvRow& row) {
        return has_word(row.cells[first_filled(row)], {"year", "date"});
    });
}

bool has_number(const CsvReader& reader, const CsvRow& row) {
    for (std::size_t column = 0; column < row.cells.size(); ++column) {
        if (reader.number(row, column)) {
            return true;
        }
    }
    return false;
}

/// The first rows of data, none of which repeats the header. A label with a number after it is
/// data, unless there are only one or two and a header follows: then they were titles, such as
/// "Year, 2024". Where that header could as well be a row with a bad weight, the file is refused.
std::vector<CsvRow> read_opening(CsvReader& reader, CsvRow& header) {
    std::vector<CsvRow> rows;
    const auto has_values = [&] {
        return !rows.empty() && reader.number(rows[0], first_filled(rows[0]));
    };
    std::size_t headed_weights = 0;
    CsvRow broken;   // It passed for a header, but among labelled rows it is one with a bad weight.
    CsvRow doubtful; // Among labelled rows, it may be a header or have a bad weight.
    for (CsvRow row; rows.size() < 50 && reader.next(row);) {
        if (row.cells == header.cells) { // Joined files repeat it.
            header.line = row.line;
            continue;
        }
        if (has_number(reader, row) || is_broken_value(row, header) || has_values()) {
            rows.push_back(row);
            continue;
        }
        if (rows.size() > 2) {
            rows.push_back(row);
            break;
        }
        const std::size_t heading = weight_heading(row);
        if (heading != 0 || (headed_weights == 0 && !is_missing_mark(row.cells.back()))) {
            broken = {};
        } else if (broken.cells.empty()) {
            broken = row;
        }
        const bool follows_gap = row.line > (rows.empty() ? header : rows.back()).line + 1;
        if (heading != 0 || follows_gap) {
            doubtful = {};
        } else if (doubtful.cells.empty() && could_open_table(header, rows)) {
            doubtful = row;
        }
        headed_weights = heading != 0 ? heading : headed_weights;
        rows.clear();
        header = row;
    }
    if (!broken.cells.empty() && !has_values()) {
        fail_cell(reader, broken, headed_weights != 0 ? headed_weights : broken.cells.size() - 1,
                  "weight");
    }
    if (!doubtful.cells.empty() && !has_values()) {
        reader.fail(doubtful.line, in_quotes(doubtful.cells.back()) +
                                       " is no weight; if this is a header under a title, put a "
                                       "blank row above it or head the column 'weight'");
    }
    return rows;
}

double cell_number(const CsvReader& reader, const CsvRow& row, std::size_t column,
                   const std::string& what) {
    const std::optional<double> number = reader.number(row, column);
    if (!number || !std::isfinite(*number)) {
        fail_cell(reader, row, column, what);
    }
    return *number;
}

void add_row(const CsvReader& reader, const Layout& layout, const CsvRow& row, Table& table) {
    if (row.cells.size() > layout.width && reader.number(row, layout.width)) {
        reader.fail(row.line, "there are more numbers than in the rows above");
    }
    if (table.weights.size() == detail::most_table_rows) {
        reader.fail(row.line, "a table may have at most 4194304 rows");
    }
    if (layout.has_labels && reader.number(row, layout.weight == 0 ? 1 : layout.weight - 1)) {
        reader.fail(table.lines[0], "the value must be a number, as that of line " +
                                        std::to_string(row.line) + " is");
    }
    if (layout.value) {
        table.values.push_back(cell_number(reader, row, *layout.value, "value"));
    }
    const double weight = cell_number(reader, row, layout.weight, "weight");
    if (weight < (table.is_cumulative && !table.weights.empty() ? table.weights.back() : 0)) {
        reader.fail(row.line, (table.is_cumulative ? "the running total must not fall, got "
                                                   : "the weight must not be negative, got ") +
                                  detail::to_text(weight));
    }
    table.weights.push_back(weight);
    table.lines.push_back(row.line);
}

CsvReader open_table(const Arguments& arguments, const char* name, BareCommas bare_commas) {
    const auto path = arguments.get("--table");
    if (!path) {
        throw std::invalid_argument(std::string(name) + " needs --table FILE");
    }
    const auto file = std::make_shared<InputFile>(*path);
    return {file->name(),
            [file](std::size_t most) { return file->read_up_to(most); },
            {bare_commas, read_decimal(arguments)}};
}

const char* const decimal_help = "point or comma, for a table that does not show its decimal mark";

} // namespace

Table read_table(CsvReader& reader) {
    CsvRow header;
    const std::vector<CsvRow> opening = read_opening(reader, header);
    if (opening.empty()) {
        reader.fail(std::max<std::size_t>(header.line, 1), "the file ends with no row of numbers");
    }
    const Layout layout = choose_columns(reader, header, opening[0]);
    Table table;
    table.is_cumulative =
        layout.weight < header.cells.size() && names_cumulative(header.cells[layout.weight]);
    std::size_t totals = 0;
    const auto add = [&](const CsvRow& row) {
        if (totals != 0) {
            reader.fail(totals, "a row of totals must be the last");
        }
        const std::string& label = row.cells[first_filled(row)];
        if (!table.weights.empty() && label.size() < 12 && has_word(label, {"total", "sum"}) &&
            !has_word(label, {"summer"})) {
            totals = row.line;
        } else if (row.cells != header.cells) {
            add_row(reader, layout, row, table);
        }
    };
    std::ranges::for_each(opening, add);
    for (CsvRow row; reader.next(row);) {
        add(row);
    }
    if (table.is_cumulative) {
        std::adjacent_difference(table.weights.begin(), table.weights.end(), table.weights.begin());
    }
    return table;
}

char read_decimal(const Arguments& arguments) {
    const auto name = arguments.get("--decimal");
    return name ? ".,"[choose("--decimal", *name, {"point", "comma"})] : '\0';
}

std::vector<Option> table_options(const Discrete& /*kind*/) {
    return {
        {"--table", "FILE", "CSV of whole values and weights; weights alone give 0, 1, 2, ...", ""},
        {"--weights", "W,W,...", "Weights of 0, 1, 2, ..., in place of --table", ""},
        {"--decimal", "MARK", decimal_help, ""}};
}

std::vector<Option> table_options(const Empirical& /*kind*/) {
    return {{"--table", "FILE", "CSV of values and their frequencies [required]", ""},
            {"--interpolation", "NAME", "linear, or none for just the table's values [linear]", ""},
            {"--decimal", "MARK", decimal_help, ""}};
}

void read_table_flags(const Arguments& arguments, Discrete& distribution) {
    arguments.allow_one_of({"--table", "--weights"});
    if (const auto list = arguments.get("--weights")) {
        std::vector<double> weights;
        for (const std::string_view text : split_list(*list)) {
            weights.push_back(parse_real("each of --weights", text));
        }
        distribution = Discrete(weights);
        return;
    }
    CsvReader reader = open_table(arguments, "discrete", BareCommas::table);
    const Table table = read_table(reader);
    std::vector<i64> values;
    for (const double value : table.values) {
        if (value != std::floor(value) || std::abs(value) >= 0x1p53) {
            reader.fail(table.lines[values.size()],
                        "discrete needs whole values below 2^53, got " + detail::to_text(value) +
                            "; for others use empirical --interpolation none");
        }
        values.push_back(static_cast<i64>(value));
    }
    distribution = values.empty() ? Discrete(table.weights) : Discrete(values, table.weights);
}

void read_table_flags(const Arguments& arguments, Empirical& distribution) {
    const auto interpolation = static_cast<Interpolation>(
        choose("--interpolation", arguments.get("--interpolation").value_or("linear"),
               {"linear", "none"}));
    CsvReader reader = open_table(arguments, "empirical", BareCommas::columns);
    const Table table = read_table(reader);
    if (table.values.empty()) {
        reader.fail(table.lines[0],
                    "empirical needs two numbers in a row: a value and its frequency");
    }
    // The order of the rows carries no meaning, so a sheet may be sorted any way.
    std::vector<std::size_t> order(table.values.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](std::size_t row) { return table.values[row]; });
    const auto in_order = [&](const std::vector<double>& column) {
        std::vector<double> sorted(order.size());
        std::ranges::transform(order, sorted.begin(), [&](std::size_t row) { return column[row]; });
        return sorted;
    };
    distribution = Empirical(in_order(table.values), in_order(table.weights), interpolation);
}

} // namespace lanerng::cli
