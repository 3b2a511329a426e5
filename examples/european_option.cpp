// A European call, priced over paths of twelve monthly steps, beside the Black-Scholes formula.
#include <lanerng/lanerng.hpp>

#include <algorithm>
#include <cmath>
#include <iostream>

namespace {

constexpr double spot = 100;
constexpr double strike = 105;
constexpr double rate = 0.05;
constexpr double volatility = 0.2;
constexpr int steps = 12; // In one year.

double black_scholes() {
    const auto cdf = [](double x) { return std::erfc(-x / std::sqrt(2)) / 2; };
    const double d1 = (std::log(spot / strike) + rate) / volatility + volatility / 2;
    return spot * cdf(d1) - strike * std::exp(-rate) * cdf(d1 - volatility);
}

/// The batch form: one span of log returns for each step, so these loops vectorise.
void payoffs(lanerng::Batch returns, std::span<double> values) {
    std::ranges::fill(values, 0.0);
    for (const std::span<const double> step : returns) {
        std::ranges::transform(values, step, values.begin(), std::plus());
    }
    for (double& value : values) {
        value = std::exp(-rate) * std::max(spot * std::exp(value) - strike, 0.0);
    }
}

} // namespace

int main() try {
    lanerng::Generator rng{42};
    const lanerng::Normal step{.mean = (rate - volatility * volatility / 2) / steps,
                               .stddev = volatility / std::sqrt(steps)};
    const lanerng::Estimate price = lanerng::expectation(
        rng, payoffs, std::vector<lanerng::Variate>(steps, step),
        {.samples = 2'000'000, .method = lanerng::IntegrationMethod::antithetic});

    std::cout << "simulated " << price.value << " +- " << price.standard_error << "; Black-Scholes "
              << black_scholes() << '\n';
    return std::abs(price.value - black_scholes()) < 4 * price.standard_error ? 0 : 1;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
