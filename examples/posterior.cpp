// The posterior mean and variance of a coin's chance of heads, after 7 heads in 20 tosses, on a
// flat prior. Each is a ratio of two integrals. They are taken on the same points, so much of their
// error cancels.
#include <lanerng/lanerng.hpp>

#include <array>
#include <cmath>
#include <iostream>

namespace {

double likelihood(double p) { return std::pow(p, 7) * std::pow(1 - p, 13); }

/// The posterior mean of g(p).
template <class G> lanerng::Estimate posterior_mean(lanerng::Generator<>& rng, G g) {
    const auto both = [&](std::span<const double> x) {
        const double weight = likelihood(x[0]);
        return std::array{weight, weight * g(x[0])};
    };
    return lanerng::integrate(rng, both, lanerng::Box{{0}, {1}}).ratio(1, 0);
}

bool report(const char* what, const lanerng::Estimate& found, double exact) {
    std::cout << what << ' ' << found.value << " +- " << found.standard_error << "; exactly "
              << exact << '\n';
    return std::abs(found.value - exact) < 4 * found.standard_error;
}

} // namespace

int main() try {
    lanerng::Generator rng{42};
    const auto mean = posterior_mean(rng, [](double p) { return p; });
    const auto variance =
        posterior_mean(rng, [&](double p) { return std::pow(p - mean.value, 2); });

    // The posterior is Beta(8, 14).
    const bool is_mean_right = report("mean", mean, 8.0 / 22);
    return report("variance", variance, 8.0 * 14 / (22 * 22 * 23)) && is_mean_right ? 0 : 1;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
