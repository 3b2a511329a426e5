#include "weight_table.hpp"

#include "core/names.hpp"
#include "headings.hpp"

#include <lanerng/distributions/detail/table.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace lanerng::io {
namespace {

using Indices = std::vector<std::size_t>;

/// Whether two columns are the same apart from a factor, within the rounding of a printed table.
bool are_proportional(const std::vector<double>& a, const std::vector<double>& b) {
    const double sum_a = std::accumulate(a.begin(), a.end(), 0.0);
    const double sum_b = std::accumulate(b.begin(), b.end(), 0.0);
    return std::ranges::equal(
        a, b, [&](double x, double y) { return std::abs(x / sum_a - y / sum_b) <= 0.01; });
}

/// Chooses the column of weights, and the column of values or labels if there is one.
class Chooser {
public:
    Chooser(const Sheet& sheet, const TableColumns& named)
        : sheet_(sheet), free_(sheet.number_columns()) {
        if (named.values) {
            values = sheet.column_for("--values", *named.values);
            std::erase(free_, *values);
        }
        weights =
            named.weights ? sheet.column_for("--weights-column", *named.weights) : choose_weights();
        if (values == weights) {
            sheet.fail("--values and --weights-column both name " + sheet.describe(weights));
        }
        std::erase(free_, weights);
        if (!values) {
            values = choose_values();
        }
        if (!named.weights && !named.values) {
            refuse_doubts();
        }
    }

    std::size_t weights = 0;
    std::optional<std::size_t> values;

private:
    [[nodiscard]] const Column& at(std::size_t column) const { return sheet_.columns()[column]; }

    template <class Test> [[nodiscard]] Indices all_that(Test test) const {
        Indices found;
        for (std::size_t i = 0; i < sheet_.columns().size(); ++i) {
            if (i != values && test(at(i))) {
                found.push_back(i);
            }
        }
        return found;
    }

    [[nodiscard]] Indices free_with(bool (*names)(std::string_view)) const {
        Indices found = free_;
        std::erase_if(found, [&](std::size_t i) {
            return !names(at(i).heading) || names_running_totals(at(i).heading);
        });
        return found;
    }

    [[noreturn]] void refuse(const Indices& columns, const std::string& role,
                             const std::string& flags) const {
        std::vector<std::string> names;
        for (std::size_t i = 0; i < std::min<std::size_t>(columns.size(), 6); ++i) {
            names.push_back(sheet_.describe(columns[i]));
        }
        sheet_.fail("the " + role + " could be in " + detail::list_of(names) + ": give " + flags);
    }

    /// Whether the last free column only adds up the one before it.
    [[nodiscard]] bool ends_in_totals_of_weights() const {
        const bool has_other_values = values || free_.size() > 2 ||
                                      !all_that([](const Column& column) {
                                           return column.holds == Holds::text ||
                                                  (column.has_row_names && !column.heading.empty());
                                       }).empty();
        if (free_.size() < 2 || !has_other_values ||
            !names_running_totals(at(free_.back()).heading)) {
            return false;
        }
        std::vector<double> sums = sheet_.opening_numbers(free_[free_.size() - 2]);
        std::partial_sum(sums.begin(), sums.end(), sums.begin());
        return are_proportional(sums, sheet_.opening_numbers(free_.back()));
    }

    std::size_t choose_weights() {
        if (const Indices headed = free_with(names_weights); headed.size() == 1) {
            return headed[0];
        }
        // Reading a column that is headed as weights, and has none, reports what is missing.
        const Indices empty = all_that([](const Column& column) {
            return column.holds == Holds::nothing && names_weights(column.heading);
        });
        if (!empty.empty() && free_.size() < 2) {
            return empty[0];
        }
        if (ends_in_totals_of_weights()) {
            free_.pop_back();
            return free_.back();
        }
        Indices totals = free_;
        std::erase_if(totals, [&](std::size_t i) { return !names_running_totals(at(i).heading); });
        if (totals.size() == 1) {
            return totals[0];
        }
        if (const Indices headed = free_with(names_values);
            !values && free_.size() > 1 && headed.size() == 1 && headed[0] == free_[0]) {
            values = headed[0];
            std::erase(free_, *values);
        }
        if (free_.empty()) {
            sheet_.fail("no column of numbers is left for the weights");
        }
        if (free_.size() > (values ? 1 : 2)) {
            refuse(free_, "weights", values ? "--weights-column" : "--values and --weights-column");
        }
        return free_.back();
    }

    /// Of several columns, a constant one is not the values. Nor is one that numbers the rows,
    /// unless the only other is the weights again in other units.
    [[nodiscard]] Indices without_unlikely(Indices columns) const {
        const auto drop = [&](auto is_unlikely) {
            if (!std::ranges::all_of(columns, is_unlikely)) {
                std::erase_if(columns, is_unlikely);
            }
        };
        drop([&](std::size_t i) {
            const std::vector<double> numbers = sheet_.opening_numbers(i);
            return std::ranges::adjacent_find(numbers, std::not_equal_to{}) == numbers.end();
        });
        const bool repeats_weights = std::ranges::any_of(columns, [&](std::size_t i) {
            return !counts_up(sheet_.opening(), i) &&
                   are_proportional(sheet_.opening_numbers(i), sheet_.opening_numbers(weights));
        });
        drop([&](std::size_t i) { return !repeats_weights && counts_up(sheet_.opening(), i); });
        return columns;
    }

    std::optional<std::size_t> choose_values() {
        if (const Indices headed = free_with(names_values); headed.size() == 1) {
            return headed[0];
        }
        std::erase_if(free_, [&](std::size_t i) {
            return i > weights && names_running_totals(at(i).heading);
        });
        Indices labels = all_that([](const Column& column) { return column.holds == Holds::text; });
        const bool has_labels_first = !labels.empty() && labels[0] < weights;
        Indices before = free_;
        std::erase_if(before, [&](std::size_t i) { return i > weights; });
        const Indices numbers =
            without_unlikely(!before.empty() || has_labels_first ? before : free_);
        if (numbers.size() > 1) {
            refuse(numbers, "values", "--values");
        }
        // In "code,name,weight", the rows could stand for their codes or for their names.
        if (!numbers.empty() && weights > numbers[0] + 1 && at(weights - 1).holds == Holds::text) {
            refuse({numbers[0], weights - 1}, "values", "--values");
        }
        if (!numbers.empty()) {
            return numbers[0];
        }
        Indices names = all_that([](const Column& column) { return column.has_row_names; });
        std::erase(names, weights);
        if (has_labels_first || (names.empty() && !labels.empty())) {
            return labels[0];
        }
        names = without_unlikely(names);
        if (names.size() > 1) {
            refuse(names, "values", "--values");
        }
        return names.empty() ? std::nullopt : std::optional(names[0]);
    }

    void refuse_doubts() const {
        const std::string_view heading = at(weights).heading;
        const SheetLayout& layout = sheet_.layout();
        if (layout.header_is_doubtful && (values > weights || names_running_totals(heading))) {
            sheet_.fail(layout.header[0].line,
                        "this comment could be a header, which makes " + sheet_.describe(weights) +
                            (values > weights ? " the weights" : " running totals") +
                            ", or a remark: give --header or --no-header");
        }
        // A lone column of numbers beside a column that has none may be values with no weights.
        const Indices idle = all_that([](const Column& column) {
            return column.holds == Holds::nothing && !column.heading.empty();
        });
        const bool text_follows = values > weights && at(*values).holds == Holds::text;
        if (!names_weights(heading) && (text_follows || (!values && !idle.empty()))) {
            sheet_.fail(sheet_.describe(text_follows ? *values : idle[0]) + " has no number, so " +
                        sheet_.describe(weights) +
                        " could be values whose weights are missing, or the weights: for the "
                        "second, give --weights-column");
        }
        // Unquoted decimal commas in a file of commas make one more column than there are headings.
        const std::size_t extra = layout.headed_columns;
        if (extra > 1 && !free_.empty() && free_.back() >= extra && weights + 1 == extra &&
            std::ranges::all_of(sheet_.opening_numbers(extra),
                                [](double x) { return x == std::floor(x); })) {
            sheet_.fail(sheet_.describe(extra) +
                        " has no heading, and could be the decimals of the weights: put those in "
                        "quotation marks, or give --weights-column");
        }
    }

    const Sheet& sheet_;
    Indices free_; ///< The columns of numbers that have no role yet.
};

} // namespace

Table read_table(Sheet& sheet, const TableColumns& named) {
    const Chooser chosen(sheet, named);
    const bool has_labels = chosen.values && sheet.columns()[*chosen.values].holds == Holds::text;
    const bool is_cumulative = names_running_totals(sheet.columns()[chosen.weights].heading);
    if (chosen.values) {
        sheet.take(*chosen.values, has_labels ? "labels" : "values");
    }
    sheet.take(chosen.weights, is_cumulative ? "running totals" : "weights");
    sheet.require_right_totals();
    if (named.values && named.weights) {
        sheet.allow_ragged_rows();
    }

    Table table;
    table.is_cumulative = is_cumulative;
    for (CsvRow row; sheet.next(row);) {
        if (table.weights.size() == detail::most_table_rows) {
            sheet.fail(row.line, "a table may have at most 4194304 rows");
        }
        if (has_labels) {
            table.labels.emplace_back(row.at(*chosen.values));
            if (!named.values && is_number(table.labels.back())) {
                sheet.fail(row.line, sheet.describe(*chosen.values) +
                                         " has a number here and text in most rows, so it could be "
                                         "mistyped values or labels: for labels, give --values");
            }
        } else if (chosen.values) {
            table.values.push_back(sheet.number(row, *chosen.values, "the value"));
        }
        const double weight = sheet.number(row, chosen.weights, "the weight");
        if (weight < (is_cumulative && !table.weights.empty() ? table.weights.back() : 0)) {
            sheet.fail(row.line, (is_cumulative ? "the running total must not fall, got "
                                                : "the weight must not be negative, got ") +
                                     detail::to_text(weight));
        }
        table.weights.push_back(weight);
        table.lines.push_back(row.line);
    }
    if (table.weights.empty()) {
        sheet.fail("the file ends with no row of numbers");
    }
    if (is_cumulative) {
        std::adjacent_difference(table.weights.begin(), table.weights.end(), table.weights.begin());
    }
    return table;
}

} // namespace lanerng::io
