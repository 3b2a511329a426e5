// The Asian option that formulas are timed on: an arithmetic mean over a year of daily steps.
#pragma once

#include "harness.hpp"

namespace bench::asian {

inline constexpr int steps = 252;
inline constexpr double spot = 100;
inline constexpr double drift = (0.05 - 0.02) / steps;
inline constexpr double volatility = 0.0125988; ///< 0.2 a year.

/// A benchmark's value is one path.
inline const Sizes paths = {1 << 15};

} // namespace bench::asian
