#include "reading.hpp"

#include "core/text.hpp"
#include "json.hpp"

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

std::string Reading::json() const {
    const auto show = [](const Taken& taken) {
        return Json()
            .raw("column", std::to_string(taken.column + 1))
            .text("heading", taken.heading)
            .text("role", taken.role)
            .str();
    };
    Json json;
    json.text("file", file)
        .raw("rows", std::to_string(rows))
        .raw("columns", Json::list(columns, show));
    if (column_count != columns.size()) {
        json.raw("more_columns", std::to_string(column_count - columns.size()));
    }
    return json.raw("passed_over", Json::list(passed_over, Json::quoted)).str();
}

std::string describe_column(std::size_t column, std::string_view heading) {
    return "column " + std::to_string(column + 1) +
           (heading.empty() ? "" : " (" + detail::in_quotes(heading) + ")");
}

std::string count_of(std::size_t count, const std::string& noun) {
    return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

} // namespace lanerng::io
