#include "tally.hpp"

#include <algorithm>
#include <cmath>

namespace lanerng::detail {
namespace {

using R = Scalar<double, struct Tag>;

template <class Term> R reduce(const double* values, u32 count, Term term) {
    double partial[partial_sums] = {};
    const double* const end = values + count;
    for (; end - values >= partial_sums; values += partial_sums) {
        for (u32 lane = 0; lane < partial_sums; ++lane) {
            partial[lane] += term(values[lane]).value;
        }
    }
    for (u32 lane = 0; values + lane != end; ++lane) {
        partial[lane] += term(values[lane]).value;
    }
    return total<R>(partial);
}

} // namespace

double root_sum_square(double a, double b, double c) {
    const double most = std::max({a, b, c});
    if (most == 0) {
        return 0;
    }
    const auto square = [most](double x) { return (x / most) * (x / most); };
    return most * std::sqrt(square(a) + square(b) + square(c));
}

BlockSum summarise_block(const double* values, u32 count) {
    const R first = values[0];
    const R mean = reduce(values, count, [=](R y) { return deviation(y, first); }) / count;
    const auto squares = [&](R scale) {
        return reduce(values, count, [=](R y) { return scaled_square(y, first, mean, scale); });
    };
    const R plain = squares(1.0);
    const double scale = scale_for(plain.value);
    const R spread = sqrt(scale == 1 ? plain : squares(scale)) / scale;
    const R inverse = inverse_spread(spread);
    const R concentration =
        reduce(values, count, [=](R y) { return scaled_fourth(y, first, mean, inverse); });
    return {first.value, mean.value, spread.value, concentration.value, count};
}

void Scatter::merge(const Scatter& other, double extra) {
    const double whole = root_sum_square(size, other.size, extra);
    const auto part = [whole](const Scatter& each) {
        const double share = whole == 0 ? 0 : (each.size / whole) * (each.size / whole);
        return each.concentration * (share * share);
    };
    *this = {whole, part(*this) + part(other)};
}

void Tally::merge(const Tally& other) {
    if (count == 0 || other.count == 0) {
        *this = count == 0 ? other : *this;
        return;
    }
    const double gap = (other.first - first) + other.offset - offset;
    const double share =
        static_cast<double>(other.count) / static_cast<double>(count + other.count);
    scatter.merge(other.scatter, std::abs(gap) * std::sqrt(static_cast<double>(count) * share));
    offset += gap * share;
    count += other.count;
}

double Tally::standard_error() const {
    const auto n = static_cast<double>(count);
    return count < 2 ? 0 : scatter.size / std::sqrt(n * (n - 1));
}

} // namespace lanerng::detail
