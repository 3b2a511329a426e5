// An Asian option, as a kernel that is written by hand on cuRAND.
#pragma once

namespace bench {

inline constexpr int asian_steps = 252;
inline constexpr double asian_drift = 0.03 / asian_steps;
inline constexpr double asian_volatility = 0.0126;

/// Queues the payoffs of so many paths on the default stream.
void asian_by_hand(double* payoffs, unsigned count);

} // namespace bench
