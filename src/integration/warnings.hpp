// The reasons to distrust an error bar. docs/integration.md explains each.
#pragma once

#include "tally.hpp"

#include <algorithm>
#include <string>

namespace lanerng::detail {

/// What a run shows, before it is scaled by the volume of the box.
struct Findings {
    double value = 0;
    Scatter error; ///< The standard error, and how evenly the samples share it.
    bool is_all_zero = false;
    /// A variance that rests on fewer points than this is as likely to be far too low as right.
    double fewest_points = 20;

    // Only VEGAS sets the rest.
    double chi_square = 0;
    double degrees_of_freedom = 0;
    double mass = 0;      ///< The integral of |f|.
    double edge_mass = 0; ///< The part of it from points as near to a limit as a double can be.
    double box_mass = 0;  ///< The integral of |f|, as the points that cover the whole box find it.
    bool rests_on_version_1 = false;

    /// For independent samples of equal weight.
    static Findings of(const Tally& tally) {
        return {tally.mean(),
                {tally.standard_error(), tally.scatter.concentration},
                tally.mean() == 0 && tally.scatter.size == 0,
                // A short run of an ordinary integrand has few large points.
                std::clamp(static_cast<double>(tally.count) / 1000, 3.0, 20.0)};
    }
};

/// Below this share of the value, an error is only rounding.
inline constexpr double rounding_error = 1e-14;

/// Empty if nothing is amiss.
std::string warning_for(const Findings& findings);

} // namespace lanerng::detail
