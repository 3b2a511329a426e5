// VEGAS, from Lepage, "A new algorithm for adaptive multidimensional integration" (1978).
//
// Each axis of the unit cube is cut into bins that are sampled equally often. After an iteration
// the edges move, so that the bins are narrow where the integrand's square is large.
#pragma once

#include "tally.hpp"

#include <span>
#include <vector>

namespace lanerng::detail::vegas {

inline constexpr std::size_t bins = 128;

/// bins + 1 edges for each axis, evenly spaced.
std::vector<double> even_grid(std::size_t dimensions);

/// The samples of an iteration. They grow by a quarter each time and do not depend on the budget,
/// so any run is the start of a longer one.
u64 iteration_samples(std::size_t dimensions, std::size_t iteration);

/// A histogram is a unit, and then each bin's sum of (value / unit)^2.
void merge_histogram(std::vector<double>& into, const std::vector<double>& more);

void refine(std::vector<double>& grid, const std::vector<double>& histogram);

struct Summary {
    Tally tally;
    double chi_square_per_dof;
};

/// Leaves out the iterations that hold the first quarter of the samples, and weights the rest by
/// their counts. Weights from their variances would bias the result, as a low estimate tends to
/// come with a low variance.
Summary summarise(std::span<const Tally> iterations);

} // namespace lanerng::detail::vegas
