#include "csv_reader.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace lanerng::io {
namespace {

constexpr std::size_t block = std::size_t{1} << 20;
constexpr std::size_t longest_line = std::size_t{32} << 20;
constexpr std::size_t most_cells = std::size_t{1} << 20;

} // namespace

CsvReader::CsvReader(std::string name, ByteSource source, const CsvHints& hints)
    : name_(std::move(name)), source_(std::move(source)), has_comments_(hints.comments != false) {
    read_more();
    if (text_.starts_with("PK\x03\x04") || text_.starts_with("\xd0\xcf\x11\xe0")) {
        fail(1, "this is a workbook or an archive; save the sheet as CSV");
    }
    if (text_.find('\0') != std::string::npos) {
        fail(1, "this is UTF-16, or not a text file; save it as CSV in UTF-8");
    }
    text_.erase(0, text_.size() - detail::without_byte_order_mark(text_).size());
    while (line_ < hints.first_line && (at_ < text_.size() || !ended_)) {
        skip_line();
    }
    if (at_ != 0 && text_.size() - at_ < block) {
        read_more();
    }
    try {
        dialect_ = detect_dialect(std::string_view(text_).substr(at_), ended_, hints.bare_commas,
                                  hints.decimal, has_comments_);
    } catch (const std::invalid_argument& error) {
        throw std::invalid_argument(name_ + ": " + error.what());
    }
}

bool CsvReader::read_more() {
    if (ended_) {
        return false;
    }
    text_.erase(0, std::exchange(at_, 0));
    // A long line is read to its end, and no further, so that it is neither split again for each
    // block nor held beside the next.
    for (bool has_line_end = false; !has_line_end && !ended_ && text_.size() <= longest_line;) {
        const std::string bytes = source_(block);
        const std::size_t had = text_.size();
        ended_ = bytes.size() < block;
        text_ += bytes;
        has_line_end = text_.find('\n', had) != std::string::npos ||
                       text_.find('\r', had) != std::string::npos;
    }
    return true;
}

void CsvReader::skip_line() {
    const std::size_t end = std::min(text_.find_first_of("\r\n", at_), text_.size());
    at_ = end;
    if (end + 1 >= text_.size() && read_more()) {
        return; // The line, or its CR LF, may go on in the next block.
    }
    at_ = std::min(end + (text_.compare(end, 2, "\r\n") == 0 ? 2 : 1), text_.size());
    ++line_;
}

bool CsvReader::next(CsvRow& row) {
    while (at_ < text_.size() || read_more()) {
        const std::string_view rest = std::string_view(text_).substr(at_);
        const SplitRow split = split_row(rest, dialect_.delimiter, most_cells, row, has_comments_);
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
        return true;
    }
    return false;
}

void CsvReader::fail(std::size_t line, const std::string& cause) const {
    throw std::invalid_argument(name_ + ", line " + std::to_string(line) + ": " + cause);
}

} // namespace lanerng::io
