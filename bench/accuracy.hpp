// The error that goes with a time: against the formula in long double, at the library's own draws.
#pragma once

#include "harness.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

namespace bench {

inline constexpr std::size_t accuracy_count = 1 << 18;

/// The exact value i, from the draws and a guess at it.
using Formula = long double (*)(const std::vector<double>& u, std::size_t i, long double guess);

template <bool Complement>
long double exponential(const std::vector<double>& u, std::size_t i, long double /*guess*/) {
    return -std::log(static_cast<long double>(Complement ? 1 - u[i] : u[i]));
}

template <bool SineFirst>
long double box_muller(const std::vector<double>& u, std::size_t i, long double /*guess*/) {
    const long double angle = 2 * std::numbers::pi_v<long double> * u[i | 1];
    return std::sqrt(2 * exponential<false>(u, i - i % 2, 0)) *
           ((i % 2 == 0) == SineFirst ? std::sin(angle) : std::cos(angle));
}

/// By Newton's method.
inline long double normal_quantile(const std::vector<double>& u, std::size_t i, long double x) {
    constexpr long double root_two = std::numbers::sqrt2_v<long double>;
    for (int step = 0; step < 3; ++step) {
        const long double excess = x < 0 ? std::erfc(-x / root_two) / 2 - u[i]
                                         : (1.0L - u[i]) - std::erfc(x / root_two) / 2;
        x -= excess * std::exp(x * x / 2) * root_two / std::numbers::inv_sqrtpi_v<long double>;
    }
    return x;
}

/// The worst error, in units of the last place of the larger of the value and 1.
template <class T>
double worst_error(const std::vector<T>& values, const std::vector<double>& u, Formula formula) {
    long double worst = 0;
    for (std::size_t i = 0; i < values.size(); ++i) {
        const long double exact = formula(u, i, values[i]);
        const int exponent = std::ilogb(std::max(std::abs(exact), 1.0L));
        const long double error =
            std::abs(values[i] - exact) / std::ldexp(std::numeric_limits<T>::epsilon(), exponent);
        worst = std::isnan(error) ? HUGE_VALL : std::max(worst, error);
    }
    return static_cast<double>(worst);
}

template <class T>
void record_error(const std::string& task, const std::string& who, double error) {
    benchmark::AddCustomContext("error " + task + "/" + type_name<T>() + "/" + who,
                                std::to_string(error));
}

} // namespace bench
