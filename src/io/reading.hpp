// The account of what was read from a text file, so that its owner can see a misreading.
#pragma once

#include <string>
#include <vector>

namespace lanerng::io {

struct Reading {
    struct Taken {
        std::size_t column; ///< From 0.
        std::string heading;
        std::string role; ///< "values", "weights" and the like.
    };

    std::string file;
    std::size_t rows = 0;
    std::vector<Taken> columns;
    std::vector<std::string> passed_over;

    [[nodiscard]] std::string summary() const;
    [[nodiscard]] std::string json() const;
};

/// Such as "column 2 ('days')", for the column of index 1.
std::string describe_column(std::size_t column, const std::string& heading);

/// Such as "1 row" or "3 rows".
std::string count_of(std::size_t count, const std::string& noun);

} // namespace lanerng::io
