// Photon energies from a tabulated spectrum: an X-ray tube's continuum, with one emission line.
#include <lanerng/lanerng.hpp>

#include <algorithm>
#include <cmath>
#include <iostream>
#include <numeric>

int main() try {
    const std::vector<double> kev{10, 20, 30, 45, 58.5, 59.3, 60.1, 80, 100};
    const std::vector<double> intensity{0, 4, 9, 8, 6, 40, 5.8, 2.5, 0};
    const auto spectrum = lanerng::Density::from_points(kev, intensity);

    lanerng::Generator rng{42};
    std::vector<double> photons(1'000'000);
    rng.fill(photons, spectrum);

    // The share of the photons between two points must be the area under the line that joins them.
    std::vector<double> areas(kev.size() - 1);
    for (std::size_t i = 0; i < areas.size(); ++i) {
        areas[i] = (kev[i + 1] - kev[i]) * (intensity[i] + intensity[i + 1]) / 2;
    }
    const double photons_in_unit =
        static_cast<double>(photons.size()) / std::reduce(areas.begin(), areas.end());
    bool agrees = true;
    for (std::size_t i = 0; i < areas.size(); ++i) {
        const auto found =
            std::ranges::count_if(photons, [&](double e) { return e >= kev[i] && e < kev[i + 1]; });
        const double due = areas[i] * photons_in_unit;
        std::cout << kev[i] << " to " << kev[i + 1] << " keV: " << found << " photons, of " << due
                  << " due\n";
        agrees = agrees && std::abs(static_cast<double>(found) - due) < 4 * std::sqrt(due);
    }
    std::cout << "median " << spectrum.quantile(0.5) << " keV\n";
    return agrees ? 0 : 1;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
