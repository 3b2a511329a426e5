// The normal distribution's upper tail Q, in logarithms, so that it never underflows.
#pragma once

#include <lanerng/math/normal_quantile.hpp>

namespace lanerng::detail {

inline constexpr double ln_root_two_pi = 0x1.d67f1c864beb5p-1;

/// Q(z) over the density at z, for z >= 0.
template <LanesOf<double> V> LANERNG_INLINE V mills_ratio(V z) {
    const V t = 4.0 / (z + 4.0);
    return t * mills_series(t - 0.5);
}

template <LanesOf<double> V> LANERNG_INLINE V log_upper_tail(V z, V mills) {
    return fma(z * -0.5, z, log<double>(mills) - ln_root_two_pi);
}

/// The z at which ln Q is `log_tail`, which must be below -36: an asymptotic guess, and then two
/// steps of Newton's method.
template <LanesOf<double> V> LANERNG_INLINE V far_normal_quantile(V log_tail) {
    const V k = (log_tail + ln_root_two_pi) * -2.0;
    const V log_k = log<double>(k);
    V z = sqrt(k - log_k + (log_k - 2.0) / k);
    for (int step = 0; step < 2; ++step) {
        const V mills = mills_ratio(z);
        z = fma(log_upper_tail(z, mills) - log_tail, mills, z);
    }
    return z;
}

} // namespace lanerng::detail
