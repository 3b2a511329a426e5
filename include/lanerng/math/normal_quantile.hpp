#pragma once

#include <lanerng/math/log.hpp>

namespace lanerng::detail {

/// The standard normal quantile, for u and 1 - u both at least 2^-53.
///
/// The change of variable is that of Giles, "Approximating the erfinv function" (2011): one
/// polynomial then serves all but 1 value in 1,000, so most vectors skip the tail.
template <class T, LanesOf<double> V> LANERNG_INLINE As<T, V> normal_quantile(V u) {
    const auto log_t = log<T>(fma(-u, u, u));
    auto slope = quantile_centre_series(log_t + T{4.5});
    const auto in_tail = log_t < T{-7.625};
    if (any(in_tail)) {
        slope = select(in_tail, quantile_tail_series(sqrt(-log_t) - T{4.25}), slope);
    }
    return to_real<T>(u - 0.5) * slope;
}

} // namespace lanerng::detail
