#include "table.hpp"

#include "distributions/names.hpp"
#include "io/input_file.hpp"
#include "io/weight_table.hpp"
#include "numbers.hpp"

#include <lanerng/distributions/density.hpp>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <numeric>
#include <stdexcept>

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

/// What --NAME or --no-NAME says, if either is given.
std::optional<bool> yes_or_no(const Arguments& arguments, const std::string& name) {
    arguments.allow_one_of({"--" + name, "--no-" + name});
    const bool is_yes = arguments.has("--" + name);
    return is_yes || arguments.has("--no-" + name) ? std::optional(is_yes) : std::nullopt;
}

TableHints table_hints(const Arguments& arguments, bool is_density = false) {
    return {arguments.get("--values"), arguments.get("--weights-column"),
            yes_or_no(arguments, "cumulative"), is_density};
}

std::vector<Option> with_file_options(std::vector<Option> options) {
    options.push_back(
        {"--values", "COLUMN", "The column of values: a heading, or a number from 1", ""});
    options.push_back({"--weights-column", "COLUMN", "The column of weights, likewise", ""});
    options.push_back({"--cumulative", "", "That column has running totals", ""});
    options.push_back({"--no-cumulative", "", "It has the weights themselves", ""});
    std::ranges::copy(layout_options(""), std::back_inserter(options));
    return options;
}

detail::Arrays read_discrete(const Arguments& arguments, TableFile& file) {
    arguments.allow_one_of({"--table", "--weights"});
    arguments.allow_one_of({"--values", "--weights"});
    arguments.allow_one_of({"--weights-column", "--weights"});
    arguments.allow_one_of({"--cumulative", "--weights"});
    if (const auto list = arguments.get("--weights")) {
        std::vector<double> weights;
        for (const std::string_view text : split_list(*list)) {
            weights.push_back(parse_real("each of --weights", text));
        }
        return {weights};
    }
    Sheet sheet = open_table(arguments, "discrete", BareCommas::table);
    Table table = read_table(sheet, table_hints(arguments));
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

/// The order of the rows carries no meaning, so a sheet may be sorted any way.
void sort_rows(Table& table) {
    std::vector<std::size_t> order(table.values.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](std::size_t row) { return table.values[row]; });
    for (std::vector<double>* column : {&table.values, &table.weights}) {
        std::vector<double> sorted(order.size());
        std::ranges::transform(order, sorted.begin(),
                               [&](std::size_t row) { return (*column)[row]; });
        *column = std::move(sorted);
    }
}

detail::Arrays read_empirical(const Arguments& arguments, TableFile& file) {
    std::vector<double> interpolation;
    if (const auto name = arguments.get("--interpolation")) {
        interpolation.push_back(
            static_cast<double>(choose("--interpolation", *name, {"linear", "none"})));
    }
    Sheet sheet = open_table(arguments, "empirical", BareCommas::columns);
    Table table = read_table(sheet, table_hints(arguments));
    if (table.values.empty()) {
        sheet.fail(table.lines[0],
                   "empirical needs two numbers in a row: a value and its frequency");
    }
    file.reading = sheet.reading();
    sort_rows(table);
    if (interpolation.empty() && table.weights[0] != 0 &&
        table.values.front() != table.values.back()) {
        sheet.fail(
            "the least value has a frequency, so the rows could be single values or the ends of "
            "ranges: give --interpolation none or --interpolation linear");
    }
    return {std::move(table.values), std::move(table.weights), interpolation};
}

Density read_density(const Arguments& arguments, TableFile& file) {
    for (const Option& other : table_options("density")) {
        if (other.names != "--saved") {
            arguments.allow_one_of({"--saved", other.names});
        }
    }
    if (const auto path = arguments.get("--saved")) {
        return Density::load(InputFile(*path).read_up_to((std::size_t{1} << 30) + 1));
    }
    if (arguments.has("--cumulative")) {
        throw std::invalid_argument("running totals are not a density: use empirical --cumulative");
    }
    Sheet sheet = open_table(arguments, "density", BareCommas::columns);
    Table table = read_table(sheet, table_hints(arguments, true));
    if (table.values.empty()) {
        sheet.fail(table.lines[0],
                   "density needs two numbers in a row: a place and the density there");
    }
    file.reading = sheet.reading();
    // At a jump, two rows have one place, and only their order tells which side each is on.
    if (std::ranges::is_sorted(table.values, std::greater{})) {
        std::ranges::reverse(table.values);
        std::ranges::reverse(table.weights);
    } else if (!std::ranges::is_sorted(table.values)) {
        if (!arguments.has("--values") && (std::ranges::is_sorted(table.weights) ||
                                           std::ranges::is_sorted(table.weights, std::greater{}))) {
            sheet.fail("the places are not in order, and the densities are, so the two columns "
                       "could be the other way round: give --values and --weights-column");
        }
        sort_rows(table);
        if (const auto twice = std::ranges::adjacent_find(table.values);
            twice != table.values.end()) {
            sheet.fail("the place " + detail::to_text(*twice) +
                       " has two rows, and the rows are not in order, so they could be a jump or "
                       "two tables: put them in order");
        }
    }
    return Density::from_points(table.values, table.weights);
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
    hints.header = yes_or_no(arguments, "header");
    hints.comments = yes_or_no(arguments, "comments");
    hints.totals = yes_or_no(arguments, "totals");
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
    if (name == "density") {
        return with_file_options(
            {{"--table", "FILE", "CSV of places and the density at each", ""},
             {"--saved", "FILE", "The text of a Density's save(), in place of --table", ""}});
    }
    if (name != "empirical") {
        return {};
    }
    return with_file_options(
        {{"--table", "FILE", "CSV of values and their frequencies [required]", ""},
         {"--interpolation", "NAME",
          "linear, or none for just the table's values [linear, if the first frequency is 0]",
          ""}});
}

detail::RuntimeDistribution read_table_flags(const detail::DistributionInfo& info,
                                             const Arguments& arguments, TableFile& file) {
    const std::string_view name = info.name;
    if (name == "density") {
        return detail::RuntimeDistribution::of(read_density(arguments, file));
    }
    return {info,
            name == "discrete" ? read_discrete(arguments, file) : read_empirical(arguments, file)};
}

} // namespace lanerng::cli
