#pragma once

#include "start_flags.hpp"

namespace lanerng::cli {

/// A run's values, handed out in blocks, so that memory does not grow with the count.
class Source {
public:
    Source(const Start& start, detail::Request request, FillOptions options);

    /// Throws std::invalid_argument if the request is bad, or needs more draws than there are even
    /// with no attempt rejected. Warns of Lehmer's weak spots.
    void check(const Extent& extent) const;

    /// Makes at least one value and at most `most`, and returns how many. With substreams side by
    /// side, `most` must not reach past the last row.
    std::size_t next(char* out, std::size_t most);

    [[nodiscard]] std::string save() const;

private:
    Start start_;
    detail::Request request_;
    FillOptions options_;
    detail::ColumnCache cache_;
    u64 column_ = 0; ///< How far a row has got that is too wide for one block.
};

std::vector<Option> machine_options();

/// --threads and --isa.
FillOptions read_fill_options(const Arguments& arguments);

} // namespace lanerng::cli
