#include "sample_reader.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

namespace lanerng::cli {
namespace {

using detail::in_quotes;

class TextReader final : public SampleReader {
public:
    TextReader(std::string name, ByteSource source, const CsvHints& hints, std::string column)
        : reader_(std::move(name), std::move(source), hints), column_(std::move(column)) {}

    bool next(std::vector<long double>& values) override {
        values.clear();
        while (values.size() < 16384 && reader_.next(row_)) {
            if (last_ == 0 && !starts_data()) {
                broken_ = is_broken_value(row_, header_) ? row_ : CsvRow{};
                header_ = row_;
            } else if (row_.cells != header_.cells) { // Joined files repeat it.
                add_row(values);
            }
        }
        return !values.empty();
    }

private:
    /// If so, this also chooses the columns.
    bool starts_data() {
        const std::size_t width = row_.cells.size();
        const std::size_t filled = first_filled(row_);
        if (!column_.empty()) {
            const auto named = std::ranges::find(header_.cells, column_);
            std::size_t number = 0;
            std::from_chars(column_.data(), column_.data() + column_.size(), number);
            number = named != header_.cells.end()
                         ? static_cast<std::size_t>(named - header_.cells.begin()) + 1
                         : number;
            if (number == 0 && reader_.number(row_, width - 1) && reader_.number(row_, filled)) {
                reader_.fail(row_.line, "no column above is headed " + in_quotes(column_));
            }
            if (number == 0 || (!reader_.number(row_, number - 1) &&
                                !reader_.number(row_, filled) && !is_broken_in(number - 1))) {
                return false;
            }
            first_ = number - 1;
            last_ = number;
            return true;
        }
        for (std::size_t i = 0; i < width; ++i) {
            is_label_.push_back(!reader_.number(row_, i) && !is_missing_mark(row_.cells[i]));
        }
        // A label and a number are data only under a header: otherwise they are a title.
        if (!reader_.number(row_, filled) &&
            (header_.cells.size() != width || !reader_.number(row_, width - 1))) {
            is_label_.clear();
            return false;
        }
        if (!broken_.cells.empty()) {
            reader_.fail(broken_.line, "a finite number is due, got " +
                                           in_quotes(broken_.cells[first_filled(broken_)]));
        }
        // R and pandas number the rows, under an empty heading.
        const bool has_row_numbers =
            width > 1 && header_.cells.size() == width && header_.cells[0].empty();
        first_ = std::max<std::size_t>(filled, has_row_numbers ? 1 : 0);
        last_ = width;
        return true;
    }

    /// Whether that column has a bad value in this row, and not one more heading.
    [[nodiscard]] bool is_broken_in(std::size_t column) const {
        if (column >= row_.cells.size() || row_.cells[column].empty()) {
            return false;
        }
        return row_.cells.size() == 1 ? is_broken_value(row_, header_)
                                      : is_missing_mark(row_.cells[column]);
    }

    void add_row(std::vector<long double>& values) const {
        if (column_.empty() && row_.cells.size() > last_) {
            reader_.fail(row_.line, "there are more cells than in the first row of numbers");
        }
        for (std::size_t i = first_; i < last_; ++i) {
            const std::optional<double> number = reader_.number(row_, i);
            if (i < is_label_.size() && is_label_[i]) {
                if (number) {
                    reader_.fail(
                        row_.line,
                        "column " + std::to_string(i + 1) +
                            " has a number here, and text in its first row; --column chooses one");
                }
                continue;
            }
            if (!number || !std::isfinite(*number)) {
                const bool is_missing = i >= row_.cells.size() || row_.cells[i].empty();
                reader_.fail(row_.line, "column " + std::to_string(i + 1) +
                                            (is_missing ? " is empty"
                                                        : " must be a finite number, got " +
                                                              in_quotes(row_.cells[i])) +
                                            (last_ - first_ > 1 ? "; --column chooses one" : ""));
            }
            values.push_back(std::abs(*number) < 0x1p53 ? *number
                                                        : exact_integer(row_.cells[i], *number));
        }
    }

    static long double exact_integer(std::string_view cell, double rounded) {
        std::int64_t whole = 0;
        const auto [end, error] = std::from_chars(cell.begin(), cell.end(), whole);
        return error == std::errc{} && end == cell.end() ? static_cast<long double>(whole)
                                                         : rounded;
    }

    CsvReader reader_;
    std::string column_;
    CsvRow header_;
    CsvRow broken_; ///< The last row before the numbers, if it looks like a bad one of them.
    CsvRow row_;
    std::vector<bool> is_label_;
    std::size_t first_ = 0;
    std::size_t last_ = 0;
};

} // namespace

std::unique_ptr<SampleReader> read_csv(std::string name, ByteSource source, const CsvHints& hints,
                                       std::string column) {
    return std::make_unique<TextReader>(std::move(name), std::move(source), hints,
                                        std::move(column));
}

} // namespace lanerng::cli
