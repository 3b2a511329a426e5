// The account of what was read from a text file, so that its owner can see a misreading.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace lanerng::io {

struct Reading {
    struct Taken {
        std::size_t column; ///< From 0.
        std::string heading;
        std::string role; ///< "values", "weights" and the like.
    };

    static constexpr std::size_t most_columns = 100000;

    std::string file;
    std::size_t rows = 0;
    std::size_t column_count = 0;
    std::vector<Taken> columns; ///< The first most_columns of them.
    std::vector<std::string> passed_over;

    [[nodiscard]] std::string summary() const;
};

/// Such as "column 2 ('days')", for the column of index 1.
std::string describe_column(std::size_t column, std::string_view heading);

/// Such as "1 row" or "3 rows".
std::string count_of(std::size_t count, const std::string& noun);

} // namespace lanerng::io
