// The sums of the Sobol method, whose error bar comes from the spread of independent scrambles.
#pragma once

#include "warnings.hpp"

#include <lanerng/integration/detail/evaluator.hpp>

#include <array>

namespace lanerng::detail {

/// The uniforms that the seed of the scrambles is made from: enough for 64 bits on any engine.
inline constexpr u64 seed_uniforms = 3;

/// Takes those. Throws SegmentExhausted if the piece does not have them.
u64 take_seed(Piece& piece);

struct Scrambles {
    /// For each scramble, its sum less the mean of all their sums. These stay small, however long
    /// the run, so they lose nothing to rounding.
    std::array<double, scrambles> gaps{};

    /// The run as it was when each scramble last had a power of two of points. Only then are the
    /// points even, so the estimate is made from these.
    Tally settled;
    std::array<double, scrambles> settled_gaps{};

    /// `all` is the tally of the whole run, with this block in it.
    void add(const BlockResult& block, const Tally& all);

    /// The integrand has no jump that is larger than `jump`.
    [[nodiscard]] Findings findings(double jump) const;
    [[nodiscard]] bool is_valid(const Tally& all) const;
};

} // namespace lanerng::detail
