#pragma once

#include <lanerng/detail/scaling.hpp>

namespace lanerng {

/// scale (1 - u)^(-1 / shape), so never below scale. Takes one draw.
struct Pareto {
    double shape = 1;
    double scale = 1;
};

namespace detail {

template <class T> struct ParetoSampler : Sampler<T> {
    T exponent;
    T scale;

    template <class V> LANERNG_INLINE As<T, V> operator()(V u) const {
        return exp(log<T>(1.0 - u) * exponent) * scale;
    }
};

template <> struct Spec<Pareto> {
    static constexpr const char* name = "pareto";
    static constexpr const char* summary = "A power law from scale upward";
    using Value = double;

    template <class Visit> static void parameters(Pareto& d, Visit& visit) {
        visit.required("shape", d.shape, "Shape");
        visit.optional("scale", d.scale, "Smallest value");
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const Pareto& d, Target /*target*/, Use use) {
        const Fault bad = check_shape_and_scale<T, R>(d.shape, largest_log, d.scale);
        return bad ? bad
                   : use(ParetoSampler<T>{{}, reciprocal<T, R>(-d.shape), as_real<T, R>(d.scale)});
    }
};

} // namespace detail
} // namespace lanerng
