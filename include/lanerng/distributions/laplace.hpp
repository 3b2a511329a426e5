#pragma once

#include <lanerng/distributions/detail/families.hpp>

namespace lanerng {

/// The two-sided exponential. Takes one draw.
struct Laplace {
    double location = 0;
    double scale = 1;
};

namespace detail {

template <class T, Input In> struct LaplaceSampler : Sampler<T, 1, false, In>, Affine<T> {
    template <LanesOf<double> V> LANERNG_INLINE As<T, V> operator()(V u) const {
        const auto below = log<T>(min(u, 1.0 - u) * 2.0);
        return this->scale(select_by_sign(to_bits(centred<T>(u)), below, -below));
    }
    /// The top bit picks the side, and the other 31 the distance.
    template <LanesOf<u32> Bits> LANERNG_INLINE As<T, Bits> operator()(Bits w) const {
        const auto below = log_of_uniform<T>((w << 1) ^ (0U - (w >> 31)));
        return this->scale(from_bits(to_bits(below) ^ (w & 0x80000000U)));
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
