#include "sheet.hpp"

#include "text/text.hpp"

#include "distributions/names.hpp"
#include "headings.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <stdexcept>
#include <utility>

namespace lanerng::io {
namespace {

using detail::in_quotes;

constexpr std::size_t most_lines_before_data = 100000;
constexpr std::size_t most_bytes_before_data = std::size_t{16} << 20;

// The layout comes from the first rows of data: so many rows, cells or bytes, whichever is first.
constexpr std::size_t opening_rows = 1000;
constexpr std::size_t opening_cells = 200000;
constexpr std::size_t opening_bytes = std::size_t{8} << 20;

/// In a table of fewer rows, "average" or "max" is more likely a label than a summary.
constexpr std::size_t fewest_rows_with_statistics = 50;

std::size_t bytes_in(const CsvRow& row) {
    std::size_t bytes = row.width;
    for (const std::string& cell : row.cells) {
        bytes += cell.size();
    }
    return bytes;
}

std::string describe_row(const CsvRow& row) {
    return "line " + std::to_string(row.line) + " (" + in_quotes(row.at(row.first_filled())) + ")";
}

} // namespace

Sheet::Sheet(std::string name, ByteSource source, const CsvHints& hints)
    : hints_(hints), reader_(std::move(name), std::move(source), hints) {
    std::vector<CsvRow> comments;
    std::vector<CsvRow> rows = read_opening(comments);
    layout_ = find_layout(reader_, rows, comments, hints.header);
    first_line_ = rows[layout_.first_row].line;
    const auto numbered =
        std::ranges::find_if(std::span(rows).subspan(layout_.first_row), has_number);
    widest_ = std::max(numbered->cells.size(), layout_.headed_columns);
    comments_ -= !layout_.header.empty() && layout_.header[0].is_comment ? 1 : 0;
    std::erase_if(comments_like_rows_, [this](const auto& entry) {
        return !layout_.header.empty() && entry.second.first <= layout_.header.back().line;
    });

    if (hints.first_line > 1) {
        passed_rows_.push_back("the lines before line " + std::to_string(hints.first_line));
    }
    std::size_t titles = 0;
    for (std::size_t i = 0; i < layout_.first_row; ++i) {
        const bool is_header = std::ranges::count(layout_.header, rows[i].line, &CsvRow::line) != 0;
        if (!is_header && ++titles <= 2) {
            passed_rows_.push_back(describe_row(rows[i]));
        }
    }
    if (titles > 2) {
        passed_rows_.push_back(count_of(titles - 2, "more title"));
    }
    for (std::size_t i = layout_.first_row; i < rows.size(); ++i) {
        if (preview_.empty() || (!repeats_header(rows[i]) && !names_total(rows[i].cells[0]))) {
            preview_.push_back(std::move(rows[i]));
        } else {
            waiting_.push_back(std::move(rows[i]));
        }
    }
    refuse_doubtful_comments();
}

void Sheet::note_comment(const CsvRow& comment) {
    CsvRow row;
    split_row("#" + comment.cells[0], reader_.dialect().delimiter, 1000, row, false);
    if (!hints_.comments && std::any_of(row.cells.begin() + 1, row.cells.end(), is_number)) {
        comments_like_rows_[row.cells.size()] = {comment.line, in_quotes(row.cells[0])};
    }
}

/// A label may start with #, as a colour does, and pandas writes it with no quotation marks.
void Sheet::refuse_doubtful_comments() const {
    if (comments_like_rows_.empty() ||
        (!columns().empty() && columns()[0].holds == Holds::numbers)) {
        return;
    }
    const auto& [width, comment] = *comments_like_rows_.begin();
    if (columns().empty() || width <= columns().size()) {
        fail(comment.first, "this line could be a comment, or a row with the label " +
                                comment.second + ": give --comments or --no-comments");
    }
}

std::vector<CsvRow> Sheet::read_opening(std::vector<CsvRow>& comments) {
    std::vector<CsvRow> rows;
    CsvRow row;
    std::size_t bytes = 0;
    bool was_blank = false;
    for (std::size_t lines = 0; rows.empty() || !has_number(rows.back()); ++lines) {
        if (!reader_.next(row)) {
            refuse_doubtful_comments();
            fail(std::max<std::size_t>(row.line, 1), "the file ends with no row of numbers");
        }
        bytes += has_number(row) ? 0 : bytes_in(row);
        if (lines > most_lines_before_data || bytes > most_bytes_before_data) {
            fail(row.line, "there is no number yet, and at most 100,000 lines or 16 MiB may come "
                           "before the data; if it starts further on, give --first-line");
        }
        row.follows_blank = was_blank;
        was_blank = row.cells.empty() || (row.is_comment && was_blank);
        if (row.is_comment) {
            note_comment(row);
        }
        if (!row.cells.empty()) {
            (row.is_comment ? comments : rows).push_back(std::exchange(row, {.line = row.line}));
        }
    }
    comments_ = comments.size();
    std::size_t cells = 0;
    bytes = 0;
    for (std::size_t count = 1;
         count < opening_rows && cells < opening_cells && bytes < opening_bytes && next_filled(row);
         ++count) {
        cells += row.width;
        bytes += bytes_in(row);
        rows.push_back(std::exchange(row, {}));
    }
    return rows;
}

bool Sheet::next_filled(CsvRow& row) {
    for (std::size_t blanks = 0; reader_.next(row);) {
        if (row.is_comment) {
            note_comment(row);
        }
        if (row.cells.empty() || row.is_comment) {
            ++(row.is_comment ? comments_ : blanks);
            continue;
        }
        row.follows_blank = blanks != 0;
        blanks_ += blanks; // Blank rows at the end of the file are not counted.
        return true;
    }
    return false;
}

std::string Sheet::describe(std::size_t column) const {
    return describe_column(column, columns()[column].heading);
}

std::vector<std::size_t> Sheet::number_columns() const {
    std::vector<std::size_t> found;
    for (std::size_t i = 0; i < std::min(columns().size(), widest_); ++i) {
        if (columns()[i].holds == Holds::numbers && !columns()[i].has_row_names) {
            found.push_back(i);
        }
    }
    return found;
}

std::optional<std::size_t> Sheet::find_column(std::string_view name) const {
    std::vector<std::size_t> headed;
    for (std::size_t i = 0; i < columns().size(); ++i) {
        if (!name.empty() && columns()[i].heading == name) {
            headed.push_back(i);
        }
    }
    if (headed.size() > 1) {
        fail(layout_.header[0].line, describe(headed[0]) + " and " + describe(headed[1]) +
                                         " have the same heading; give the number of one");
    }
    if (!headed.empty()) {
        return headed[0];
    }
    const std::size_t number = detail::parse_whole<std::size_t>(name).value_or(0);
    return number != 0 && number <= columns().size() ? std::optional(number - 1) : std::nullopt;
}

std::size_t Sheet::column_for(std::string_view flag, std::string_view name) const {
    if (const std::optional<std::size_t> column = find_column(name)) {
        return *column;
    }
    std::string known;
    for (std::size_t i = 0; i < std::min<std::size_t>(columns().size(), 12); ++i) {
        known += (i == 0 ? "" : ", ") + describe(i);
    }
    fail(std::string(flag) + " must be a heading or a column's number, got " + in_quotes(name) +
         "; the file has " + known + (columns().size() > 12 ? " and more" : ""));
}

/// Never throws: where the decimal mark is not known, it takes a point.
std::optional<double> Sheet::likely_number(const CsvRow& row, std::size_t column) const {
    return read_number(row.at(column), reader_.dialect().decimal == ',' ? ',' : '.');
}

std::vector<double> Sheet::opening_numbers(std::size_t column) const {
    std::vector<double> numbers;
    for (const CsvRow& row : preview_) {
        if (const std::optional<double> number = likely_number(row, column)) {
            numbers.push_back(*number);
        }
    }
    return numbers;
}

void Sheet::take(std::size_t column, const char* role) {
    taken_.push_back(column);
    if (roles_.size() < Reading::most_columns) {
        roles_.push_back(role);
    }
}

bool Sheet::repeats_header(const CsvRow& row) const {
    return std::ranges::any_of(layout_.header, [&](const CsvRow& header) {
        return row.cells == header.cells && !std::ranges::all_of(row.cells, is_number);
    });
}

/// A label such as "Dim sum" or "All" marks totals only if it cannot be data, or the sum is right.
bool Sheet::is_totals(const CsvRow& row) const {
    const std::size_t column = row.first_filled();
    const std::string& label = row.cells[column];
    if (rows_ == 0 || label.empty() || (label[0] >= '+' && label[0] <= '9') ||
        (!mentions_total(label) && label != "All")) {
        return false;
    }
    if (names_total(label) || column >= columns().size() ||
        columns()[column].holds != Holds::text) {
        return true;
    }
    const std::optional<double> total = likely_number(row, taken_.back());
    return rows_ > 1 && total && std::abs(*total - sum_) <= 1e-9 * std::abs(sum_);
}

bool Sheet::is_statistic(const CsvRow& row) const {
    const std::string& label = row.cells[row.first_filled()];
    return rows_ >= fewest_rows_with_statistics && !label.empty() && label[0] > '9' &&
           names_statistic(label);
}

void Sheet::refuse_doubtful_summary(const std::vector<CsvRow>& summary) const {
    const auto could_be_data = [&](const CsvRow& row) {
        return std::ranges::all_of(taken_, [&](const std::size_t column) {
            return columns()[column].holds == Holds::text ? !row.at(column).empty()
                                                          : is_number(row.at(column));
        });
    };
    const auto has_sum = [&](const CsvRow& row) { // A table may show rounded shares.
        const double total = likely_number(row, taken_.back()).value_or(0);
        const bool is_exact =
            total == std::floor(total) && sum_ == std::floor(sum_) && total != 100;
        return is_totals(row) && std::abs(total - sum_) <= (is_exact ? 0 : 0.02 * sum_);
    };
    if (doubts_totals_ && !summary.empty() && could_be_data(summary[0]) &&
        std::ranges::none_of(summary, has_sum)) {
        fail(summary[0].line, in_quotes(summary[0].at(summary[0].first_filled())) +
                                  " could label a summary or a row of data, and the rows above add "
                                  "up to " +
                                  detail::to_text(sum_) + ": give --totals or --no-totals");
    }
}

bool Sheet::next_unsorted(CsvRow& row) {
    if (!preview_.empty()) { // The columns are chosen, so these go back among the rest.
        std::ranges::move(preview_, std::back_inserter(waiting_));
        preview_.clear();
        std::ranges::sort(waiting_, {}, &CsvRow::line);
    }
    for (;; ++repeats_) {
        if (!waiting_.empty()) {
            row = std::move(waiting_.front());
            waiting_.pop_front();
        } else if (!next_filled(row)) {
            refuse_doubtful_comments();
            return false;
        }
        if (!repeats_header(row)) {
            return true;
        }
    }
}

bool Sheet::hand_out(const CsvRow& row) {
    if (row.cells.size() > widest_ &&
        std::any_of(&row.cells[widest_], row.cells.data() + row.cells.size(), is_number)) {
        fail(row.line, "there are more numbers than in the rows above");
    }
    if (doubts_totals_ || columns()[0].holds == Holds::text) {
        sum_ += likely_number(row, taken_.back()).value_or(0);
    }
    ++rows_;
    return true;
}

bool Sheet::next(CsvRow& row) {
    // Rows that look like a summary wait here, until it is known whether data follows them.
    std::vector<CsvRow> summary;
    while (ready_.empty() && next_unsorted(row)) {
        if (hints_.totals != false && summary.size() < 20 &&
            (is_totals(row) || is_statistic(row))) {
            summary.push_back(row);
            continue;
        }
        if (summary.empty()) {
            return hand_out(row);
        }
        for (CsvRow& held : summary) {
            if (names_total(held.at(held.first_filled()))) {
                fail(held.line,
                     "a row of totals must be the last; if this one is data, give --no-totals");
            }
            ready_.push_back(std::move(held));
        }
        ready_.push_back(std::move(row));
    }
    if (ready_.empty()) {
        refuse_doubtful_summary(summary);
        std::ranges::transform(summary, std::back_inserter(passed_rows_), describe_row);
        return false;
    }
    row = std::move(ready_.front());
    ready_.pop_front();
    return hand_out(row);
}

double Sheet::number(const CsvRow& row, std::size_t column, std::string_view what) const {
    const std::string_view cell = row.at(column);
    std::optional<double> number;
    try {
        number = read_number(cell, reader_.dialect().decimal);
    } catch (const std::invalid_argument& error) {
        fail(row.line, error.what());
    }
    if (number && std::isfinite(*number)) {
        return *number;
    }
    std::string cause = what.empty() ? "column " + std::to_string(column + 1) : std::string(what);
    cause += !cell.empty()  ? " must be a finite number, got " + in_quotes(cell)
             : what.empty() ? " is empty"
                            : " is missing";
    if (!has_number(row) && rows_ <= 20) {
        const bool is_header = !is_missing_mark(cell);
        cause += std::string("; if this row is ") +
                 (is_header ? "the header, under titles," : "a title,") + " give --first-line " +
                 std::to_string(row.line + (is_header ? 0 : 1));
    } else if (what.empty() && taken_.size() > 1) {
        cause += "; --values chooses the columns";
    }
    fail(row.line, cause);
}

void Sheet::list_columns_passed_over(std::vector<std::string>& list) const {
    constexpr std::size_t most_listed = 6;
    std::vector<bool> is_taken(columns().size());
    for (const std::size_t column : taken_) {
        is_taken[column] = true;
    }
    std::size_t count = 0;
    for (std::size_t i = 0; i < columns().size(); ++i) {
        const Column& column = columns()[i];
        if (!is_taken[i] && (column.holds != Holds::nothing || !column.heading.empty()) &&
            ++count <= most_listed) {
            list.push_back((column.has_row_names          ? "the row names in "
                            : column.holds == Holds::text ? "the text in "
                                                          : "") +
                           describe(i));
        }
    }
    if (count > most_listed) {
        list.push_back(count_of(count - most_listed, "more column"));
    }
}

Reading Sheet::reading() const {
    Reading reading{reader_.name(), rows_, taken_.size(), {}, {}};
    for (std::size_t i = 0; i < roles_.size(); ++i) {
        reading.columns.push_back(
            {taken_[i], std::string(columns()[taken_[i]].heading), roles_[i]});
    }
    list_columns_passed_over(reading.passed_over);
    reading.passed_over.insert(reading.passed_over.end(), passed_rows_.begin(), passed_rows_.end());
    for (const auto& [count, noun] :
         {std::pair{comments_, "comment"}, std::pair{blanks_, "blank row"},
          std::pair{repeats_, "repeated header"}}) {
        if (count != 0) {
            reading.passed_over.push_back(count_of(count, noun));
        }
    }
    return reading;
}

} // namespace lanerng::io
