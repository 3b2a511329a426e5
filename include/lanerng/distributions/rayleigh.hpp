#pragma once

#include <lanerng/distributions/detail/scaling.hpp>

namespace lanerng {

/// scale sqrt(-2 ln(1 - u)). Takes one draw.
struct Rayleigh {
    double scale = 1;
};

namespace detail {

template <class T> struct RayleighSampler : Sampler<T> {
    T scale;

    template <class V> LANERNG_INLINE As<T, V> operator()(V u) const {
        return sqrt(log<T>(1.0 - u) * T{-2}) * scale;
    }
};

template <> struct Spec<Rayleigh> {
    static constexpr const char* name = "rayleigh";
    static constexpr const char* summary = "The length of a vector of two normals";
    using Value = double;

    template <class Visit> static void parameters(Rayleigh& d, Visit& visit) {
        visit.optional("scale", d.scale, "Mode");
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const Rayleigh& d, Target /*target*/, Use use) {
        const Fault bad = check_scale<T, R>(d.scale, 9);
        return bad ? bad : use(RayleighSampler<T>{{}, as_real<T, R>(d.scale)});
    }
};

} // namespace detail
} // namespace lanerng
