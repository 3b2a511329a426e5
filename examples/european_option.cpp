// A European call, priced over paths of twelve monthly steps, beside the Black-Scholes formula.
// Both numbers have the same bits on every machine.
#include <lanerng/lanerng.hpp>

#include <cmath>
#include <iostream>

namespace {

using lanerng::Real;

constexpr int steps = 12; // In one year.

/// Arithmetic on Reals is the library's, so the compiler's flags cannot change it.
struct Market {
    Real spot = 100;
    Real strike = 105;
    Real rate = 0.05;
    Real volatility = 0.2;

    [[nodiscard]] Real black_scholes() const {
        const Real d1 = (log(spot / strike) + rate) / volatility + volatility / 2;
        return spot * normal_cdf(d1) - strike * exp(-rate) * normal_cdf(d1 - volatility);
    }

    Real operator()(lanerng::Draws& rng) const {
        const Real drift = (rate - volatility * volatility / 2) / steps;
        Real s = spot;
        for (int t = 0; t < steps; ++t) {
            s *= exp(rng.draw<lanerng::Normal>(drift, volatility / lanerng::sqrt(steps)));
        }
        return exp(-rate) * max(s - strike, 0);
    }
};

} // namespace

int main() try {
    const Market market;
    lanerng::Generator rng{42};
    const lanerng::Estimate price = lanerng::expectation(
        rng, lanerng::Formula(market),
        {.samples = 2'000'000, .method = lanerng::IntegrationMethod::antithetic});

    const double exact = market.black_scholes().value();
    std::cout << "simulated " << price.value << " +- " << price.standard_error << "; Black-Scholes "
              << exact << '\n';
    return std::abs(price.value - exact) < 4 * price.standard_error ? 0 : 1;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
