// Numbers as people type them. Each parser throws std::invalid_argument, naming the flag.
#pragma once

#include <lanerng/detail/base/long_count.hpp>

#include <optional>
#include <string_view>
#include <vector>

namespace lanerng::cli {

using detail::i64;
using detail::u128;
using detail::u64;

/// A whole number up to `most`, exactly: 1000000, 1e6, 2.5e6, 1_000_000 or 2^20.
u128 parse_wide(std::string_view flag, std::string_view text, u128 most);
u64 parse_count(std::string_view flag, std::string_view text, u64 most = ~u64{0});
i64 parse_integer(std::string_view flag, std::string_view text);

/// Infinities and NaN pass, for the distribution to judge.
double parse_real(std::string_view flag, std::string_view text);

/// What -n asks for.
struct Extent {
    u64 rows = 0;
    std::optional<u64> columns;
    bool endless = false;
    std::vector<u64> axes_of_rows{}; ///< With three axes or more, all but the last.

    [[nodiscard]] std::vector<u64> shape() const {
        std::vector<u64> all = axes_of_rows.empty() ? std::vector{rows} : axes_of_rows;
        all.insert(all.end(), columns ? 1 : 0, columns.value_or(0));
        return all;
    }

    [[nodiscard]] u64 values() const { return rows * columns.value_or(1); }
};

/// COUNT, ROWSxCOLUMNS, a shape with more axes, or inf.
Extent parse_extent(std::string_view text);

} // namespace lanerng::cli
