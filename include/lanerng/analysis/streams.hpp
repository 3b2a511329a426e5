#pragma once

#include <lanerng/analysis/period.hpp>

namespace lanerng::analysis {

struct Streams {
    classic::AffineMap jump;
    std::vector<std::uint64_t> seeds;
    bool overlap; ///< Together they need more than one period.

    /// Streams this far apart are the most correlated: 0 and `gap`, 1 and gap + 1, and so on.
    std::size_t gap;
    /// Of their uniforms, step for step, over a whole period. Exact for a full-period generator;
    /// for another it is taken over every state that is congruent to those on the cycle.
    double correlation;
    bool mirrored; ///< One is 1 - u of the other.
};

/// Cuts the engine's sequence into 2 to 65,536 streams that start `spacing` steps apart.
Streams analyse_streams(const Lcg& engine, std::uint64_t spacing, std::size_t count);

} // namespace lanerng::analysis
