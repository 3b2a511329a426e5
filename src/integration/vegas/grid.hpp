// VEGAS's grid, from Lepage, "A new algorithm for adaptive multidimensional integration" (1978).
//
// Each axis of the unit cube is cut into bins that are sampled equally often. After an iteration
// the edges move, so that the bins are narrow where the integrand is large.
#pragma once

#include "histogram.hpp"

#include <algorithm>

namespace lanerng::detail::vegas {

/// The edges of one axis. A position counts bins: 2.5 is the middle of the third.
struct Edges {
    const double* at; ///< bins + 1 of them, rising from 0 to 1.
    std::size_t bins; ///< A power of two.

    [[nodiscard]] double width(std::size_t bin) const { return at[bin + 1] - at[bin]; }

    /// For a position below `bins`.
    [[nodiscard]] double point_at(double position) const {
        const auto bin = static_cast<int>(position);
        return at[bin] + (position - bin) * width(bin);
    }
    /// Finds the bins that hold x[0], x[step], ..., which are below 1. The searches take their
    /// steps together, so that none waits for its loads.
    void find_bins(const double* x, std::size_t step, std::span<std::size_t> found) const {
        std::ranges::fill(found, 0);
        for (std::size_t half = bins / 2; half != 0; half /= 2) {
            for (std::size_t i = 0; i < found.size(); ++i) {
                found[i] +=
                    half & (0 - static_cast<std::size_t>(at[found[i] + half] <= x[i * step]));
            }
        }
    }
    [[nodiscard]] std::size_t bin_holding(double x) const {
        std::size_t bin = 0;
        find_bins(&x, 1, {&bin, 1});
        return bin;
    }
    /// The inverse of point_at, for an x in that bin.
    [[nodiscard]] double position_in(std::size_t bin, double x) const {
        return static_cast<int>(bin) + (x - at[bin]) / width(bin);
    }
};

struct Grid {
    std::size_t dimensions;
    std::vector<double> edges; ///< Axis after axis.

    static Grid even(std::size_t dimensions);

    [[nodiscard]] std::size_t bins() const { return edges.size() / dimensions - 1; }
    [[nodiscard]] Edges axis(std::size_t j) const { return {&edges[j * (bins() + 1)], bins()}; }

    /// The weight of a point that the grid has put at x, on one axis or on all.
    [[nodiscard]] double weight_at(std::size_t j, double x) const {
        return axis(j).width(axis(j).bin_holding(x)) * static_cast<double>(bins());
    }
    [[nodiscard]] double weight_at(const double* x) const {
        double weight = 1;
        for (std::size_t j = 0; j < dimensions; ++j) {
            weight *= weight_at(j, x[j]);
        }
        return weight;
    }

    /// Whether it has a number of bins that a run uses, and every axis rises from 0 to 1.
    [[nodiscard]] bool is_valid() const;

    /// The grid for the next iteration, from the histogram of one with that many samples. The fewer
    /// points the histogram rests on, the more it is smoothed and the less the edges move.
    [[nodiscard]] Grid refined(const Histogram::Profiles& found, u64 samples) const;

    /// The grid for events. A bin that is wider than its neighbour has a higher integrand at that
    /// end, which would set the bound for all. So such stretches get more bins.
    [[nodiscard]] Grid for_events() const;
};

} // namespace lanerng::detail::vegas
