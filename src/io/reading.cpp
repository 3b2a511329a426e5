#include "reading.hpp"

#include "text/text.hpp"

#include <algorithm>

namespace lanerng::io {

std::string Reading::summary() const {
    constexpr std::size_t most_listed = 6;
    std::string line = "read " + count_of(rows, "row") + " of " + file + ": ";
    for (std::size_t i = 0; i < std::min(columns.size(), most_listed); ++i) {
        const Taken& taken = columns[i];
        line += i == 0 ? "" : ", ";
        line += i == 0 || taken.role != columns[i - 1].role ? taken.role + " from " : "";
        line += describe_column(taken.column, taken.heading);
    }
    if (columns.size() > most_listed) {
        line += " and " + count_of(column_count - most_listed, "more column");
    }
    return passed_over.empty() ? line
                               : line + "; passed over " + detail::list_of(passed_over, "and");
}

std::string describe_column(std::size_t column, std::string_view heading) {
    return "column " + std::to_string(column + 1) +
           (heading.empty() ? "" : " (" + detail::in_quotes(heading) + ")");
}

std::string count_of(std::size_t count, const std::string& noun) {
    return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

} // namespace lanerng::io
