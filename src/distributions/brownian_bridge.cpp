// The order of the operations is part of the output bits.
#include "names.hpp"
#include "processor/float_mode.hpp"

#include <lanerng/brownian_bridge.hpp>

#include <cmath>
#include <queue>
#include <stdexcept>

namespace lanerng {

BrownianBridge::BrownianBridge(const std::vector<double>& times, std::size_t factors)
    : factors_(factors) {
    const detail::StandardFloatMode mode;
    if (factors == 0 || factors > 1 << 20) {
        detail::throw_bad_word("brownian bridge: the factors", "from 1 to 2^20", factors);
    }
    if (times.empty()) {
        throw std::invalid_argument("brownian bridge: there must be at least one time");
    }
    for (std::size_t i = 0; i < times.size(); ++i) {
        if (!(times[i] > (i == 0 ? 0 : times[i - 1]) && detail::is_finite(times[i]))) {
            throw std::invalid_argument(
                "brownian bridge: time " + std::to_string(i) + " must be finite, and above " +
                (i == 0 ? "0" : "the one before") + ", got " + detail::to_text(times[i]));
        }
    }
    const std::size_t last = times.size() - 1;
    steps_.push_back({last, last, last, 0, 0, std::sqrt(times[last])});

    // Each gap is the points from `first` up to the known point `right`.
    std::queue<std::pair<std::size_t, std::size_t>> gaps;
    for (gaps.emplace(0, last); !gaps.empty(); gaps.pop()) {
        const auto [first, right] = gaps.front();
        if (first == right) {
            continue;
        }
        const std::size_t at = first + (right - first - 1) / 2;
        const double start = first == 0 ? 0 : times[first - 1];
        const double before = times[at] - start;
        const double length = times[right] - start;
        const double left_weight = (times[right] - times[at]) / length;
        steps_.push_back({at, first == 0 ? right : first - 1, right, first == 0 ? 0 : left_weight,
                          before / length, std::sqrt(before * left_weight)});
        gaps.emplace(first, at);
        gaps.emplace(at + 1, right);
    }
}

template <class T>
void BrownianBridge::make_paths(std::span<const T> normals, std::span<T> paths) const {
    const std::size_t length = size() * factors_;
    if (normals.size() != paths.size() || paths.size() % length != 0) {
        throw std::invalid_argument("brownian bridge: the normals and the paths must both be whole "
                                    "paths of " +
                                    std::to_string(length) + " values, got " +
                                    std::to_string(normals.size()) + " and " +
                                    std::to_string(paths.size()));
    }
    const std::less<> is_before;
    if (is_before(normals.data(), paths.data() + paths.size()) &&
        is_before(paths.data(), normals.data() + normals.size())) {
        throw std::invalid_argument("brownian bridge: the paths must not overlap the normals");
    }
    const detail::StandardFloatMode mode;
    using Wide = std::conditional_t<std::same_as<T, Real>, Real, double>;
    std::vector<Wide> path(paths.empty() ? 0 : size());
    for (std::size_t start = 0; start < paths.size(); start += length) {
        for (std::size_t first = start; first < start + factors_; ++first) {
            path.back() = 0;
            for (std::size_t j = 0; j < size(); ++j) {
                const Step& step = steps_[j];
                path[step.at] = step.left_weight * path[step.left] +
                                step.right_weight * path[step.right] +
                                step.stddev * static_cast<Wide>(normals[first + j * factors_]);
                paths[first + step.at * factors_] = static_cast<T>(path[step.at]);
            }
        }
    }
}

void BrownianBridge::transform(std::span<const double> normals, std::span<double> paths) const {
    make_paths(normals, paths);
}

void BrownianBridge::transform(std::span<const float> normals, std::span<float> paths) const {
    make_paths(normals, paths);
}

void BrownianBridge::transform(std::span<const Real> normals, std::span<Real> paths) const {
    make_paths(normals, paths);
}

} // namespace lanerng
