// A density's integral, to about eleven digits, and to six in each tail.
#pragma once

#include "panel.hpp"

#include <lanerng/distributions/density.hpp>

namespace lanerng::detail::density {

struct Model {
    std::vector<Panel> panels; ///< In order, with no gaps.
    double audited_error;      ///< In the cdf.
};

/// Throws std::invalid_argument if the function is no density, or cannot be integrated so well.
Model model_of(const DensityFunction& pdf, double low, double high,
               const std::vector<double>& breaks, const DensityOptions& options);

} // namespace lanerng::detail::density
