// Arithmetic on Extended. It stands in for long double, which is only a double on Apple silicon and
// with Microsoft's runtime.
#pragma once

#include <lanerng/analysis/sample_test.hpp>

#include <cmath>
#include <concepts>

namespace lanerng::detail {

/// Exact, by Knuth's two-sum.
inline Extended exact_sum(double a, double b) {
    const double sum = a + b;
    const double b_part = sum - a;
    return {sum, std::isfinite(sum) ? (a - (sum - b_part)) + (b - b_part) : 0};
}

template <std::integral T> Extended to_extended(T whole) {
    const auto wide = whole + i64{0};
    return exact_sum(static_cast<double>(wide >> 32) * 0x1p32, static_cast<u32>(wide));
}

template <std::floating_point T> Extended to_extended(T x) {
    const auto high = static_cast<double>(x);
    return {high, std::isfinite(high) ? static_cast<double>(x - high) : 0};
}

/// Exact for integers of up to 100 bits.
inline Extended operator+(Extended a, double b) {
    const Extended sum = exact_sum(a.high, b);
    return exact_sum(sum.high, sum.low + a.low);
}

inline double operator-(Extended a, Extended b) { return (a.high - b.high) + (a.low - b.low); }

inline Extended floor_of(Extended x) {
    const double high = std::floor(x.high);
    return exact_sum(high, high == x.high ? std::floor(x.low) : 0);
}

/// The cdf of a Law that can tell apart integers that are the same double. Law::cdf holds one, and
/// gives it back through target().
struct ExtendedCdf {
    std::function<double(Extended)> at;
    double operator()(long double x) const { return at(to_extended(x)); }
};

} // namespace lanerng::detail
