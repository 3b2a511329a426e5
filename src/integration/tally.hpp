#pragma once

#include <lanerng/integration/detail/arithmetic.hpp>

#include <cmath>
#include <vector>

namespace lanerng::detail {

inline constexpr u64 most_samples = u64{1} << 61;

/// Like std::hypot, which is not the same in every library.
double root_sum_square(double a, double b, double c = 0);

/// The size of a set of deviations, and how evenly they share it.
struct Scatter {
    double size = 0; ///< The root of the sum of their squares, which cannot overflow.
    /// The sum of their fourth powers, over size^4. It is 1 / k if k equal deviations are all.
    double concentration = 0;

    /// Joins another set, and one more deviation that counts toward the size alone.
    void merge(const Scatter& other, double extra = 0);

    /// No deviation is larger than this.
    [[nodiscard]] double largest() const { return size * std::sqrt(std::sqrt(concentration)); }

    [[nodiscard]] bool is_valid() const {
        return size >= 0 && is_finite(size) && concentration >= 0 && concentration < 2;
    }
};

/// The mean and scatter of samples, merged by the formula of Chan, Golub and LeVeque. The mean is
/// kept as an offset from the first sample, so that small updates to a large mean do not stall.
struct Tally {
    u64 count = 0;
    double first = 0;
    double offset = 0;
    Scatter scatter;

    static Tally of(const BlockSum& sum) {
        return {sum.count, sum.first, sum.mean, {sum.spread, sum.concentration}};
    }

    void merge(const Tally& other);

    /// The one deviation that the gap between the two means adds, when they are merged.
    [[nodiscard]] double deviation_between(const Tally& other) const;

    [[nodiscard]] double mean() const { return first + offset; }
    [[nodiscard]] double standard_error() const;
    [[nodiscard]] bool is_valid() const { return is_finite(mean()) && scatter.is_valid(); }

    [[nodiscard]] double gap_to(const Tally& other) const {
        return (other.first - first) + other.offset - offset;
    }
    [[nodiscard]] double share_of(const Tally& other) const {
        return static_cast<double>(other.count) / static_cast<double>(count + other.count);
    }
};

/// The statistics of up to block_samples values, in the order that every back end follows.
BlockSum summarise_block(const double* values, u32 count);

/// The partial sums that make up that block's mean.
std::vector<double> partial_deviations(const double* values, u32 count);

} // namespace lanerng::detail
