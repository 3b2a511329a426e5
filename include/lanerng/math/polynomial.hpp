#pragma once

#include <lanerng/math/lanes.hpp>

namespace lanerng::detail {

/// c0 + c2 z + c4 z^2 + ..., from a list that holds the odd coefficients too.
template <class V, class T> LANERNG_INLINE V even_terms(V /*z*/, T c0) { return c0; }
template <class V, class T> LANERNG_INLINE V even_terms(V /*z*/, T c0, T /*c1*/) { return c0; }
template <class V, class T, class... Rest>
LANERNG_INLINE V even_terms(V z, T c0, T /*c1*/, T c2, Rest... rest) {
    return fma(even_terms(z, c2, rest...), z, V(c0));
}

/// c0 + c1 x + c2 x^2 + ... The order of operations is part of the output bits.
///
/// A long polynomial runs its even and odd terms as two chains, which halves the latency. The
/// constant term is always added last, where it hides the other terms' rounding.
template <class V, class T, class... Rest>
LANERNG_INLINE V polynomial(V x, T c0, T c1, Rest... rest) {
    if constexpr (sizeof...(rest) == 0) {
        return fma(V(c1), x, V(c0));
    } else if constexpr (sizeof...(rest) < 6) {
        return fma(polynomial(x, c1, rest...), x, V(c0));
    } else {
        const V z = x * x;
        return fma(fma(even_terms(z, rest...), x, even_terms(z, c1, rest...)), x, V(c0));
    }
}

} // namespace lanerng::detail
