#include "histogram.hpp"

#include "integration/known_count.hpp"

#include <lanerng/distributions/detail/spec.hpp>

#include <algorithm>
#include <functional>

namespace lanerng::detail::vegas {

/// A term with less than this share of the squares is no outlier.
constexpr double least_share = 0.002;

Histogram::Histogram(std::size_t dimensions, std::size_t bins, bool is_settled)
    : cells(dimensions * bins), dimensions_(dimensions), bins_(bins),
      most_clipped_(std::min(is_settled ? 16 : 32 * (dimensions + 2), (1 << 16) / dimensions)) {}

void Histogram::add(std::span<const double> terms, const double* weights, const Bin* bins) {
    using Pair [[gnu::vector_size(16), gnu::aligned(8), gnu::may_alias]] = double;
    const double limit = sums.limit;
    const double scale = 1 / std::max(limit, smallest_normal<double>);
    double total = 0;
    double squares = 0;
    with_known_count(dimensions_, [&](auto dimensions) {
        auto* const pairs = reinterpret_cast<Pair*>(cells.data());
        const std::size_t row = bins_;
        for (std::size_t i = 0; i < terms.size(); ++i) {
            const Bin* const own = bins + i * dimensions;
            double term = terms[i];
            if (term > limit) [[unlikely]] {
                held_terms.push_back(std::exchange(term, 0));
                held_bins.insert(held_bins.end(), own, own + dimensions);
            }
            const Pair pair = {term, weights[i]};
            for (std::size_t j = 0; j < dimensions; ++j) {
                pairs[j * row + own[j]] += pair;
            }
            total += term;
            squares += (term * scale) * (term * scale);
        }
    });
    sums.total += total;
    sums.squares += squares;
    if (held_terms.size() > 4 * most_clipped_) {
        hold_at_most(most_clipped_);
    }
}

void Histogram::hold_at_most(std::size_t count) {
    if (held_terms.size() <= count) {
        return;
    }
    std::vector<double> sorted = held_terms;
    const auto last = sorted.begin() + static_cast<std::ptrdiff_t>(count);
    std::ranges::nth_element(sorted, last, std::greater());
    const double limit = *last;
    sums.squares *= (sums.limit / limit) * (sums.limit / limit);
    sums.limit = limit;
    std::size_t kept = 0;
    for (std::size_t i = 0; i < held_terms.size(); ++i) {
        const double term = held_terms[i];
        const u64* const own = &held_bins[i * dimensions_];
        if (term > limit) {
            std::copy_n(own, kept == i ? 0 : dimensions_, &held_bins[kept * dimensions_]);
            held_terms[kept++] = term;
            continue;
        }
        for (std::size_t j = 0; j < dimensions_; ++j) {
            cells[j * bins_ + own[j]].terms += term;
        }
        sums.total += term;
        sums.squares += (term / limit) * (term / limit);
    }
    held_terms.resize(kept);
    held_bins.resize(kept * dimensions_);
}

Histogram::Profiles Histogram::profiles() const {
    Histogram last = *this;
    // If hardly any sample has met the integrand, the larger half are clipped.
    last.hold_at_most(sums.limit > 0 ? most_clipped_
                                     : std::min(most_clipped_, held_terms.size() / 2));
    const double limit = last.sums.limit;
    Profiles result;
    if (limit == 0) {
        return result;
    }
    double largest_term = limit;
    for (const double term : last.held_terms) {
        largest_term = std::max(largest_term, term);
    }
    const auto square = [&](double term) { return (term / largest_term) * (term / largest_term); };
    double squares = last.sums.squares * square(limit);
    for (const double term : last.held_terms) {
        squares += square(term);
    }
    for (std::size_t i = 0; i < last.held_terms.size(); ++i) {
        const u64* const own = &last.held_bins[i * dimensions_];
        for (std::size_t j = 0; j < dimensions_; ++j) {
            last.cells[j * bins_ + own[j]].terms += limit;
        }
        const double share = (square(last.held_terms[i]) - square(limit)) / squares;
        if (share > least_share) {
            result.outliers.push_back({share, {own, own + dimensions_}});
        }
    }
    for (const Cell& cell : last.cells) {
        result.terms.push_back(cell.terms);
        result.weights.push_back(cell.weights);
    }
    const auto held = static_cast<double>(last.held_terms.size());
    const double total = last.sums.total / limit + held;
    result.points = total * total / (last.sums.squares + held);
    return result;
}

bool Histogram::is_valid() const {
    const auto is_size = [](double x) { return x >= 0 && is_finite(x); };
    return cells.size() == dimensions_ * bins_ && is_size(sums.limit) && is_size(sums.total) &&
           is_size(sums.squares) && held_bins.size() == held_terms.size() * dimensions_ &&
           std::ranges::all_of(held_bins, [&](u64 bin) { return bin < bins_; }) &&
           std::ranges::all_of(held_terms,
                               [&](double x) { return is_size(x) && x > sums.limit; }) &&
           std::ranges::all_of(cells, [&](const Cell& cell) {
               return is_size(cell.terms) && is_size(cell.weights);
           });
}

} // namespace lanerng::detail::vegas
