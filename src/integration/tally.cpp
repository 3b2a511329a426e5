#include "tally.hpp"

#include <algorithm>
#include <cmath>

namespace lanerng::detail {
namespace {

using R = Scalar<double, struct Tag>;

template <class Term>
void add_partials(const double* values, u32 count, Term term, double* __restrict partial) {
    const double* const end = values + count;
    for (; end - values >= partial_sums; values += partial_sums) {
        for (u32 lane = 0; lane < partial_sums; ++lane) {
            partial[lane] += term(values[lane]).value;
        }
    }
    for (u32 lane = 0; values + lane != end; ++lane) {
        partial[lane] += term(values[lane]).value;
    }
}

template <class Term> R reduce(const double* values, u32 count, Term term) {
    double partial[partial_sums] = {};
    add_partials(values, count, term, partial);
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

std::vector<double> partial_deviations(const double* values, u32 count) {
    std::vector<double> partial(partial_sums);
    add_partials(
        values, count, [first = R(values[0])](R y) { return deviation(y, first); }, partial.data());
    return partial;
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
    scatter.merge(other.scatter, std::abs(deviation_between(other)));
    offset += gap_to(other) * share_of(other);
    count += other.count;
}

double Tally::deviation_between(const Tally& other) const {
    return count == 0 ? 0 : gap_to(other) * std::sqrt(static_cast<double>(count) * share_of(other));
}

double Tally::standard_error() const {
    const auto n = static_cast<double>(count);
    return count < 2 ? 0 : scatter.size / std::sqrt(n * (n - 1));
}

} // namespace lanerng::detail
