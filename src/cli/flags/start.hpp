// Where a run starts: the seed or loaded state, then the stream, the substream and the skip.
#pragma once

#include "classic_engines.hpp"
#include "numbers.hpp"

#include <lanerng/detail/sequence/sobol_points.hpp>

namespace lanerng::cli {

struct Start {
    detail::Piece piece;                     ///< With columns, the first column's.
    std::optional<u64> columns;              ///< Substreams side by side.
    std::optional<ClassicEngine> classic;    ///< If set, it is used in place of the piece.
    std::optional<detail::SobolState> sobol; ///< If set, it is used in place of the piece.
    std::optional<u64> system_seed;
    bool has_skipped = false; ///< By --skip, which counts draws.
    u64 position =
        0; ///< Draws from the root to the furthest column, for an engine of short period.
};

std::vector<std::string> all_engine_names();

/// What --engine names, or else the engine that the other flags imply.
std::string engine_name(const Arguments& arguments);

std::vector<Option> start_options();

/// --seed, or else one from the system, which it notes in `start`.
u64 read_seed(const Arguments& arguments, Start& start);

/// With `columns`, gives that many substreams side by side.
Start read_start(const Arguments& arguments, std::optional<u64> columns = std::nullopt);

/// Whether --engine, or else the loaded state, asks for Sobol points.
bool wants_sobol(const Arguments& arguments);

/// Sobol points of that many dimensions.
Start read_sobol_start(const Arguments& arguments, u64 dimensions);

/// Prints a seed that came from the system, so that the run can be repeated.
void announce_seed(const Start& start);

/// Warns of what the engine is unfit for, in a run of that many draws.
void warn_about_engine(const Start& start, const detail::Shape& shape, u64 draws);

} // namespace lanerng::cli
