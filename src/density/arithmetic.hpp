// What the set-up of a table computes with. All of it gives the same bits everywhere.
#pragma once

#include "distributions/names.hpp"

#include <lanerng/math/exp.hpp>

#include <cmath>
#include <limits>
#include <stdexcept>

namespace lanerng::detail::density {

using Real = Scalar<double, struct DensityTag>;

inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// For any x, as the C library's functions are.
inline double ln(double x) {
    if (!(x > 0 && x < infinity)) {
        return x == 0 ? -infinity : x > 0 ? x : std::numeric_limits<double>::quiet_NaN();
    }
    return x < smallest_normal<double> ? log<double>(Real(x * 0x1p64)).value - 64 * ln2
                                       : log<double>(Real(x)).value;
}
inline double e_to(double x) {
    return x < -746 ? 0 : x <= largest_exponent<double> ? exp(Real(x)).value : x * infinity;
}

/// ln(1 + x), for an x above -1.
inline double ln_one_plus(double x) {
    const double sum = 1 + x;
    return sum == 1 || x == infinity ? x : ln(sum) * (x / (sum - 1));
}

/// floor(log2 |x|), for an x that is not 0.
inline int binade_of(double x) {
    const int field = static_cast<int>(bit_cast<u64>(x) >> 52 & 0x7ff);
    return field == 0 ? std::ilogb(x) : field - 1023;
}

/// The distance from x to the next double further from 0.
inline double spacing_at(double x) {
    return larger(bit_cast<double>(bit_cast<u64>(x) & exponent_field) * 0x1p-52, 0x1p-1074);
}

/// A sum that carries what each addition loses.
class Sum {
public:
    void add(double term) {
        const double next = sum_ + term;
        lost_ += std::abs(sum_) < std::abs(term) ? (term - next) + sum_ : (sum_ - next) + term;
        sum_ = next;
    }
    [[nodiscard]] double value() const { return sum_ + lost_; }

private:
    double sum_ = 0;
    double lost_ = 0;
};

[[noreturn]] inline void refuse_density(const std::string& cause) {
    throw std::invalid_argument("density: " + cause);
}

} // namespace lanerng::detail::density
