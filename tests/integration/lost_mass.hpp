// Random densities and integrands whose mass is easy to miss, and whether it was missed.
#pragma once

#include "honesty.hpp"

#include <lanerng/vegas_grid.hpp>

namespace test::honesty {

enum class Outcome { right, refused, silently_wrong };

/// A density and its exact integral from minus infinity.
struct Component {
    std::function<double(double)> pdf;
    std::function<double(double)> cdf;
};

inline Component normal_line(double mass, double place, double stddev) {
    return {[=](double x) {
                const double z = (x - place) / stddev;
                return std::abs(z) > 40
                           ? 0
                           : mass * std::exp(-z * z / 2) / stddev / std::sqrt(2 * std::numbers::pi);
            },
            [=](double x) { return mass * above((place - x) / stddev); }};
}

inline Component block(double mass, double low, double high) {
    return {[=](double x) { return x > low && x < high ? mass / (high - low) : 0; },
            [=](double x) { return mass * std::clamp((x - low) / (high - low), 0.0, 1.0); }};
}

/// A body at any scale, with up to four lines, steps and far modes, and perhaps a gap. All are
/// within the limits that docs/densities.md states.
struct Mixture {
    explicit Mixture(Dice& dice) {
        const double scale = dice.scale(1e-6, 1e6);
        const std::size_t kind = dice.below(3);
        low = kind == 0 ? -HUGE_VAL : 0;
        high = kind == 2 ? scale * 4 : HUGE_VAL;
        parts.push_back(kind == 0
                            ? normal_line(1, scale * dice.between(-2, 2), scale)
                            : Component{[=](double x) { return std::exp(-x / scale) / scale; },
                                        [=](double x) { return -std::expm1(-x / scale); }});
        for (std::size_t count = dice.below(5); count != 0; --count) {
            const bool is_near = kind == 2 || dice.below(2) == 0;
            const double place =
                scale * (is_near ? dice.between(0.01, 3.9) : dice.scale(1e-12, 1e12));
            const double least = kind == 2 ? std::min(1e-4 * place, 1e-5 * high) : 1e-4 * place;
            const double width = least * (dice.below(2) == 0 ? 1 : dice.scale(1, 300));
            const double mass = dice.scale(1e-6, 1e3);
            const double centre = kind == 0 ? dice.sign() * place : place;
            parts.push_back(dice.below(3) == 0
                                ? block(mass, centre - width / 2, centre + width / 2)
                                : normal_line(mass, centre, width / (dice.below(2) == 0 ? 1 : 12)));
        }
        gap_low = scale * dice.between(0.01, 2);
        gap_high = gap_low * (dice.below(2) == 0 ? 1 : 1 + 1e-4 * dice.scale(1, 10));
    }

    [[nodiscard]] double pdf(double x) const {
        double sum = 0;
        for (const Component& part : parts) {
            sum += part.pdf(x);
        }
        return x > gap_low && x < gap_high ? 0 : sum;
    }

    [[nodiscard]] double mass_below(double x) const {
        double sum = 0;
        for (const Component& part : parts) {
            sum += (part.cdf(x) - part.cdf(low)) -
                   (part.cdf(std::clamp(x, gap_low, gap_high)) - part.cdf(gap_low));
        }
        return sum;
    }

    std::vector<Component> parts;
    double low;
    double high;
    double gap_low;
    double gap_high;
};

/// Whether the table is within 10^-10 of the exact cdf, or else within two doubles of the quantile.
inline Outcome try_mixture(std::uint64_t seed) {
    Dice dice(seed);
    const Mixture mixture(dice);
    try {
        const lanerng::Density table([&](double x) { return mixture.pdf(x); }, mixture.low,
                                     mixture.high);
        const double total = mixture.mass_below(mixture.high);
        for (int i = 0; i < 2000; ++i) {
            const double u = (i + 0.5) / 2000;
            const double x = table.quantile(u);
            const double step = std::abs(x) * 0x1p-51;
            if (mixture.mass_below(x - step) / total > u + 1e-10 ||
                mixture.mass_below(x + step) / total < u - 1e-10) {
                return Outcome::silently_wrong;
            }
        }
        return Outcome::right;
    } catch (const std::invalid_argument&) {
        return Outcome::refused;
    }
}

/// Whether events from two to four unequal peaks fall in each as often as they should, to within
/// 4.5 standard errors. A doubtful integral counts as a refusal.
inline Outcome try_events(std::uint64_t seed) {
    Dice dice(seed);
    const std::size_t dimensions = 1 + dice.below(5);
    const double stddev = dice.scale(0.025, 0.04);
    Centres centres(2 + dice.below(3), std::vector<double>(dimensions));
    std::vector<double> heights;
    for (std::vector<double>& centre : centres) {
        std::ranges::generate(centre, [&] { return dice.between(0.15, 0.85); });
        // The first coordinate tells the peaks apart.
        centre[0] =
            (static_cast<double>(heights.size()) + 0.5) / static_cast<double>(centres.size());
        heights.push_back(dice.scale(0.01, 1));
    }
    const auto peak_of = [&](Point x) {
        return static_cast<std::size_t>(x[0] * static_cast<double>(centres.size()));
    };
    const auto f = [&](Point x) {
        const std::size_t k = peak_of(x);
        return heights[k] * std::exp(-squared_distance(x, centres[k]) / (2 * stddev * stddev));
    };
    const auto count = static_cast<std::size_t>(dice.scale(500, 20000));
    lanerng::Generator rng{seed};
    try {
        const lanerng::Estimate run =
            integrate(rng, f, cube(dimensions), {.method = lanerng::IntegrationMethod::vegas});
        const lanerng::Events events = run.grid().events(rng, f, count);
        std::vector<double> found(centres.size());
        for (std::size_t i = 0; i < count; ++i) {
            ++found[peak_of({&events.points[i * dimensions], dimensions})];
        }
        for (std::size_t k = 0; k < found.size(); ++k) {
            const double share = heights[k] / std::reduce(heights.begin(), heights.end());
            const double due = share * static_cast<double>(count);
            if (std::abs(found[k] - due) > 4.5 * std::sqrt(due * (1 - share)) + 1) {
                return Outcome::silently_wrong;
            }
        }
        return Outcome::right;
    } catch (const lanerng::DoubtfulEstimate&) {
        return Outcome::refused;
    } catch (const std::domain_error&) {
        return Outcome::refused;
    }
}

} // namespace test::honesty
