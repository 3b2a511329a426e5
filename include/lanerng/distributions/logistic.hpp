#pragma once

#include <lanerng/distributions/detail/families.hpp>

namespace lanerng {

/// location + scale ln(u / (1 - u)). Takes one draw.
struct Logistic {
    double location = 0;
    double scale = 1;
};

namespace detail {

template <class T> struct LogisticSampler : Sampler<T>, Affine<T> {
    template <class V> LANERNG_INLINE As<T, V> operator()(V u) const {
        return this->scale(log<T>(u / (1.0 - u)));
    }
};

template <> struct Spec<Logistic> : LocationScaleSpec<Logistic, LogisticSampler> {
    static constexpr const char* name = "logistic";
    static constexpr const char* summary = "The logistic curve as a distribution";
    static constexpr const char* location_is = "Mean";
    static constexpr double reach = largest_log;
};

} // namespace detail
} // namespace lanerng
