#include "csv_reader.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace lanerng::cli {
namespace {

constexpr std::size_t block = std::size_t{1} << 20;
constexpr std::size_t longest_line = std::size_t{32} << 20;
constexpr std::size_t most_cells = std::size_t{1} << 20;

} // namespace

std::size_t first_filled(const CsvRow& row) {
    const auto filled =
        std::find_if_not(row.cells.begin(), row.cells.end() - 1, std::mem_fn(&std::string::empty));
    return static_cast<std::size_t>(filled - row.cells.begin());
}

bool is_broken_value(const CsvRow& row, const CsvRow& heading) {
    const std::string& cell = row.cells[first_filled(row)];
    const bool follows_heading = heading.cells.size() == 1 && row.line == heading.line + 1 &&
                                 row.cells != heading.cells &&
                                 heading.cells[0].find(' ') == std::string::npos;
    return is_missing_mark(cell) || (row.cells.size() == 1 && follows_heading &&
                                     cell.find_first_of("0123456789") != std::string::npos);
}

CsvReader::CsvReader(std::string name, ByteSource source, const CsvHints& hints)
    : name_(std::move(name)), source_(std::move(source)) {
    read_more();
    if (text_.starts_with("PK\x03\x04") || text_.starts_with("\xd0\xcf\x11\xe0")) {
        fail(1, "this is a workbook or an archive; save the sheet as CSV");
    }
    if (text_.find('\0') != std::string::npos) {
        fail(1, "this is not a text file");
    }
    try {
        dialect_ = detect_dialect(text_, ended_, hints);
    } catch (const std::invalid_argument& error) {
        throw std::invalid_argument(name_ + ": " + error.what());
    }
}

bool CsvReader::read_more() {
    if (ended_) {
        return false;
    }
    const std::string bytes = source_(std::max(block, text_.size() - at_));
    ended_ = bytes.size() < std::max(block, text_.size() - at_);
    text_.erase(0, std::exchange(at_, 0));
    decoder_.append(bytes, text_);
    return true;
}

bool CsvReader::next(CsvRow& row) {
    while (at_ < text_.size() || read_more()) {
        const std::string_view rest = std::string_view(text_).substr(at_);
        const SplitRow split = split_row(rest, dialect_.delimiter, most_cells, row.cells);
        if (row.cells.size() > most_cells || split.length > longest_line) {
            fail(line_, "the row is longer than 32 MiB or 2^20 cells");
        }
        if (split.length == rest.size() && read_more()) {
            continue; // The row, or its CR LF, may go on in the next block.
        }
        if (split.has_open_quote) {
            fail(line_, "a quotation mark is never closed");
        }
        row.line = line_;
        line_ += split.lines;
        at_ += split.length;
        if (!row.cells.empty()) {
            return true;
        }
    }
    return false;
}

std::optional<double> CsvReader::number(const CsvRow& row, std::size_t column) const {
    try {
        return column < row.cells.size() ? read_number(row.cells[column], dialect_) : std::nullopt;
    } catch (const std::invalid_argument& error) {
        fail(row.line, error.what());
    }
}

void CsvReader::fail(std::size_t line, const std::string& cause) const {
    throw std::invalid_argument(name_ + ", line " + std::to_string(line) + ": " + cause);
}

} // namespace lanerng::cli
