#pragma once

#include <lanerng/detail/scaling.hpp>

namespace lanerng {

/// scale (-ln(1 - u))^(1 / shape). Takes one draw.
struct Weibull {
    double shape = 1;
    double scale = 1;
};

namespace detail {

template <class T> struct WeibullSampler : Sampler<T> {
    T exponent;
    T scale;

    template <class V> LANERNG_INLINE As<T, V> operator()(V u) const {
        return exp(log<T>(-log<T>(1.0 - u)) * exponent) * scale;
    }
};

template <> struct Spec<Weibull> {
    static constexpr const char* name = "weibull";
    static constexpr const char* summary = "Lifetimes";
    using Value = double;

    template <class Visit> static void parameters(Weibull& d, Visit& visit) {
        visit.required("shape", d.shape, "Shape");
        visit.optional("scale", d.scale, "Scale");
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const Weibull& d, Target /*target*/, Use use) {
        const Fault bad = check_shape_and_scale<T, R>(d.shape, 3.61, d.scale);
        return bad ? bad
                   : use(WeibullSampler<T>{{}, reciprocal<T, R>(d.shape), as_real<T, R>(d.scale)});
    }
};

} // namespace detail
} // namespace lanerng
