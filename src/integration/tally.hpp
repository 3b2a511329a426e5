#pragma once

#include <lanerng/detail/integration_math.hpp>

namespace lanerng::detail {

/// The mean and spread of samples, merged by the formula of Chan, Golub and LeVeque. The mean is
/// kept as an offset from the first sample, so that small updates to a large mean do not stall.
struct Tally {
    u64 count = 0;
    double first = 0;
    double offset = 0;
    double spread = 0; ///< The root of the sum of squared deviations, which cannot overflow.

    void merge(const Tally& other);

    [[nodiscard]] double mean() const { return first + offset; }
    [[nodiscard]] double standard_error() const;
};

/// The statistics of up to block_samples values, in the order that every back end follows.
BlockSum summarise_block(const double* values, u32 count);

} // namespace lanerng::detail
