#pragma once

#include <lanerng/distributions/detail/families.hpp>

namespace lanerng {

/// The law of maxima: location - scale ln(-ln u). Takes one draw.
struct Gumbel {
    double location = 0;
    double scale = 1;
};

namespace detail {

template <class T> struct GumbelSampler : SteppedSampler<T, 2>, Affine<T> {
    template <unsigned I, class V>
    [[nodiscard]] LANERNG_INLINE As<T, V> step(const V* u, const As<T, V>* x) const {
        if constexpr (I == 0) {
            return log<T>(*u);
        } else {
            return this->scale(-log<T>(-x[I - 1]));
        }
    }
};

template <> struct Spec<Gumbel> : LocationScaleSpec<Gumbel, GumbelSampler> {
    static constexpr const char* name = "gumbel";
    static constexpr const char* summary = "Extreme values (maxima)";
    static constexpr const char* location_is = "Mode";
    static constexpr double reach = largest_log;
};

} // namespace detail
} // namespace lanerng
