#pragma once

#include <lanerng/detail/scaling.hpp>
#include <lanerng/math/sincos.hpp>

namespace lanerng {

/// location + scale tan(pi (u - 1/2)). Takes one draw.
struct Cauchy {
    double location = 0;
    double scale = 1;
};

namespace detail {

template <class T> struct CauchySampler : Sampler<T>, Affine<T> {
    template <class V> LANERNG_INLINE As<T, V> operator()(V u) const {
        const auto angle = sincos_of_quarters<T>(u, 2.0);
        return this->scale(-angle.cos / angle.sin);
    }
};

template <> struct Spec<Cauchy> {
    static constexpr const char* name = "cauchy";
    static constexpr const char* summary = "Heavy tails, and no mean";
    using Value = double;

    template <class Visit> static void parameters(Cauchy& d, Visit& visit) {
        visit.optional("location", d.location, "Median");
        visit.optional("scale", d.scale, "Scale");
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const Cauchy& d, Target /*target*/, Use use) {
        const Fault bad = check_scale<T, R>(d.scale, 3e15, d.location);
        return bad ? bad : use(CauchySampler<T>{{}, affine<T, R>(d.location, d.scale)});
    }
};

} // namespace detail
} // namespace lanerng
