// The reasons to distrust an error bar. docs/integration.md explains each.
#pragma once

#include "tally.hpp"

#include <algorithm>
#include <cmath>
#include <string>

namespace lanerng::detail {

/// Below this share of the value, an error is only rounding.
inline constexpr double rounding_error = 1e-14;

/// A variance that rests on fewer points than this is as likely to be far too low as right.
inline constexpr double enough_points = 50;

/// What a run shows, before it is scaled by the volume of the box.
struct Findings {
    double value = 0;
    Scatter error;            ///< The standard error, and how evenly the samples share it.
    bool is_constant = false; ///< Every sample had the same value, to within rounding.
    double fewest_points = enough_points; ///< With fewer, the run warns.

    double largest_deviation = 0; ///< No sample was further than this from the value.
    double unseen_mass = 0;       ///< What the audit found beyond that.

    // For Sobol points, the standard error is the larger of these two.
    double measured_error = 0;
    double least_error = 0;

    // Only VEGAS sets the rest.
    double chi_square = 0;
    double degrees_of_freedom = 0;
    double mass = 0;      ///< The integral of |f|.
    double edge_mass = 0; ///< The part of it from where doubles can hardly tell points apart.
    double box_mass = 0;  ///< What the points that cover the whole box find of it, apart from luck.
    bool rests_on_version_1 = false;

    [[nodiscard]] bool is_all_zero() const { return is_constant && value == 0 && error.size == 0; }

    /// For independent samples of equal weight.
    static Findings of(const Tally& tally, bool is_of_pairs = false);
};

/// Empty if nothing is amiss.
std::string warning_for(const Findings& findings);

} // namespace lanerng::detail
