#pragma once

#include <lanerng/detail/scaling.hpp>

namespace lanerng {

/// Density shape x^(shape - 1) on [0, 1]: u^(1 / shape). Takes one draw.
struct Power {
    double shape = 1;
};

namespace detail {

template <class T> struct PowerSampler : Sampler<T> {
    T exponent;

    template <class V> LANERNG_INLINE As<T, V> operator()(V u) const {
        return exp(log<T>(u) * exponent);
    }
};

template <> struct Spec<Power> {
    static constexpr const char* name = "power";
    static constexpr const char* summary = "Density shape x^(shape - 1) on [0, 1]";
    using Value = double;

    template <class Visit> static void parameters(Power& d, Visit& visit) {
        visit.required("shape", d.shape, "3 gives the density 3x^2");
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const Power& d, Target /*target*/, Use use) {
        const Fault bad = check_shape_and_scale<T, R>(d.shape, 0, 1);
        return bad ? bad : use(PowerSampler<T>{{}, reciprocal<T, R>(d.shape)});
    }
};

} // namespace detail
} // namespace lanerng
