#pragma once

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
    /// rising.
    explicit BrownianBridge(const std::vector<double>& times);

    /// The number of times.
    [[nodiscard]] std::size_t size() const { return steps_.size(); }

    /// Makes a path, in the order of the times, from each size() normals. Throws
    /// std::invalid_argument unless both hold the same whole number of paths, and do not overlap.
    void transform(std::span<const double> normals, std::span<double> paths) const;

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
    std::vector<Step> steps_;
};

} // namespace lanerng
