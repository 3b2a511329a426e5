#pragma once

#include <lanerng/distributions/detail/families.hpp>

namespace lanerng {

/// The law of maxima: location - scale ln E, for a standard exponential E. Takes one draw.
struct Gumbel {
    double location = 0;
    double scale = 1;
};

namespace detail {

template <class T> struct GumbelOfExponential : Affine<T> {
    static constexpr unsigned loops = 1;

    template <class X> LANERNG_INLINE X operator()(X e) const { return this->scale(-log<T>(e)); }
};

template <class T, Input In> struct GumbelSampler : SteppedSampler<T, 2, 1, false, In> {
    Affine<T> scale;

    template <unsigned I, class V>
    [[nodiscard]] LANERNG_INLINE As<T, V> step(const V* u, const As<T, V>* x) const {
        if constexpr (I == 0) {
            return log_of_uniform<T>(*u);
        } else {
            return GumbelOfExponential<T>{scale}(-x[I - 1]);
        }
    }
};

template <> struct Spec<Gumbel> : LocationScaleSpec<Gumbel, GumbelSampler> {
    static constexpr const char* name = "gumbel";
    static constexpr const char* summary = "Extreme values (maxima)";
    static constexpr const char* location_is = "Mode";
    static constexpr double reach = largest_log;
    static constexpr bool has_from_words = true;

    template <class T, class R> LANERNG_INLINE static auto from_words(Affine<T> scale) {
        return ziggurat_exponential<T, R>(1, GumbelOfExponential<T>{scale});
    }
};

} // namespace detail
} // namespace lanerng
