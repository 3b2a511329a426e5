#pragma once

#include <lanerng/distributions/detail/families.hpp>

namespace lanerng {

/// The two-sided exponential. Takes one draw.
struct Laplace {
    double location = 0;
    double scale = 1;
};

namespace detail {

template <class T> struct LaplaceSampler : Sampler<T>, Affine<T> {
    template <class V> LANERNG_INLINE As<T, V> operator()(V u) const {
        const auto below = log<T>(min(u, 1.0 - u) * 2.0);
        return this->scale(select_by_sign(to_bits(to_real<T>(u - 0.5)), below, -below));
    }
};

template <> struct Spec<Laplace> : LocationScaleSpec<Laplace, LaplaceSampler> {
    static constexpr const char* name = "laplace";
    static constexpr const char* summary = "Two-sided exponential";
    static constexpr const char* location_is = "Mean";
    static constexpr double reach = largest_log;
    static constexpr bool has_from_words = true;

    template <class T, class R> LANERNG_INLINE static auto from_words(Affine<T> scale) {
        return ZigguratSampler<T, ziggurat::LaplaceCurve>{{}, scale};
    }
};

} // namespace detail
} // namespace lanerng
