// Where along each axis an iteration found the integral of |f|.
#pragma once

#include <lanerng/detail/base/config.hpp>

#include <span>
#include <vector>

namespace lanerng::detail::vegas {

using Bin = std::uint16_t;

/// A sample's *term* is its part of the integral of |f|. One lucky sample can outweigh all the
/// rest, and a grid fitted to it would give up every other peak. So the largest few hundred terms
/// are held back, and in the end each counts only as much as the next largest: the clipping of
/// Koblents and Miguez, "A population Monte Carlo scheme with transformed weights" (2015).
class Histogram {
public:
    struct Cell {
        double terms;
        double weights; ///< Of the bin's samples. The terms over this are the bin's mean |f|.
    };

    /// What a checkpoint stores.
    struct Sums {
        double limit = 0;   ///< The terms above this are held back.
        double total = 0;   ///< Of the other terms.
        double squares = 0; ///< Of the other terms, in units of the limit.
    };
    Sums sums;
    std::vector<Cell> cells; ///< For each bin of each axis.
    std::vector<double> held_terms;
    std::vector<u64> held_bins; ///< For each of those terms, its bin on each axis.

    Histogram() = default;
    /// Once the grid `is_settled`, far fewer terms are held back, which saves time.
    Histogram(std::size_t dimensions, std::size_t bins, bool is_settled);

    /// Adds samples. `bins` has each one's bin on each axis.
    void add(std::span<const double> terms, const double* weights, const Bin* bins);

    struct Outlier {
        double
            share; ///< Of the sum of all the terms' squares: the part that clipping took from it.
        std::vector<u64> bins;
    };
    struct Profiles {
        std::vector<double> terms; ///< For each bin of each axis, with the largest clipped.
        std::vector<double> weights;
        double points = 0; ///< How many equal terms would be as precise as the clipped ones.
        std::vector<Outlier> outliers;
    };
    [[nodiscard]] Profiles profiles() const;

    [[nodiscard]] bool is_valid() const;

private:
    /// Raises the limit until at most that many terms are above it.
    void hold_at_most(std::size_t count);

    std::size_t dimensions_ = 0;
    std::size_t bins_ = 0;
    std::size_t most_clipped_ = 0;
};

} // namespace lanerng::detail::vegas
