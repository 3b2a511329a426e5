#pragma once

#include <lanerng/detail/scaling.hpp>

namespace lanerng {

/// The two-sided exponential. Takes one draw.
struct Laplace {
    double location = 0;
    double scale = 1;
};

namespace detail {

template <class T> struct LaplaceSampler : Sampler<T>, Affine<T> {
    template <class V> LANERNG_INLINE As<T, V> operator()(V u) const {
        const auto below = log<T>(min(u, 1.0 - u) * 2.0);
        return this->scale(select_by_sign(to_bits(to_real<T>(u - 0.5)), below, -below));
    }
};

template <> struct Spec<Laplace> {
    static constexpr const char* name = "laplace";
    static constexpr const char* summary = "Two-sided exponential";
    using Value = double;

    template <class Visit> static void parameters(Laplace& d, Visit& visit) {
        visit.optional("location", d.location, "Mean");
        visit.optional("scale", d.scale, "Scale");
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const Laplace& d, Target /*target*/, Use use) {
        const Fault bad = check_scale<T, R>(d.scale, largest_log, d.location);
        return bad ? bad : use(LaplaceSampler<T>{{}, affine<T, R>(d.location, d.scale)});
    }
};

} // namespace detail
} // namespace lanerng
