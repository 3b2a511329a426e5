// The spectral test: consecutive outputs, taken as points, lie on parallel planes.
#pragma once

#include <lanerng/analysis/period.hpp>

#include <array>

namespace lanerng::analysis {

struct Spectral {
    unsigned dimension;
    Wide nu_squared;            ///< Exactly: the squared length of `normal`.
    std::vector<double> normal; ///< To the planes that lie furthest apart.
    double spacing;             ///< Between those, in the unit cube: 1 / nu.
    double planes;              ///< The most of them that can cut the cube.
    double merit;               ///< nu over the best that any lattice so dense has: up to 1.
    double marsaglia_bound;     ///< Some family of this many planes holds every point.
};

/// For x[k] = a1 x[k - 1] + ... + ar x[k - r] + c mod m, in a dimension from r + 1 to 8. The
/// modulus is taken as given, whatever the period.
Spectral spectral_test(const std::vector<std::uint64_t>& multipliers, std::uint64_t c, Wide m,
                       unsigned dimension);
Spectral spectral_test(const Lcg& engine, unsigned dimension);

/// Up to 3,000 points for a picture of pairs or triples. They come from a corner of the unit cube
/// that is small enough for the lattice to show.
struct LatticeView {
    double side;
    std::vector<std::array<double, 3>> points;
};
LatticeView lattice_view(const Lcg& engine, unsigned dimension);

} // namespace lanerng::analysis
