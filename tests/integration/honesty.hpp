// Families of integrands that tempt an error bar to claim too much, and a count of how often it
// does.
#pragma once

#include "support/hard_integrals.hpp"

#include <bit>
#include <random>

namespace test::honesty {

/// Makes one case from a seed, with the same numbers in every standard library.
class Dice {
public:
    explicit Dice(std::uint64_t seed) : bits_(seed) {}

    double between(double low, double high) {
        return low + (high - low) * static_cast<double>(bits_() >> 11) * 0x1p-53;
    }
    /// With every order of magnitude as likely.
    double scale(double low, double high) { return low * std::pow(high / low, between(0, 1)); }
    std::size_t below(std::size_t bound) { return bits_() % bound; }
    double sign() { return below(2) == 0 ? 1 : -1; }
    /// From 1 to 10. Half are 1 or 2, where Sobol points are the most even.
    std::size_t dimensions() { return 1 + below(below(8) < 3 ? 2 : 10); }

private:
    std::mt19937_64 bits_;
};

inline double above(double z) { return std::erfc(z / std::numbers::sqrt2) / 2; }

/// A standard normal that is the first coordinate, or else is spread over all.
inline double standard_sum(Point z, bool is_spread) {
    return is_spread ? std::reduce(z.begin(), z.end()) / std::sqrt(static_cast<double>(z.size()))
                     : z[0];
}

/// A step at `edge` on one axis. A slope is added to it along every axis, or else multiplies it.
inline Integral step_at(double edge, bool has_slope, Dice& dice) {
    const std::size_t dimensions = dice.dimensions();
    const std::size_t axis = dice.below(dimensions);
    const bool is_above = dice.below(2) == 0;
    const auto step = [=](Point x) { return (x[axis] > edge) == is_above ? 1.0 : 0.0; };
    if (has_slope && dice.below(2) == 0) {
        const double rate = dice.sign() * dice.scale(0.1, 3);
        const double part =
            is_above ? std::exp(rate) - std::exp(rate * edge) : std::expm1(rate * edge);
        return {[=](Point x) { return std::exp(rate * x[axis]) * step(x); }, cube(dimensions),
                part / rate};
    }
    const double slope = has_slope ? dice.sign() * dice.scale(0.1, 10) : 0;
    return {[=](Point x) { return step(x) + slope * std::reduce(x.begin(), x.end()); },
            cube(dimensions),
            (is_above ? 1 - edge : edge) + slope * static_cast<double>(dimensions) / 2};
}

template <bool HasSlope> Integral random_step(Dice& dice) {
    return step_at(dice.between(0, 1), HasSlope, dice);
}

template <bool HasSlope> Integral dyadic_step(Dice& dice) {
    const std::size_t cells = std::size_t{2} << dice.below(10);
    const double line = static_cast<double>(1 + dice.below(dice.below(2) == 0 ? 1 : cells - 1));
    const double gap = dice.sign() * dice.scale(1e-8, 5e-4);
    return step_at(line / static_cast<double>(cells) + gap, HasSlope, dice);
}

inline Integral tail_chance(Dice& dice) {
    const double limit = dice.between(1.5, 4.5);
    const bool is_spread = dice.below(2) == 0;
    return {[=](Point z) { return standard_sum(z, is_spread) > limit ? 1 : 0; },
            cube(dice.dimensions()), above(limit), true};
}

/// Cash or the asset, if a lognormal asset of mean 1 ends above the strike.
inline Integral digital(Dice& dice) {
    const double sigma = dice.between(0.1, 0.6);
    const double limit = std::log(dice.scale(0.6, 2)) / sigma + sigma / 2;
    const double power = dice.below(2) == 0 ? 0 : sigma;
    const bool is_spread = dice.below(2) == 0;
    const auto f = [=](Point z) {
        const double end = standard_sum(z, is_spread);
        return end > limit ? std::exp(power * end - power * power / 2) : 0;
    };
    return {f, cube(dice.dimensions()), above(limit - power), true};
}

/// A call that is knocked out above a barrier at its end. Or cash if a walk never falls below its
/// start, for which Sparre Andersen found the chance.
inline Integral barrier(Dice& dice) {
    const std::size_t dates = dice.dimensions();
    if (dice.below(3) == 0) {
        double chance = 1;
        for (std::size_t k = 1; k <= dates; ++k) {
            chance *= 1 - 0.5 / static_cast<double>(k);
        }
        const auto survives = [](Point z) {
            double place = 0;
            return std::ranges::all_of(z, [&](double move) { return (place += move) > 0; }) ? 1 : 0;
        };
        return {survives, cube(dates), chance, true};
    }
    const double sigma = dice.between(0.1, 0.6);
    const double strike = dice.between(0.8, 1.2);
    const double top = strike * dice.between(1.05, 2);
    const bool is_spread = dice.below(2) == 0;
    const auto paid_above = [=](double level) {
        const double limit = std::log(level) / sigma + sigma / 2;
        return above(limit - sigma) - strike * above(limit);
    };
    const auto f = [=](Point z) {
        const double asset = std::exp(sigma * standard_sum(z, is_spread) - sigma * sigma / 2);
        return asset > strike && asset < top ? asset - strike : 0;
    };
    return {f, cube(dates), paid_above(strike) - paid_above(top), true};
}

/// Normal peaks with deviations from 0.02 to 0.15, on the diagonal or anywhere.
template <std::size_t Count> Integral several_peaks(Dice& dice) {
    const std::size_t dimensions = 1 + dice.below(10);
    Centres centres =
        on_diagonal(dimensions, Count == 2 ? std::vector{0.3, 0.7} : std::vector{0.2, 0.5, 0.8});
    if (dice.below(2) == 0) {
        for (std::vector<double>& centre : centres) {
            std::ranges::generate(centre, [&] { return dice.between(0.15, 0.85); });
        }
    }
    return peaks(centres, 0.5 / std::pow(dice.scale(0.02, 0.15), 2));
}

/// A power from 0.1 to 0.9, at an end of the first axis or inside it, times a slope along the last.
inline Integral any_pole(Dice& dice) {
    const double power = dice.between(0.1, 0.9);
    const double place = dice.below(2) == 0 ? 0 : dice.between(0, 1);
    const auto f = [=](Point x) { // A point may land on the pole itself.
        const double distance = std::max(std::abs(x[0] - place), 1e-17);
        return std::pow(distance, -power) * (x.size() == 1 ? 1 : 0.5 + x.back());
    };
    return {f, cube(dice.dimensions()),
            (std::pow(place, 1 - power) + std::pow(1 - place, 1 - power)) / (1 - power)};
}

/// An exponential or a broad peak. Nothing here should warn.
inline Integral smooth(Dice& dice) {
    const std::size_t dimensions = dice.dimensions();
    const auto d = static_cast<double>(dimensions);
    if (dice.below(2) == 0) {
        return peaks(on_diagonal(dimensions, {dice.between(0.3, 0.7)}), dice.scale(1, 20) / d);
    }
    const double rate = dice.sign() * dice.scale(0.3, 2) / std::sqrt(d);
    return {[=](Point x) { return std::exp(rate * std::reduce(x.begin(), x.end())); },
            cube(dimensions), std::pow(std::expm1(rate) / rate, d)};
}

struct Family {
    const char* name;
    Integral (*make)(Dice& dice);
};

inline constexpr Family families[] = {{"steps", random_step<false>},
                                      {"steps on slopes", random_step<true>},
                                      {"dyadic steps", dyadic_step<false>},
                                      {"dyadic steps on slopes", dyadic_step<true>},
                                      {"tail chances", tail_chance},
                                      {"digital payoffs", digital},
                                      {"barrier payoffs", barrier},
                                      {"two peaks", several_peaks<2>},
                                      {"three peaks", several_peaks<3>},
                                      {"poles", any_pole},
                                      {"smooth", smooth}};

inline constexpr const char* method_names[] = {"plain", "antithetic", "vegas", "sobol"};

struct Count {
    int silently_wrong = 0; ///< Over five standard errors out, with no warning.
    int warned = 0;
    int met_while_warning = 0;
};

struct Trial {
    Family family;
    lanerng::IntegrationMethod method;
    bool has_tolerance;
    double most_samples;

    /// A budget is from 12,000 samples up to the most. A tolerance is from 0.03 down to what the
    /// method can hope to reach.
    void run(std::uint64_t seed, Count& count) const {
        Dice dice(seed);
        const Integral integral = family.make(dice);
        const double samples = has_tolerance ? most_samples : dice.scale(12000, most_samples);
        const double finest = method == lanerng::IntegrationMethod::sobol ||
                                      method == lanerng::IntegrationMethod::vegas
                                  ? 1e-6
                                  : 1e-3;
        const lanerng::Estimate found =
            integral.run(seed, {.samples = static_cast<std::uint64_t>(samples) / 2 * 2,
                                .relative_tolerance = has_tolerance ? dice.scale(finest, 3e-2) : 0,
                                .method = method});
        const bool is_out = std::abs(found.value - integral.truth) >
                            5 * found.standard_error + 1e-14 * std::abs(integral.truth);
        const bool warns = !found.warning.empty();
        count.silently_wrong += is_out && !warns ? 1 : 0;
        count.warned += warns ? 1 : 0;
        count.met_while_warning += found.tolerance_met && warns ? 1 : 0;
    }
};

} // namespace test::honesty
