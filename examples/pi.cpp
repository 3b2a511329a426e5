// The area of the unit disc, to a tolerance.
#include <lanerng/lanerng.hpp>

#include <cmath>
#include <iostream>
#include <numbers>

int main() try {
    lanerng::Generator rng{42};
    const auto in_disc = [](std::span<const double> x) { return x[0] * x[0] + x[1] * x[1] < 1; };
    const lanerng::Estimate area =
        lanerng::integrate(rng, in_disc, lanerng::Box{.lower = {-1, -1}, .upper = {1, 1}},
                           {.absolute_tolerance = 5e-4, .threads = 0});

    std::cout << "pi = " << area.value << " +- " << area.standard_error << " from " << area.samples
              << " points\n";
    return std::abs(area.value - std::numbers::pi) < 4 * area.standard_error ? 0 : 1;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
