#include "weight_table.hpp"

#include "distributions/names.hpp"
#include "headings.hpp"

#include <lanerng/distributions/detail/table.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace lanerng::io {
namespace {

using Indices = std::vector<std::size_t>;

using Numbers = std::vector<double>;

constexpr const char* totals_question =
    " could be running totals, or the weights themselves: give --cumulative or --no-cumulative";

double sum_of(const Numbers& numbers) {
    return std::accumulate(numbers.begin(), numbers.end(), 0.0);
}

/// Within the rounding of a printed table.
bool is_whole_share(double x) { return std::abs(x - 1) < 0.006 || std::abs(x - 100) < 0.06; }

bool rise_to_a_whole(const Numbers& numbers) {
    const auto is_between = [&](double x) { return x > numbers.front() && x < numbers.back(); };
    return std::ranges::is_sorted(numbers) && is_whole_share(numbers.back()) &&
           std::ranges::any_of(numbers, is_between);
}

/// Whether they add up to 1, and are not evenly spaced as places often are.
bool look_like_chances(const Numbers& numbers) {
    const auto is_uneven = [&](double a, double b) {
        return std::abs((b - a) - (numbers[1] - numbers[0])) > 1e-9;
    };
    return numbers.size() > 1 && std::abs(sum_of(numbers) - 1) < 0.006 &&
           std::ranges::min(numbers) > 0 &&
           (numbers.size() == 2 || std::ranges::adjacent_find(numbers, is_uneven) != numbers.end());
}

/// Whether two columns are the same apart from a factor, as counts and their percentages are.
bool are_proportional(const Numbers& a, const Numbers& b) {
    const double total = sum_of(b);
    const double factor = total / sum_of(a);
    return a.size() > 1 && std::ranges::equal(a, b, [&](double x, double y) {
               return std::abs(x * factor - y) <= 0.006 * total;
           });
}

/// Chooses the columns by their order alone. Of two columns of numbers, the first has the values
/// and the second the weights. A lone one has the weights, of the labels or row names if there are
/// any.
class Chooser {
public:
    Chooser(const Sheet& sheet, const TableHints& named) : sheet_(sheet), named_(named) {
        Indices free = sheet.number_columns();
        if (named.values) {
            std::erase(free, *(values = sheet.column_for("--values", *named.values)));
        }
        if (named.weights) {
            weights = sheet.column_for("--weights-column", *named.weights);
        } else if (free.empty()) {
            sheet.fail("no column of numbers is left for the weights");
        } else if (free.size() > (values ? 1 : 2)) {
            refuse(free, "weights", values ? "--weights-column" : both_flags);
        } else {
            weights = free.back();
        }
        if (values == weights) {
            sheet.fail("--values and --weights-column both name " + sheet.describe(weights));
        }
        std::erase(free, weights);
        values = values ? values : choose_values(free);
        if (!named.weights && !named.values) {
            ask_about_empty_columns();
            ask_about_decimals();
            ask_about_order();
        }
        ask_about_totals();
    }

    std::size_t weights = 0;
    std::optional<std::size_t> values;

private:
    static constexpr const char* both_flags = "--values and --weights-column";

    [[nodiscard]] const Column& at(std::size_t column) const { return sheet_.columns()[column]; }

    template <class Test> [[nodiscard]] Indices others_that(Test test) const {
        Indices found;
        for (std::size_t i = 0; i < sheet_.columns().size(); ++i) {
            if (i != weights && test(at(i))) {
                found.push_back(i);
            }
        }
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

    [[nodiscard]] std::optional<std::size_t> choose_values(Indices numbers) const {
        const Indices labels =
            others_that([](const Column& column) { return column.holds == Holds::text; });
        // In "code,name,weight", the rows could stand for their codes or for their names.
        if (numbers.size() == 1 && weights > numbers[0] + 1 &&
            at(weights - 1).holds == Holds::text) {
            numbers.push_back(weights - 1);
        }
        if (numbers.empty() && (labels.empty() || labels[0] > weights)) {
            numbers = others_that([](const Column& column) { return column.has_row_names; });
            // Of several columns of row names, one that only counts the rows is not the values.
            if (const auto counts = [&](std::size_t i) { return counts_up(sheet_.opening(), i); };
                !std::ranges::all_of(numbers, counts)) {
                std::erase_if(numbers, counts);
            }
        }
        if (numbers.size() > 1) {
            refuse(numbers, "values", "--values");
        }
        return !numbers.empty() ? numbers[0]
               : labels.empty() ? std::optional<std::size_t>()
                                : labels[0];
    }

    /// The weights may have been meant for a column that has no numbers.
    void ask_about_empty_columns() const {
        const Indices idle = others_that([&](const Column& column) {
            const bool is_bare =
                column.holds == Holds::nothing && !column.heading.empty() && !values;
            return column.holds != Holds::numbers && (is_bare || names_weights(column.heading));
        });
        if (!idle.empty() && !names_weights(at(weights).heading)) {
            sheet_.fail(sheet_.describe(idle[0]) + " has no number, so " +
                        sheet_.describe(weights) +
                        " could be values whose weights are missing, or the weights: for the "
                        "second, give --weights-column");
        }
    }

    void ask_about_order() const {
        const auto is_of_weights = named_.is_density ? names_heights : names_weights;
        const auto is_of_values = [](std::string_view heading) {
            return names_values(heading) || words_of(heading) == std::vector<std::string>{"x"};
        };
        const std::string_view second = at(weights).heading;
        if (!values || at(*values).holds != Holds::numbers) {
            if (!values && names_values(second)) {
                sheet_.fail(sheet_.describe(weights) +
                            " could be values whose weights are missing, "
                            "or the weights: for the second, give --weights-column");
            }
            return;
        }
        const std::string_view first = at(*values).heading;
        const Numbers firsts = sheet_.opening_numbers(*values);
        const Numbers seconds = sheet_.opening_numbers(weights);
        const bool has_third = !others_that([&](const Column& column) {
                                    return &column < &at(*values) &&
                                           (column.has_row_names || column.holds == Holds::text);
                                }).empty();
        if ((is_of_weights(first) && !names_weights(second)) || at(*values).is_called_cumulative ||
            (is_of_values(second) && !is_of_values(first) && !first.empty()) ||
            (look_like_chances(firsts) && !is_whole_share(sum_of(seconds)) && !named_.is_density) ||
            (has_third && (is_of_weights(first) || are_proportional(firsts, seconds)))) {
            refuse({*values, weights}, "weights", both_flags);
        }
    }

    /// Unquoted decimal commas in a file of commas make one more column than there are headings.
    void ask_about_decimals() const {
        const std::size_t headed = sheet_.layout().headed_columns;
        if (headed > 1 && weights == headed && values == headed - 1) {
            sheet_.fail(sheet_.describe(weights) +
                        " has no heading, and could be the decimals of the weights: put those in "
                        "quotation marks, or give --weights-column");
        }
    }

    void ask_about_totals() const {
        if (!named_.is_cumulative && at(weights).is_called_cumulative) {
            sheet_.fail(sheet_.describe(weights) + totals_question);
        }
    }

    const Sheet& sheet_;
    const TableHints& named_;
};

} // namespace

Table read_table(Sheet& sheet, const TableHints& named) {
    const Chooser chosen(sheet, named);
    const bool has_labels = chosen.values && sheet.columns()[*chosen.values].holds == Holds::text;
    const bool is_cumulative = named.is_cumulative.value_or(false);
    if (chosen.values) {
        sheet.take(*chosen.values, has_labels ? "labels" : "values");
    }
    sheet.take(chosen.weights, is_cumulative ? "running totals" : "weights");
    sheet.require_right_totals();
    if (named.values && named.weights) {
        sheet.allow_ragged_rows();
    }

    Table table;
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
    if (!named.is_cumulative && rise_to_a_whole(table.weights)) {
        sheet.fail(sheet.describe(chosen.weights) + totals_question);
    }
    if (is_cumulative) {
        std::adjacent_difference(table.weights.begin(), table.weights.end(), table.weights.begin());
    }
    return table;
}

} // namespace lanerng::io
