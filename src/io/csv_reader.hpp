// Reads the rows of a text file, as people and spreadsheets save it, in bounded memory.
#pragma once

#include "csv_cells.hpp"
#include "csv_dialect.hpp"
#include "text/text.hpp"

#include <functional>

namespace lanerng::io {

/// Gives up to that many more bytes; fewer only at the end.
using ByteSource = std::function<std::string(std::size_t most)>;

/// What the user's flags and the command say about a file.
struct CsvHints {
    BareCommas bare_commas = BareCommas::columns;
    char decimal = 0;               ///< From --decimal.
    std::optional<bool> header{};   ///< From --header or --no-header.
    std::size_t first_line = 1;     ///< From --first-line.
    std::optional<bool> comments{}; ///< From --comments or --no-comments.
    std::optional<bool> totals{};   ///< From --totals or --no-totals.
};

/// Every failure is a std::invalid_argument that names the file, the line and the cause.
class CsvReader {
public:
    /// Skips to the first line, and takes the dialect from the next mebibyte.
    CsvReader(std::string name, ByteSource source, const CsvHints& hints);

    /// The next row, which may be blank or a comment. False at the end.
    bool next(CsvRow& row);

    [[nodiscard]] const std::string& name() const { return name_; }
    [[nodiscard]] const CsvDialect& dialect() const { return dialect_; }

    [[noreturn]] void fail(std::size_t line, const std::string& cause) const;

private:
    bool read_more();
    void skip_line();

    std::string name_;
    ByteSource source_;
    std::string text_;
    std::size_t at_ = 0;
    std::size_t line_ = 1;
    bool ended_ = false;
    bool has_comments_;
    CsvDialect dialect_;
};

} // namespace lanerng::io
