// Integrands that can fool VEGAS, with their exact integrals.
#pragma once

#include <lanerng/lanerng.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace test {

using Point = std::span<const double>;

struct Integral {
    std::function<double(Point)> f;
    lanerng::Box box;
    double truth;
    bool is_over_normals = false; ///< Then the box only counts the dimensions.

    [[nodiscard]] lanerng::Estimate run(std::uint64_t seed,
                                        lanerng::IntegrationOptions options) const {
        options.allow_doubtful = true; // The tests read the warning.
        lanerng::Generator rng{lanerng::Mrg32k3a::from_seed(seed)};
        return is_over_normals
                   ? expectation(rng, f,
                                 std::vector<lanerng::Variate>(box.lower.size(), lanerng::Normal{}),
                                 options)
                   : integrate(rng, f, box, options);
    }
};

inline lanerng::Box cube(std::size_t dimensions, double low = 0, double high = 1) {
    return {std::vector(dimensions, low), std::vector(dimensions, high)};
}

inline double squared_distance(Point x, Point centre) {
    return std::transform_reduce(x.begin(), x.end(), centre.begin(), 0.0, std::plus(),
                                 [](double a, double b) { return (a - b) * (a - b); });
}

using Centres = std::vector<std::vector<double>>;

inline Centres on_diagonal(std::size_t dimensions, const std::vector<double>& places) {
    Centres centres;
    for (const double place : places) {
        centres.emplace_back(dimensions, place);
    }
    return centres;
}

/// Centres in [0.2, 0.8], scattered by the fractional parts of multiples of the golden ratio.
inline Centres off_diagonal(std::size_t dimensions, std::size_t count) {
    Centres centres(count, std::vector<double>(dimensions));
    double k = 0;
    for (std::vector<double>& centre : centres) {
        for (double& x : centre) {
            ++k;
            x = 0.2 + 0.6 * std::fmod(k * k * std::numbers::phi, 1);
        }
    }
    return centres;
}

/// The sum of exp(-sharpness |x - c|^2) over the centres, on the unit cube.
inline Integral peaks(const Centres& centres, double sharpness = 100) {
    const double root = std::sqrt(sharpness);
    double truth = 0;
    for (const std::vector<double>& centre : centres) {
        double product = 1;
        for (const double c : centre) {
            product *= (std::erf(root * c) + std::erf(root * (1 - c))) /
                       (2 * root * std::numbers::inv_sqrtpi);
        }
        truth += product;
    }
    const auto f = [=](Point x) {
        double sum = 0;
        for (const std::vector<double>& centre : centres) {
            sum += std::exp(-sharpness * squared_distance(x, centre));
        }
        return sum;
    };
    return {f, cube(centres[0].size()), truth};
}

/// Lepage's sum of exp(-50 |x - c|) over three centres in eight dimensions.
inline Integral three_cusps() {
    const auto f = [centres = on_diagonal(8, {0.23, 0.39, 0.74})](Point x) {
        double sum = 0;
        for (const std::vector<double>& centre : centres) {
            sum += std::exp(-50 * std::sqrt(squared_distance(x, centre)));
        }
        return sum;
    };
    return {f, cube(8), 1.254659431063e-8};
}

/// 1 where the first `axes` coordinates are all below `edge`.
inline Integral corner(std::size_t dimensions, std::size_t axes, double edge) {
    const auto f = [=](Point x) {
        return std::ranges::all_of(x.first(axes), [=](double each) { return each < edge; }) ? 1 : 0;
    };
    return {f, cube(dimensions), std::pow(edge, static_cast<double>(axes))};
}

/// 1 between two spheres round the middle of the unit cube.
inline Integral shell(std::size_t dimensions, double inner, double outer) {
    const auto d = static_cast<double>(dimensions);
    const auto f = [=, middle = std::vector(dimensions, 0.5)](Point x) {
        const double square = squared_distance(x, middle);
        return square >= inner * inner && square < outer * outer ? 1 : 0;
    };
    const double ball = std::pow(std::numbers::pi, d / 2) / std::tgamma(d / 2 + 1);
    return {f, cube(dimensions), ball * (std::pow(outer, d) - std::pow(inner, d))};
}

/// exp(-sharpness (x0 - x1)^2): a ridge along the diagonal of the first two axes.
inline Integral ridge(std::size_t dimensions, double sharpness) {
    const double root = std::sqrt(sharpness);
    return {[=](Point x) { return std::exp(-sharpness * (x[0] - x[1]) * (x[0] - x[1])); },
            cube(dimensions),
            std::erf(root) / (root * std::numbers::inv_sqrtpi) +
                std::expm1(-sharpness) / sharpness};
}

/// An equal mixture of unit normals at these places on the diagonal, over all of space.
inline Integral normals(std::size_t dimensions, const std::vector<double>& places) {
    const double height = std::pow(2 * std::numbers::pi, -0.5 * static_cast<double>(dimensions)) /
                          static_cast<double>(places.size());
    const auto f = [=, centres = on_diagonal(dimensions, places)](Point x) {
        double sum = 0;
        for (const std::vector<double>& centre : centres) {
            sum += height * std::exp(-0.5 * squared_distance(x, centre));
        }
        return sum;
    };
    return {f, cube(dimensions, -HUGE_VAL, HUGE_VAL), 1};
}

/// x^-power on [0, 1].
inline Integral pole(double power) {
    return {[=](Point x) { return std::pow(x[0], -power); }, cube(1), 1 / (1 - power)};
}

} // namespace test
