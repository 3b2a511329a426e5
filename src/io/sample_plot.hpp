#pragma once

#include <lanerng/analysis/sample_test.hpp>

namespace lanerng::io {

/// An SVG of a histogram under the expected counts, and of a Q-Q plot.
std::string plot_sample(const std::string& heading, std::vector<double> values,
                        const analysis::Law& law);

} // namespace lanerng::io
