// Reads numbers from CSV as people and spreadsheets save it, in bounded memory.
#pragma once

#include "core/text.hpp"
#include "csv_dialect.hpp"

#include <functional>

namespace lanerng::cli {

/// Gives up to that many more bytes; fewer only at the end.
using ByteSource = std::function<std::string(std::size_t most)>;

struct CsvRow {
    std::size_t line = 0;
    std::vector<std::string> cells; ///< Trimmed, with no empty ones at the end.
};

/// The first cell that is not empty, or else the last.
std::size_t first_filled(const CsvRow& row);

/// Whether a row before the numbers is a bad value, and not one more heading: it is a mark of a
/// missing value, or it has digits and stands right under another heading of one word.
bool is_broken_value(const CsvRow& row, const CsvRow& heading);

/// Every failure is a std::invalid_argument that names the file, the line and the cause.
class CsvReader {
public:
    /// The dialect comes from the first mebibyte.
    CsvReader(std::string name, ByteSource source, const CsvHints& hints);

    /// The next row that is neither blank nor a # comment.
    bool next(CsvRow& row);

    /// Nothing for a cell that is not a number. Throws for one that could be read in two ways.
    [[nodiscard]] std::optional<double> number(const CsvRow& row, std::size_t column) const;

    [[noreturn]] void fail(std::size_t line, const std::string& cause) const;

private:
    bool read_more();

    std::string name_;
    ByteSource source_;
    detail::TextDecoder decoder_;
    std::string text_;
    std::size_t at_ = 0;
    std::size_t line_ = 1;
    bool ended_ = false;
    CsvDialect dialect_;
};

} // namespace lanerng::cli
