#pragma once

#include <lanerng/math/of_uniform.hpp>

namespace lanerng::detail {

/// The normal quantile of u, over u - 1/2, from log_t = ln(u (1 - u)), down to -36.8.
///
/// The change of variable is that of Giles, "Approximating the erfinv function" (2011): one
/// polynomial then serves all but 1 value in 1,000, so most vectors skip the tail.
template <class V> LANERNG_INLINE V quantile_slope(V log_t) {
    using T = typename V::Value;
    V slope = quantile_centre_series(log_t + T{4.5});
    const auto in_tail = log_t < T{-7.625};
    if (any(in_tail)) {
        slope = select(in_tail, quantile_tail_series(sqrt(-log_t) - T{4.25}), slope);
    }
    return slope;
}

/// normal_quantile in two steps, for kernels that give each step a loop of its own.
template <class T, class V> LANERNG_INLINE As<T, V> quantile_log(V u) {
    return log<T>(times_complement(u));
}
template <class V, class X> LANERNG_INLINE X quantile_from_log(V u, X log_t) {
    const X slope = quantile_slope(log_t);
    return centred<typename X::Value>(u) * slope;
}

/// The standard normal quantile, for u and 1 - u both at least 2^-53.
template <class T, class V> LANERNG_INLINE As<T, V> normal_quantile(V u) {
    return quantile_from_log(u, quantile_log<T>(u));
}

} // namespace lanerng::detail
