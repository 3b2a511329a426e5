// The one reader of text files, for tables and for samples: it finds the layout from the opening
// rows, and then reads every row by it.
#pragma once

#include "reading.hpp"
#include "sheet_layout.hpp"

#include <deque>
#include <map>

namespace lanerng::io {

/// Every failure is a std::invalid_argument that names the file, the line and the cause.
class Sheet {
public:
    Sheet(std::string name, ByteSource source, const CsvHints& hints);
    // A copy's headings would point into the original.
    // NOLINTNEXTLINE(performance-noexcept-move-constructor): a member's move may allocate.
    Sheet(Sheet&&) = default;

    [[nodiscard]] const SheetLayout& layout() const { return layout_; }
    [[nodiscard]] const std::vector<Column>& columns() const { return layout_.columns; }
    [[nodiscard]] std::string describe(std::size_t column) const;

    /// The columns that hold numbers other than row names.
    [[nodiscard]] std::vector<std::size_t> number_columns() const;

    /// The column that a flag names, by its heading or by its number from 1.
    [[nodiscard]] std::optional<std::size_t> find_column(std::string_view name) const;
    [[nodiscard]] std::size_t column_for(std::string_view flag, std::string_view name) const;

    /// The first rows of data, from which to choose columns before the first call of next().
    [[nodiscard]] std::span<const CsvRow> opening() const { return preview_; }

    /// The cells of a column in the opening rows that are numbers.
    [[nodiscard]] std::vector<double> opening_numbers(std::size_t column) const;

    /// Notes that a column is read, before the first call of next().
    void take(std::size_t column, const char* role);

    /// Lets rows have more numbers than the first has: the user has named the columns to read.
    void allow_ragged_rows() { widest_ = ~std::size_t{0}; }

    /// Refuses a last row that is labelled as a summary, could be data, and does not have the sum.
    void require_right_totals() { doubts_totals_ = !hints_.totals; }

    /// The next row of data. It passes over blank rows, comments, a repeated header and totals.
    bool next(CsvRow& row);

    /// The cell as a finite number. `what` names it in the error, such as "the weight".
    [[nodiscard]] double number(const CsvRow& row, std::size_t column, std::string_view what) const;

    /// What has been read so far.
    [[nodiscard]] Reading reading() const;

    [[noreturn]] void fail(std::size_t line, const std::string& cause) const {
        reader_.fail(line, cause);
    }
    [[noreturn]] void fail(const std::string& cause) const { fail(first_line_, cause); }

private:
    std::vector<CsvRow> read_opening(std::vector<CsvRow>& comments);
    void note_comment(const CsvRow& comment);
    void refuse_doubtful_comments() const;
    void refuse_doubtful_summary(const std::vector<CsvRow>& summary) const;
    bool next_filled(CsvRow& row);
    bool next_unsorted(CsvRow& row);
    [[nodiscard]] std::optional<double> likely_number(const CsvRow& row, std::size_t column) const;
    [[nodiscard]] bool repeats_header(const CsvRow& row) const;
    [[nodiscard]] bool is_totals(const CsvRow& row) const;
    [[nodiscard]] bool is_statistic(const CsvRow& row) const;
    bool hand_out(const CsvRow& row);
    void list_columns_passed_over(std::vector<std::string>& list) const;

    CsvHints hints_;
    CsvReader reader_;
    SheetLayout layout_;
    std::vector<CsvRow> preview_;
    std::deque<CsvRow> waiting_; ///< Rows that have been read from the file, and not yet sorted.
    std::deque<CsvRow> ready_;   ///< Rows that turned out to be data.
    std::vector<std::size_t> taken_;
    std::vector<const char*> roles_; ///< Of as many of those as a Reading lists.
    /// A line and its first cell, for each width of comment that has a number after that cell.
    std::map<std::size_t, std::pair<std::size_t, std::string>> comments_like_rows_;
    bool doubts_totals_ = false;
    std::vector<std::string> passed_rows_;
    std::size_t first_line_ = 1;
    std::size_t widest_ = 0;
    std::size_t rows_ = 0;
    double sum_ = 0; ///< Of the last column that is taken, for telling a row of totals.
    std::size_t comments_ = 0;
    std::size_t blanks_ = 0;
    std::size_t repeats_ = 0;
};

} // namespace lanerng::io
