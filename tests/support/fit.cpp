#include "fit.hpp"

#include <algorithm>
#include <cmath>

namespace test {

double p_value(std::vector<double> pilot, const std::vector<double>& sample, const Cdf& cdf) {
    std::ranges::sort(pilot);
    std::vector<double> edges = {pilot[2], pilot[20], pilot[pilot.size() - 21],
                                 pilot[pilot.size() - 3]};
    for (std::size_t i = 1; i < 60; ++i) {
        edges.push_back(pilot[i * pilot.size() / 60]);
    }
    std::ranges::sort(edges);
    // So near the ends of [0, 1], rounding moves a visible share of a tiny shape's values.
    std::erase_if(edges, [](double x) { return (x > 0 && x < 1e-30) || (x < 1 && x > 1 - 1e-5); });
    std::vector<double> seen(edges.size() + 1);
    for (const double x : sample) {
        ++seen[static_cast<std::size_t>(std::ranges::lower_bound(edges, x) - edges.begin())];
    }
    double statistic = 0;
    double bins = 0;
    double before = 0;
    double pending = 0;
    for (std::size_t i = 0; i < seen.size(); ++i) {
        const double upto = i < edges.size() ? cdf(edges[i]) * fit_count : fit_count;
        pending += seen[i];
        if (i == edges.size() || (upto - before >= 10 && fit_count - upto >= 10)) {
            statistic += std::pow(pending - (upto - before), 2) / (upto - before);
            before = upto;
            pending = 0;
            ++bins;
        }
    }
    return bm::cdf(complement(bm::chi_squared(bins - 1), statistic));
}

} // namespace test
