// A geometric Asian call on 64 dates, whose price is known exactly. Sobol points and a Brownian
// bridge give far less error than random points, for as many paths.
#include <lanerng/lanerng.hpp>

#include <array>
#include <cmath>
#include <iostream>

namespace {

using lanerng::Real;

constexpr std::size_t dates = 64; // In one year.
constexpr double exact = 5.620434431825;

Real discounted_payoff(lanerng::Draws& rng) {
    const Real spot = 100;
    const Real strike = 100;
    const Real rate = 0.05;
    const Real volatility = 0.2;

    std::vector<double> times(dates);
    std::array<Real, dates> normals;
    for (std::size_t i = 0; i < dates; ++i) {
        times[i] = static_cast<double>(i + 1) / dates;
        normals[i] = rng.draw(lanerng::Normal{});
    }
    std::array<Real, dates> path;
    lanerng::BrownianBridge(times).transform(normals, path);
    Real sum = 0;
    for (std::size_t i = 0; i < dates; ++i) {
        sum += (rate - volatility * volatility / 2) * times[i] + volatility * path[i];
    }
    return exp(-rate) * max(spot * exp(sum / dates) - strike, 0);
}

lanerng::Estimate price_by(const char* name, lanerng::IntegrationMethod method) {
    lanerng::Generator rng{42};
    lanerng::Estimate price =
        lanerng::expectation(rng, lanerng::Formula(discounted_payoff),
                             {.samples = 1 << 19, .method = method, .threads = 0});
    std::cout << name << ": " << price.value << " +- " << price.standard_error << '\n';
    return price;
}

} // namespace

int main() try {
    const lanerng::Estimate plain = price_by("random points", lanerng::IntegrationMethod::plain);
    const lanerng::Estimate sobol = price_by("Sobol points", lanerng::IntegrationMethod::sobol);
    std::cout << "exactly: " << exact << '\n';
    return std::abs(plain.value - exact) < 4 * plain.standard_error &&
                   std::abs(sobol.value - exact) < 4 * sobol.standard_error &&
                   sobol.standard_error < plain.standard_error / 10
               ? 0
               : 1;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
