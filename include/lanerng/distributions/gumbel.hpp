#pragma once

#include <lanerng/detail/scaling.hpp>

namespace lanerng {

/// The law of maxima: location - scale ln(-ln u). Takes one draw.
struct Gumbel {
    double location = 0;
    double scale = 1;
};

namespace detail {

template <class T> struct GumbelSampler : Sampler<T>, Affine<T> {
    template <class V> LANERNG_INLINE As<T, V> operator()(V u) const {
        return this->scale(-log<T>(-log<T>(u)));
    }
};

template <> struct Spec<Gumbel> {
    static constexpr const char* name = "gumbel";
    static constexpr const char* summary = "Extreme values (maxima)";
    using Value = double;

    template <class Visit> static void parameters(Gumbel& d, Visit& visit) {
        visit.optional("location", d.location, "Mode");
        visit.optional("scale", d.scale, "Scale");
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const Gumbel& d, Target /*target*/, Use use) {
        const Fault bad = check_scale<T, R>(d.scale, largest_log, d.location);
        return bad ? bad : use(GumbelSampler<T>{{}, affine<T, R>(d.location, d.scale)});
    }
};

} // namespace detail
} // namespace lanerng
