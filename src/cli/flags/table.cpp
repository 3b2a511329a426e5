#include "table.hpp"

#include "core/names.hpp"
#include "io/input_file.hpp"
#include "io/weight_table.hpp"
#include "numbers.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace lanerng::cli {
namespace {

Sheet open_table(const Arguments& arguments, const char* name, BareCommas bare_commas) {
    const auto path = arguments.get("--table");
    if (!path) {
        throw std::invalid_argument(std::string(name) + " needs --table FILE");
    }
    const auto file = std::make_shared<InputFile>(*path);
    return {file->name(), [file](std::size_t most) { return file->read_up_to(most); },
            read_layout_flags(arguments, bare_commas)};
}

TableColumns named_columns(const Arguments& arguments) {
    return {arguments.get("--values"), arguments.get("--weights-column")};
}

std::vector<Option> with_file_options(std::vector<Option> options) {
    options.push_back(
        {"--values", "COLUMN", "The column of values: a heading, or a number from 1", ""});
    options.push_back({"--weights-column", "COLUMN", "The column of weights, likewise", ""});
    std::ranges::copy(layout_options(""), std::back_inserter(options));
    return options;
}

detail::Arrays read_discrete(const Arguments& arguments, TableFile& file) {
    arguments.allow_one_of({"--table", "--weights"});
    arguments.allow_one_of({"--values", "--weights"});
    arguments.allow_one_of({"--weights-column", "--weights"});
    if (const auto list = arguments.get("--weights")) {
        std::vector<double> weights;
        for (const std::string_view text : split_list(*list)) {
            weights.push_back(parse_real("each of --weights", text));
        }
        return {weights};
    }
    Sheet sheet = open_table(arguments, "discrete", BareCommas::table);
    Table table = read_table(sheet, named_columns(arguments));
    for (std::size_t i = 0; i < table.values.size(); ++i) {
        if (const double value = table.values[i];
            value != std::floor(value) || std::abs(value) >= 0x1p53) {
            sheet.fail(table.lines[i], "discrete needs whole values below 2^53, got " +
                                           detail::to_text(value) +
                                           "; for others use empirical --interpolation none");
        }
    }
    file = {sheet.reading(), std::move(table.labels)};
    return {std::move(table.weights), std::move(table.values)};
}

detail::Arrays read_empirical(const Arguments& arguments, TableFile& file) {
    const auto interpolation = static_cast<double>(
        choose("--interpolation", arguments.get("--interpolation").value_or("linear"),
               {"linear", "none"}));
    Sheet sheet = open_table(arguments, "empirical", BareCommas::columns);
    const Table table = read_table(sheet, named_columns(arguments));
    if (table.values.empty()) {
        sheet.fail(table.lines[0],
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
    file.reading = sheet.reading();
    return {in_order(table.values), in_order(table.weights), {interpolation}};
}

} // namespace

std::vector<Option> layout_options(const std::string& group) {
    return {{"--header", "", "The file's first row is a header, even if it is numbers", group},
            {"--no-header", "", "The file's first row is data", group},
            {"--first-line", "N", "Pass over the file's lines before this one", group},
            {"--comments", "", "Every line that starts with # is a comment", group},
            {"--no-comments", "", "No line is a comment", group},
            {"--totals", "", "Last rows with labels such as Total or Mean are not data", group},
            {"--no-totals", "", "Every row is data, whatever its label", group},
            {"--decimal", "MARK", "point or comma, if the file does not show which", group}};
}

CsvHints read_layout_flags(const Arguments& arguments, BareCommas bare_commas) {
    CsvHints hints{bare_commas};
    if (const auto name = arguments.get("--decimal")) {
        hints.decimal = ".,"[choose("--decimal", *name, {"point", "comma"})];
    }
    const auto yes_or_no = [&](const std::string& name) {
        arguments.allow_one_of({"--" + name, "--no-" + name});
        const bool is_yes = arguments.has("--" + name);
        return is_yes || arguments.has("--no-" + name) ? std::optional(is_yes) : std::nullopt;
    };
    hints.header = yes_or_no("header");
    hints.comments = yes_or_no("comments");
    hints.totals = yes_or_no("totals");
    hints.first_line = parse_count("--first-line", arguments.get("--first-line").value_or("1"));
    return hints;
}

std::vector<Option> table_options(const std::string& name) {
    if (name == "discrete") {
        return with_file_options(
            {{"--table", "FILE", "CSV of whole values and weights; weights alone give 0, 1, 2, ...",
              ""},
             {"--weights", "W,W,...", "Weights of 0, 1, 2, ..., in place of --table", ""}});
    }
    if (name != "empirical") {
        return {};
    }
    return with_file_options(
        {{"--table", "FILE", "CSV of values and their frequencies [required]", ""},
         {"--interpolation", "NAME", "linear, or none for just the table's values [linear]", ""}});
}

detail::Arrays read_table_flags(const std::string& name, const Arguments& arguments,
                                TableFile& file) {
    return name == "discrete" ? read_discrete(arguments, file) : read_empirical(arguments, file);
}

} // namespace lanerng::cli
