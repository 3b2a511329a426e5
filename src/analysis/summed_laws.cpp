#include "summed_laws.hpp"

#include <boost/math/special_functions/expint.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <vector>

namespace lanerng::detail {
namespace {

using std::numbers::pi;

/// The first terms of a series are added up. The rest are smooth, and become an integral.
constexpr int listed_terms = 4096;

Cdf from_series(const Cdf& term, const Cdf& integral_beyond) {
    std::vector<double> sums = {0};
    for (int k = 1; k <= listed_terms; ++k) {
        sums.push_back(sums.back() + term(k));
    }
    const double total = sums.back() + integral_beyond(listed_terms + 0.5);
    return [=](double k) {
        return k <= listed_terms ? sums[static_cast<std::size_t>(k)] / total
                                 : 1 - integral_beyond(k + 0.5) / total;
    };
}

} // namespace

double poisson_mixture(double mean, const Cdf& term) {
    // The terms are smooth on the scale of the standard deviation, so a wide sum can skip most.
    const double stddev = std::sqrt(mean);
    const double step = std::max(1.0, std::floor(stddev / 3));
    const double first = std::max(0.0, std::floor(mean - 7 * stddev));
    const int count = mean == 0 ? 1 : static_cast<int>((14 * stddev + 10) / step) + 1;
    double sum = 0;
    double total = 0;
    for (int i = 0; i < count; ++i) {
        const double k = first + i * step;
        const double weight = mean == 0 ? 1
                              : mean > 1e9
                                  ? std::exp(-(k - mean) * (k - mean) / (2 * mean))
                                  : std::exp(k * std::log(mean) - mean - std::lgamma(k + 1));
        sum += weight * term(k);
        total += weight;
    }
    return sum / total;
}

Cdf von_mises_cdf(double mean, double kappa) {
    constexpr std::size_t cells = 1 << 15;
    const double step = std::min(pi, 15 / std::sqrt(kappa)) / cells;
    std::vector<double> sums = {0};
    for (std::size_t i = 0; i < cells; ++i) {
        const double sine = std::sin((static_cast<double>(i) + 0.5) * step / 2);
        sums.push_back(sums.back() + std::exp(-2 * kappa * sine * sine));
    }
    // The mass from the mean to an angle, counting whole turns.
    const auto wound = [=](double angle) {
        const double near = std::remainder(angle, 2 * pi);
        const double place = std::min(std::abs(near) / step, cells * (1 - 1e-15));
        const auto i = static_cast<std::size_t>(place);
        const double part = std::lerp(sums[i], sums[i + 1], place - std::floor(place));
        return std::round((angle - near) / (2 * pi)) + std::copysign(part / sums.back() / 2, near);
    };
    const double centre = std::atan2(std::sin(mean), std::cos(mean));
    return [=](double x) { return wound(std::clamp(x, -pi, pi) - centre) - wound(-pi - centre); };
}

Cdf zipf_cdf(double a) {
    return from_series([a](double k) { return std::pow(k, -a); },
                       [a](double x) {
                           return std::pow(x, 1 - a) *
                                  std::expm1((a - 1) * std::log(std::min(x * 0x1p-63, 1.0))) /
                                  (1 - a);
                       });
}

Cdf log_series_cdf(double p) {
    return from_series([p](double k) { return std::pow(p, k - 1) / k; },
                       [p](double x) {
                           const double exponent = x * std::log(p);
                           return exponent < -600 ? 0 : -boost::math::expint(exponent) / p;
                       });
}

Cdf hypergeometric_cdf(const Hypergeometric& d, double mean, double variance) {
    const double stddev = std::sqrt(variance);
    if (variance > 1e10) {
        return [=](double k) {
            return std::erfc((mean - k - 0.5) / stddev / std::numbers::sqrt2) / 2;
        };
    }
    const auto good = static_cast<double>(d.good);
    const auto sample = static_cast<double>(d.sample);
    const auto spare = static_cast<double>(d.bad - d.sample);
    const double first = std::max({0.0, -spare, std::floor(mean - 10 * stddev - 30)});
    const double last = std::min({good, sample, std::ceil(mean + 10 * stddev + 30)});
    // The chances are found outwards from the mean, where they are largest, so none overflows.
    std::vector<double> sums(static_cast<std::size_t>(last - first) + 1, 1);
    const auto ratio_after = [&](std::size_t i) {
        const double k = first + static_cast<double>(i);
        return (good - k) * (sample - k) / ((k + 1) * (spare + k + 1));
    };
    const auto middle = static_cast<std::size_t>(std::clamp(mean, first, last) - first);
    for (std::size_t i = middle; i + 1 < sums.size(); ++i) {
        sums[i + 1] = sums[i] * ratio_after(i);
    }
    for (std::size_t i = middle; i-- > 0;) {
        sums[i] = sums[i + 1] / ratio_after(i);
    }
    std::partial_sum(sums.begin(), sums.end(), sums.begin());
    return [=](double k) {
        return k < first ? 0
                         : sums[static_cast<std::size_t>(std::min(k, last) - first)] / sums.back();
    };
}

} // namespace lanerng::detail
