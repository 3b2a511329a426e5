// Where an iteration of VEGAS puts its samples.
//
// The grid's positions are cut into equal cubes, and a cube in which the integrand varies more gets
// more samples: Lepage, "Adaptive multidimensional integration: VEGAS enhanced" (2021). The last
// samples pass the grid by and cover the whole box evenly, so no region is ever abandoned.
#pragma once

#include "grid.hpp"

namespace lanerng::detail::vegas {

/// Into how many equal parts each axis is cut. The cubes are numbered with the first axis fastest.
struct Strata {
    std::vector<u64> parts;

    /// For an iteration of that many samples: about one cube for each eight.
    static Strata for_samples(std::size_t dimensions, u64 samples);
};

/// What the iterations so far have learnt.
struct Map {
    Grid grid;
    Strata strata;
    std::vector<double> shares; ///< Of the samples, for each cube.

    static Map even(std::size_t dimensions);

    /// The same shares of the box, on another grid and other cubes.
    [[nodiscard]] Map moved_to(Grid new_grid, Strata new_strata) const;

    /// Gives more to the cubes that now hold the outliers, which were found on the `old` grid.
    void favour(const std::vector<Histogram::Outlier>& outliers, const Grid& old);

    [[nodiscard]] bool is_valid() const;
};

/// Within a bin, the point at a position is at_zero + position * slope.
struct Line {
    double at_zero;
    double slope;
};

/// A stratum is a cube, or the whole box, which comes last. Its samples are consecutive.
/// A public header names this type, so a shared build would export its functions unless told not
/// to.
struct Layout {
    Map map;
    std::vector<u64> ends;     ///< For each stratum, how many samples it and those before it have.
    std::vector<double> sides; ///< Of a cube, in bins, on each axis.
    std::vector<Line> lines;   ///< For each bin of each axis.
    std::vector<double> narrowest; ///< The least width of a bin, on each axis.

    /// The first iteration has no cubes: all its samples cover the whole box.
    [[gnu::visibility("hidden")]] Layout(const Map& learnt, u64 samples, bool is_first);

    [[nodiscard]] std::size_t cubes() const { return ends.size() - 1; }
    [[nodiscard]] u64 start_of(std::size_t stratum) const {
        return stratum == 0 ? 0 : ends[stratum - 1];
    }
    [[nodiscard, gnu::visibility("hidden")]] std::size_t stratum_of(u64 sample) const;

    /// As a share of all the grid's positions, or of the box.
    [[nodiscard]] double volume_of(std::size_t stratum) const {
        return stratum == cubes() ? 1 : 1 / static_cast<double>(cubes());
    }
    /// The weight of one of its samples.
    [[nodiscard]] double weight_in(std::size_t stratum) const {
        return volume_of(stratum) / static_cast<double>(ends[stratum] - start_of(stratum));
    }
};

/// The fewest samples that a Layout can have.
inline constexpr u64 fewest_in_iteration = 64;

} // namespace lanerng::detail::vegas
