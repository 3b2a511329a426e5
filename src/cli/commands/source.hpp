#pragma once

#include "cli/flags/start.hpp"

#include <lanerng/cuda/detail/drivers.hpp>

namespace lanerng::cli {

/// A run's values, handed out in blocks, so that memory does not grow with the count.
class Source {
public:
    /// Throws std::invalid_argument for a bad request, and then cuda::Error for a missing GPU.
    Source(Start start, detail::Request request, FillOptions options, bool on_gpu = false);

    /// Throws std::invalid_argument if the request is bad, or needs more draws than there are even
    /// with no attempt rejected. Warns of the engine's weak spots.
    void check(const Extent& extent) const;

    /// Makes at least one value and at most `most`, and returns how many. With substreams side by
    /// side, `most` must not reach past the last row. It must hold a whole Sobol point or vector.
    std::size_t next(char* out, std::size_t most);

    /// Passes that many values, by a jump unless attempts may be rejected. They must be whole rows
    /// of substreams side by side, Sobol points or vectors.
    void skip_values(u64 count);

    /// Where the next value starts. It must start a row.
    [[nodiscard]] const Start& start() const { return start_; }

    [[nodiscard]] bool is_on_gpu() const { return gpu_.has_value(); }

    [[nodiscard]] std::string save() const;

private:
    void check_sobol(const Extent& extent) const;
    /// What the values come from, unless they are substreams side by side.
    detail::AnySource sequence();
    void fill_from(detail::AnySource source, char* out, std::size_t count);
    void fill_columns(detail::Columns& columns, char* out, std::size_t count);

    Start start_;
    detail::Request request_;
    FillOptions options_;
    std::optional<detail::Staging> gpu_;
    std::shared_ptr<detail::ColumnCache> cache_;
    u64 unit_ = 1;   ///< The values of one Sobol point or vector, which are made together.
    u64 column_ = 0; ///< How far a row has got that is too wide for one block.
};

std::vector<Option> machine_options();

/// Whether --device is cuda.
bool wants_gpu(const Arguments& arguments);

/// --threads and --isa.
FillOptions read_fill_options(const Arguments& arguments);

} // namespace lanerng::cli
