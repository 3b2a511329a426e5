// Reads a sample from a sheet: every column of numbers, row by row.
#include "sample_reader.hpp"
#include "sheet.hpp"

#include "text/text.hpp"

#include <algorithm>
#include <cmath>

namespace lanerng::io {
namespace {

using Indices = std::vector<std::size_t>;

// With fewer rows than these, a column of random values could look like an index by chance.
constexpr std::size_t fewest_to_count_up = 10;
constexpr std::size_t fewest_to_differ = 20;

Indices named_columns(const Sheet& sheet, const std::string& names) {
    if (const std::optional<std::size_t> column = sheet.find_column(names)) {
        return {*column};
    }
    Indices columns;
    for (const std::string_view name : detail::split_list(names)) {
        columns.push_back(sheet.column_for("the column", name));
    }
    return columns;
}

/// Refuses columns that cannot all be draws from one distribution, such as times beside values.
void require_one_sample(const Sheet& sheet, const Indices& columns) {
    std::optional<std::size_t> whole;
    std::optional<std::size_t> rising;
    std::optional<std::size_t> fractional;
    std::optional<std::size_t> unordered;
    for (const std::size_t column : columns) {
        const std::vector<double> numbers = sheet.opening_numbers(column);
        const auto wholes = static_cast<std::size_t>(
            std::ranges::count_if(numbers, [](double x) { return x == std::floor(x); }));
        if (numbers.size() < fewest_to_differ) {
            continue;
        }
        const bool rises =
            std::ranges::adjacent_find(numbers, std::greater_equal{}) == numbers.end();
        (rises ? rising : unordered) = column;
        whole = wholes == numbers.size() ? column : whole;
        fractional = 4 * wholes < numbers.size() ? column : fractional;
    }
    const bool by_order = rising && unordered;
    if (by_order || (whole && fractional)) {
        sheet.fail(sheet.describe(by_order ? *rising : *whole) +
                   (by_order ? " rises steadily, and " : " has whole numbers, and ") +
                   sheet.describe(by_order ? *unordered : *fractional) +
                   " does not, so the first could be an index or part of the sample: name the "
                   "sample's columns with --values");
    }
}

Indices likely_columns(const Sheet& sheet) {
    Indices columns = sheet.number_columns();
    const auto numbers_rows = [&](std::size_t column) {
        return sheet.opening().size() >= fewest_to_count_up && counts_up(sheet.opening(), column);
    };
    if (!std::ranges::all_of(columns, numbers_rows)) {
        std::erase_if(columns, numbers_rows);
    }
    if (columns.empty()) {
        sheet.fail("no column holds numbers in every row: name the sample's with --values");
    }
    require_one_sample(sheet, columns);
    return columns;
}

/// An integer that is too large for a double keeps all of its digits.
detail::Extended exact_value(std::string_view cell, double rounded) {
    const auto whole =
        std::abs(rounded) < 0x1p53 ? std::nullopt : detail::parse_whole<std::int64_t>(cell);
    return whole ? detail::to_extended(*whole) : detail::to_extended(rounded);
}

class TextReader final : public SampleReader {
public:
    TextReader(Sheet sheet, const std::string& names)
        : sheet_(std::move(sheet)),
          columns_(names.empty() ? likely_columns(sheet_) : named_columns(sheet_, names)) {
        for (const std::size_t column : columns_) {
            sheet_.take(column, "values");
        }
        if (!names.empty()) {
            sheet_.allow_ragged_rows();
        }
    }

    bool next(std::vector<detail::Extended>& values) override {
        values.clear();
        while (values.size() < 16384 && (place_ != 0 || sheet_.next(row_))) {
            const std::size_t column = columns_[place_];
            const double number = sheet_.number(row_, column, "");
            values.push_back(exact_value(row_.at(column), number));
            place_ = place_ + 1 == columns_.size() ? 0 : place_ + 1;
        }
        return !values.empty();
    }

    [[nodiscard]] std::optional<Reading> reading() const override { return sheet_.reading(); }

private:
    Sheet sheet_;
    Indices columns_;
    CsvRow row_;
    std::size_t place_ = 0; ///< Among the columns, in that row.
};

} // namespace

std::unique_ptr<SampleReader> read_csv(std::string name, ByteSource source, const CsvHints& hints,
                                       const std::string& columns) {
    return std::make_unique<TextReader>(Sheet(std::move(name), std::move(source), hints), columns);
}

} // namespace lanerng::io
