#pragma once

#include <lanerng/formula/real.hpp>

#include <cstddef>
#include <span>
#include <vector>

namespace lanerng {

/// Turns standard normals into a path of standard Brownian motion that starts from 0 at time 0.
///
/// The first normal sets the path's end, the second its middle, and so on by halves. So most of the
/// path's variance rests on the first coordinates, where Sobol points are most even.
class BrownianBridge {
public:
    /// Throws std::invalid_argument unless there are times, and they are finite, above 0 and
    /// rising. With F independent factors, place j F + f of the normals is normal j of factor f, so
    /// that each factor gets some of the best coordinates. The paths have the same order.
    explicit BrownianBridge(const std::vector<double>& times, std::size_t factors = 1);

    /// The number of times.
    [[nodiscard]] std::size_t size() const { return steps_.size(); }
    [[nodiscard]] std::size_t factors() const { return factors_; }

    /// Makes a path, in the order of the times, from each size() factors() normals. Throws
    /// std::invalid_argument unless both hold the same whole number of paths, and do not overlap.
    void transform(std::span<const double> normals, std::span<double> paths) const;
    /// It computes in doubles, and rounds once.
    void transform(std::span<const float> normals, std::span<float> paths) const;
    /// For a Formula's function.
    void transform(std::span<const Real> normals, std::span<Real> paths) const;

private:
    /// Sets one point from the known points on each side of it. A side that has none has weight 0.
    struct Step {
        std::size_t at;
        std::size_t left;
        std::size_t right;
        double left_weight;
        double right_weight;
        double stddev;
    };

    template <class T> void make_paths(std::span<const T> normals, std::span<T> paths) const;

    std::vector<Step> steps_;
    std::size_t factors_;
};

} // namespace lanerng
