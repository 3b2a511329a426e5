#pragma once

#include <lanerng/distributions/detail/families.hpp>
#include <lanerng/math/sincos.hpp>

namespace lanerng {

/// location + scale tan(pi (u - 1/2)). Takes one draw.
struct Cauchy {
    double location = 0;
    double scale = 1;
};

namespace detail {

template <class T, Input In> struct CauchySampler : Sampler<T, 1, false, In>, Affine<T> {
    template <class V> LANERNG_INLINE As<T, V> operator()(V u) const {
        const auto angle = sincos_of_quarters<T>(u, 2.0);
        return this->scale(-angle.cos / angle.sin);
    }
};

/// The same function, with its poles divided out, so that one polynomial serves every u. It is
/// quicker, but rounds differently.
template <class T, Input In> struct RationalCauchySampler : Sampler<T, 1, false, In>, Affine<T> {
    template <class V> LANERNG_INLINE As<T, V> operator()(V u) const {
        const auto v = centred<T>(u);
        return this->scale(v * tan_series(v * v) / to_real<T>(times_complement(u)));
    }
};

template <> struct Spec<Cauchy> : LocationScaleSpec<Cauchy, CauchySampler, RationalCauchySampler> {
    static constexpr const char* name = "cauchy";
    static constexpr const char* summary = "Heavy tails, and no mean";
    static constexpr const char* location_is = "Median";
    static constexpr double reach = 3e15;
    static constexpr bool has_from_words = true;

    template <class T, class R> LANERNG_INLINE static auto from_words(Affine<T> scale) {
        return RationalCauchySampler<T, Input::uniform64>{{}, scale};
    }
};

} // namespace detail
} // namespace lanerng
