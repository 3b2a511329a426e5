// A geometric Asian call on 64 dates, whose price is known exactly. Sobol points and a Brownian
// bridge give some fifty times less error than random points, for the same work.
#include <lanerng/lanerng.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <iostream>

namespace {

constexpr double spot = 100;
constexpr double strike = 100;
constexpr double rate = 0.05;
constexpr double volatility = 0.2;
constexpr std::size_t dates = 64; // In one year.
constexpr double exact = 5.620434431825;

std::vector<double> times() {
    std::vector<double> list(dates);
    for (std::size_t i = 0; i < dates; ++i) {
        list[i] = static_cast<double>(i + 1) / dates;
    }
    return list;
}

double discounted_payoff(std::span<const double> normals) {
    static const std::vector<double> t = times();
    static const lanerng::BrownianBridge bridge(t);
    std::array<double, dates> path{};
    bridge.transform(normals, path);
    double sum = 0;
    for (std::size_t i = 0; i < dates; ++i) {
        sum += (rate - volatility * volatility / 2) * t[i] + volatility * path[i];
    }
    return std::exp(-rate) * std::max(spot * std::exp(sum / dates) - strike, 0.0);
}

/// The mean payoff over 2^14 points from a Generator, or from Sobol.
template <class Source> double price_from(Source source) {
    constexpr std::size_t points = 1 << 14;
    std::vector<double> normals(points * dates);
    source.fill(normals, lanerng::Normal{});
    double sum = 0;
    for (std::size_t i = 0; i < points; ++i) {
        sum += discounted_payoff(std::span(normals).subspan(i * dates, dates));
    }
    return sum / points;
}

} // namespace

int main() try {
    constexpr int seeds = 40;
    double random_squares = 0;
    double sobol_squares = 0;
    for (int seed = 0; seed < seeds; ++seed) {
        const lanerng::Generator random{seed};
        random_squares += std::pow(price_from(random) - exact, 2);
        sobol_squares += std::pow(price_from(lanerng::Sobol(dates, seed)) - exact, 2);
    }
    const double sobol_error = std::sqrt(sobol_squares / seeds);
    std::cout << "RMS error at 2^14 points: " << std::sqrt(random_squares / seeds)
              << " for random ones, " << sobol_error << " for Sobol's\n";

    // One set of points has no error bar. This takes 32 scrambles, and finds one from their spread.
    lanerng::Generator rng{42};
    const lanerng::Estimate price = lanerng::expectation(
        rng, discounted_payoff, std::vector<lanerng::Variate>(dates, lanerng::Normal{}),
        {.absolute_tolerance = 1e-3, .method = lanerng::IntegrationMethod::sobol});
    std::cout << "price " << price.value << " +- " << price.standard_error << " from "
              << price.samples << " paths; exactly " << exact << '\n';
    return sobol_error < 1.6e-3 && std::abs(price.value - exact) < 4 * price.standard_error ? 0 : 1;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
