#pragma once

#include <lanerng/detail/base/config.hpp>

#include <span>

namespace lanerng::detail {

/// Writes the cells that multinomial_counts() reads, `stride` apart, and returns the table's
/// `rarest`. Throws std::invalid_argument for the trials or weights that Multinomial refuses.
double write_multinomial_cells(double trials, std::span<const double> weights, double* cells,
                               std::size_t stride);

} // namespace lanerng::detail
