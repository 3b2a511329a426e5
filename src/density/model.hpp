// A density's integral, to about eleven digits, and to six in each tail.
#pragma once

#include "panel.hpp"

#include <lanerng/distributions/density.hpp>

namespace lanerng::detail::density {

/// Panels in order, with no gaps. Throws std::invalid_argument if the function is no density, or
/// cannot be integrated so well.
std::vector<Panel> model_of(const DensityFunction& pdf, double low, double high,
                            const std::vector<double>& breaks);

} // namespace lanerng::detail::density
