// Turns points of uniforms into points whose coordinates each have a distribution of their own.
#pragma once

#include "attempts.hpp"

#include <lanerng/variate.hpp>

namespace lanerng::detail {

class CoordinateMaker {
public:
    /// The coordinates must outlive it.
    CoordinateMaker(const Kernels& kernels, const Coordinates& coordinates);

    /// The uniforms lie point after point. Coordinate j of point i goes to
    /// x[i * point_step + j * axis_step], which may be the place of its uniform.
    void place(const double* u, std::size_t count, double* x, std::size_t point_step,
               std::size_t axis_step);

private:
    void place_alike(const double* u, std::size_t count, double* x, std::size_t point_step,
                     std::size_t axis_step);

    const Coordinates& coordinates_;
    std::vector<Plan> plans_;
    Plan normals_;
    bool are_alike_; ///< Whether every coordinate is a real number of one distribution.
    std::vector<double> scratch_;
};

} // namespace lanerng::detail
