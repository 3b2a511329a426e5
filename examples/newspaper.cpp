// The newspaper seller: each day buy 90% of yesterday's demand at 40, sell at 50, return at 20.
#include <lanerng/lanerng.hpp>

#include <algorithm>
#include <cmath>
#include <iostream>
#include <numeric>

namespace {

std::vector<double> daily_profits(const std::vector<double>& demands) {
    std::vector<double> profits;
    double yesterday = 70;
    for (const double demand : demands) {
        const double bought = std::round(0.9 * yesterday);
        yesterday = std::round(demand);
        const double sold = std::min(bought, yesterday);
        profits.push_back(50 * sold + 20 * (bought - sold) - 40 * bought);
    }
    return profits;
}

} // namespace

int main() try {
    // Past demand, and how many days in a hundred reached each level.
    const lanerng::Empirical demand({10, 30, 70, 100, 130}, {10, 25, 45, 15, 5},
                                    lanerng::Interpolation::linear);
    lanerng::Generator rng{42};
    std::vector<double> demands(1'000'000);
    rng.fill(demands, demand);

    const std::vector<double> profits = daily_profits(demands);
    const double mean = std::reduce(profits.begin(), profits.end()) / 1e6;
    std::cout << "mean daily profit " << mean << '\n';

    // Six days worked by hand, and the mean that summing over all pairs of days gives.
    const std::vector<double> by_hand = {-600, 200, 470, 180, 430, -450};
    return daily_profits({22, 52, 70, 48, 90, 39}) == by_hand && std::abs(mean - 21.5) < 3 ? 0 : 1;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
