#pragma once

#include <lanerng/distributions/detail/families.hpp>

namespace lanerng {

/// location + scale ln(u / (1 - u)). Takes one draw.
struct Logistic {
    double location = 0;
    double scale = 1;
};

namespace detail {

template <class T, Input In> struct LogisticSampler : Sampler<T, 1, false, In>, Affine<T> {
    template <LanesOf<double> V> LANERNG_INLINE As<T, V> operator()(V u) const {
        return this->scale(log<T>(u / (1.0 - u)));
    }
    /// A quotient of floats would be rounded three times.
    template <LanesOf<u32> Bits> LANERNG_INLINE As<T, Bits> operator()(Bits w) const {
        return this->scale(log_of_uniform<T>(w) - log_of_uniform<T>(complement(w)));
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
