#include "sheet_layout.hpp"

#include "text/text.hpp"

#include "headings.hpp"
#include "sheet_titles.hpp"

#include <algorithm>
#include <utility>

namespace lanerng::io {
namespace {

using Rows = std::span<const CsvRow>;

/// A number that is written with digits alone, as programs write the names of columns and rows.
std::optional<long long> bare_number(std::string_view cell) {
    return detail::parse_whole<long long>(cell);
}

bool is_year(std::string_view cell) {
    const long long value = bare_number(cell).value_or(0);
    return value >= 1900 && value <= 2100;
}

bool starts_like_number(std::string_view cell) { return cell.find_first_of("0123456789+-.") == 0; }

bool is_word(std::string_view cell) {
    return !is_missing_mark(cell) && !is_number(cell) && !starts_like_number(cell);
}

bool is_known_heading(std::string_view cell) {
    return names_weights(cell) || names_values(cell) || names_row_names(cell) || names_date(cell);
}

std::string joined(const CsvRow& row) {
    std::string text;
    for (const std::string& cell : row.cells) {
        text.append(&cell == row.cells.data() ? "" : ", ").append(cell);
    }
    return text;
}

/// A column holds numbers unless most of its filled cells are text.
std::vector<Column> columns_of(Rows rows) {
    std::vector<std::pair<std::size_t, std::size_t>> counts; // Of numbers and of text.
    for (const CsvRow& row : rows) {
        if (!has_number(row)) {
            continue;
        }
        counts.resize(std::max(counts.size(), row.width));
        for (std::size_t i = 0; i < row.cells.size(); ++i) {
            if (!is_missing_mark(row.cells[i])) {
                ++(is_number(row.cells[i]) ? counts[i].first : counts[i].second);
            }
        }
    }
    std::vector<Column> columns(counts.size());
    for (std::size_t i = 0; i < counts.size(); ++i) {
        const auto [numbers, text] = counts[i];
        columns[i].holds = text > numbers ? Holds::text
                           : numbers > 0  ? Holds::numbers
                                          : Holds::nothing;
    }
    return columns;
}

/// What the numbers in a first row look like, beside the rows under it.
struct Numerals {
    bool count_from_zero = true; ///< They are 0, 1, 2 and so on, as pandas names columns.
    bool are_years = true;
    bool head_fractions = false; ///< One of them stands over nothing but numbers with decimals.
    std::size_t count = 0;

    /// Returns nothing unless all the row's numbers are written with digits alone.
    static std::optional<Numerals> of(const CsvRow& row, Rows under) {
        Numerals found;
        for (std::size_t i = 0; i < row.cells.size(); ++i) {
            if (!is_number(row.cells[i])) {
                continue;
            }
            if (!bare_number(row.cells[i])) {
                return std::nullopt;
            }
            found.count_from_zero &= row.cells[i] == std::to_string(found.count++);
            found.are_years &= is_year(row.cells[i]) && !is_year(under[0].at(i));
            found.head_fractions |= std::ranges::all_of(under, [&](const CsvRow& other) {
                return is_number(other.at(i)) && !bare_number(other.at(i));
            });
        }
        return found;
    }
};

class Finder {
public:
    Finder(const CsvReader& reader, Rows rows, std::optional<bool> has_header)
        : reader_(reader), rows_(rows), delimiter_(reader.dialect().delimiter),
          has_header_(has_header), start_(skip_titles(rows, delimiter_)) {
        survey(start_);
    }

    SheetLayout find(Rows comments) {
        find_header_of_words();
        if (layout_.header.empty() && layout_.first_row == start_) {
            const std::optional<CsvRow> comment = header_in(comments);
            if (is_header_of_numbers(comment.has_value())) {
                layout_.header = {rows_[start_]};
                layout_.first_row = start_ + 1;
                layout_.header_is_doubtful = false;
                survey(start_ + 1);
            } else if (comment) {
                layout_.header = {*comment};
            }
        }
        if (!layout_.header.empty()) {
            apply_headings(layout_.header[0]);
        }
        for (std::size_t i = layout_.first_row;
             i-- > 0 && !has_number(rows_[i]) && layout_.first_row - i <= 3;) {
            // A title has fewer cells than the table has columns.
            for (std::size_t j = 0;
                 rows_[i].cells.size() > std::max<std::size_t>(numbers_.back(), 1) &&
                 j < layout_.columns.size();
                 ++j) {
                layout_.columns[j].is_called_cumulative |= names_running_totals(rows_[i].at(j));
            }
        }
        return std::move(layout_);
    }

private:
    void survey(std::size_t first) {
        layout_.columns = columns_of(rows_.subspan(first));
        numbers_.clear();
        for (std::size_t i = 0; i < layout_.columns.size(); ++i) {
            if (layout_.columns[i].holds == Holds::numbers) {
                numbers_.push_back(i);
            }
        }
        if (numbers_.empty()) {
            reader_.fail(rows_[std::min(first, rows_.size() - 1)].line,
                         "no column from here on holds mostly numbers");
        }
    }

    /// Whether a column of text comes before the first column of numbers.
    [[nodiscard]] bool is_labelled() const {
        return std::ranges::count(layout_.columns.data(), &layout_.columns[numbers_[0]],
                                  Holds::text, &Column::holds) != 0;
    }

    template <class Test> [[nodiscard]] bool numbers_all(const CsvRow& row, Test test) const {
        return std::ranges::all_of(numbers_, [&](std::size_t i) { return test(row.at(i)); });
    }

    /// Whether the row has no heading for a first column of row names, as R's write.table has it.
    [[nodiscard]] bool omits_row_names(const CsvRow& row) const {
        const CsvRow& data = rows_[std::max(start_, layout_.first_row)];
        if (row.is_comment || row.width + 1 != data.width) {
            return false;
        }
        if (row.quoted == row.width && data.starts_quoted && data.quoted < data.width) {
            return true;
        }
        const bool counts_rows = data.cells[0] == "1" && counts_up(rows_.subspan(start_), 0);
        return (delimiter_ == ' ' || delimiter_ == '\t') &&
               (numbers_.back() == row.width ||
                (counts_rows && !names_weights(row.cells.back()))) &&
               !is_prose(joined(row)) &&
               (layout_.columns[0].holds == Holds::text || (counts_rows && row.width > 1));
    }

    /// Whether a row of words spans the table, as a header does and a title does not.
    [[nodiscard]] bool spans_table(const CsvRow& row) const {
        const std::size_t size = row.cells.size();
        if (omits_row_names(row)) {
            return true;
        }
        if (delimiter_ == ' ') {
            return size > numbers_.back() && size <= layout_.columns.size() &&
                   (row.quoted != 0 || !is_prose(joined(row)));
        }
        return !row.at(numbers_.back()).empty() ||
               (size > numbers_[0] && size > row.first_filled() + 1);
    }

    [[nodiscard]] bool has_units(const CsvRow& row) const {
        return numbers_all(row, [](auto cell) { return cell.find_first_of("([") == 0; });
    }

    /// Whether a row with no number is a row of data whose numbers are missing. A lone cell
    /// directly above labelled rows is one, unless it has more words than any label, as a title
    /// has.
    [[nodiscard]] bool lacks_its_numbers(std::size_t index) const {
        const CsvRow& row = rows_[index];
        if (!numbers_all(row, is_missing_mark)) {
            return false;
        }
        if (!numbers_all(row, std::mem_fn(&std::string_view::empty)) || row.cells.back().empty()) {
            return true;
        }
        const std::size_t column = row.first_filled();
        const std::size_t words = words_of(row.at(column)).size();
        return is_labelled() && row.width > numbers_[0] && !rows_[index + 1].follows_blank &&
               std::ranges::any_of(rows_.subspan(start_), [&](const CsvRow& other) {
                   return words_of(other.at(column)).size() >= words;
               });
    }

    /// Whether `row`, under the header `above`, is more likely a mistyped row than the header.
    [[nodiscard]] bool is_mistyped(const CsvRow& row, const CsvRow& above) const {
        const bool is_title = (above.width < row.width && above.quoted == 0) ||
                              numbers_all(above, starts_like_number);
        if (is_title || row.cells == above.cells ||
            std::ranges::any_of(row.cells, is_known_heading)) {
            return false;
        }
        const auto has_digit = [](std::string_view cell) {
            return cell.find_first_of("0123456789") != std::string_view::npos;
        };
        return is_labelled() ||
               (numbers_all(row, has_digit) && words_of(above.cells[0]).size() == 1 &&
                (row.cells.size() == 1 || numbers_all(row, starts_like_number)));
    }

    /// Looks among the rows with no number that stand directly above the first number. Any that
    /// look like bad data become data, so that reading them reports the fault.
    void find_header_of_words() {
        std::size_t top = start_;
        while (top > 0 && !has_number(rows_[top - 1]) &&
               (top == start_ || !rows_[top].follows_blank)) {
            --top;
        }
        std::size_t& first = layout_.first_row = start_;
        while (first > top && lacks_its_numbers(first - 1)) {
            --first;
        }
        std::optional<std::size_t> header;
        for (std::size_t i = first; i-- > top;) {
            if (spans_table(rows_[i]) &&
                (!header || has_units(rows_[*header]) || is_mistyped(rows_[*header], rows_[i]))) {
                header = i;
            }
        }
        if (!header && has_header_ == true && first < start_) {
            header = first++;
        }
        if (!header) {
            return;
        }
        if (has_header_ == false) {
            first = *header;
            return;
        }
        layout_.header = {rows_[*header]};
        for (std::size_t i = *header + 1; i < first; ++i) {
            if (has_units(rows_[i])) {
                layout_.header.push_back(rows_[i]);
            } else if (is_labelled() || spans_table(rows_[i])) {
                first = i;
            }
        }
    }

    /// The last comment that has a cell for each column, as numpy.savetxt writes a header.
    std::optional<CsvRow> header_in(Rows comments) {
        const CsvRow& data = rows_[start_];
        for (std::size_t i = comments.size(); i-- > 0 && has_header_ != false;) {
            for (const char delimiter : {delimiter_, ',', ' '}) {
                CsvRow row;
                split_row(comments[i].cells[0], delimiter, data.width, row);
                if (row.cells.size() != data.cells.size() || has_number(row) ||
                    words_of(joined(row)).empty() ||
                    (has_header_ != true && row.cells.size() == words_of(joined(row)).size() &&
                     is_prose(joined(row)))) {
                    continue;
                }
                const bool is_from_savetxt = data.cells[0].find(".0000000") != std::string::npos ||
                                             data.cells[0].find('e') == 20;
                layout_.header_is_doubtful = delimiter == ' ' && !has_header_ && !is_from_savetxt &&
                                             std::ranges::none_of(row.cells, names_values);
                row.line = comments[i].line;
                row.is_comment = true;
                return row;
            }
        }
        return std::nullopt;
    }

    /// Whether the first row with numbers is a header: pandas numbers its columns from 0, and
    /// people head them by years. Throws if it could as well be data.
    [[nodiscard]] bool is_header_of_numbers(bool has_comment_header) const {
        const CsvRow& row = rows_[start_];
        const Rows under = rows_.subspan(start_ + 1);
        if (has_header_ == false || (has_header_ == true && !has_comment_header) || under.empty()) {
            return has_header_ == true && !has_comment_header;
        }
        const std::optional<Numerals> numerals = Numerals::of(row, under);
        const bool has_blank_corner = row.cells[0].empty() && !under[0].cells[0].empty();
        const bool has_word_over_numbers = !numbers_all(row, std::not_fn(is_word));
        bool is_in_doubt = (has_blank_corner || has_word_over_numbers) && !has_comment_header;
        if (numerals) {
            const bool are_names = numerals->count_from_zero || numerals->are_years;
            const bool are_years =
                numerals->are_years && (numerals->count > 1 || numerals->head_fractions);
            if ((row.quoted == row.width && under[0].quoted < under[0].width) ||
                (has_blank_corner &&
                 (are_names || (under[0].cells[0] == "0" && counts_up(under, 0)))) ||
                (has_word_over_numbers && (are_names || numerals->head_fractions)) ||
                (are_years && is_labelled())) {
                return true;
            }
            const bool goes_on = row.cells.size() > 1 && counts_up(rows_.subspan(start_), 0);
            is_in_doubt |= !has_comment_header && !goes_on &&
                           (are_years || (numerals->count_from_zero && numerals->head_fractions));
        }
        if (is_in_doubt) {
            reader_.fail(row.line, detail::in_quotes(joined(row)) +
                                       " could be the header or the first row of data: give "
                                       "--header or --no-header");
        }
        return false;
    }

    void apply_headings(const CsvRow& header) {
        std::vector<Column>& columns = layout_.columns;
        const std::size_t shift = omits_row_names(header) ? 1 : 0;
        layout_.headed_columns = header.width + shift;
        for (std::size_t i = columns.size(); i < header.cells.size(); ++i) {
            if (names_weights(header.cells[i]) && delimiter_ != '\n') {
                columns.resize(i + 1); // Its weights are then reported as missing.
            }
        }
        for (std::size_t i = shift; i < columns.size(); ++i) {
            columns[i].heading = header.at(i - shift);
            columns[i].is_called_cumulative = names_running_totals(columns[i].heading);
        }
        for (std::size_t i = 0; i < numbers_.back() && i + 1 < header.cells.size() + shift &&
                                (columns[i].heading.empty() || names_row_names(columns[i].heading));
             ++i) {
            columns[i].has_row_names = columns[i].holds != Holds::nothing;
        }
    }

    const CsvReader& reader_;
    Rows rows_;
    char delimiter_;
    std::optional<bool> has_header_;
    std::size_t start_;                ///< The table's first row with a number.
    std::vector<std::size_t> numbers_; ///< The columns that hold numbers.
    SheetLayout layout_;
};

} // namespace

bool has_number(const CsvRow& row) { return std::ranges::any_of(row.cells, is_number); }

bool counts_up(Rows rows, std::size_t column) {
    std::optional<double> last;
    return std::ranges::all_of(rows, [&](const CsvRow& row) {
        const std::optional<double> before = std::exchange(last, read_number(row.at(column), '.'));
        return last && (!before || *last == *before + 1);
    });
}

SheetLayout find_layout(const CsvReader& reader, Rows opening, Rows comments,
                        std::optional<bool> has_header) {
    return Finder(reader, opening, has_header).find(comments);
}

} // namespace lanerng::io
