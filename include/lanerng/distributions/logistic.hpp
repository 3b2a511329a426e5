#pragma once

#include <lanerng/detail/scaling.hpp>

namespace lanerng {

/// location + scale ln(u / (1 - u)). Takes one draw.
struct Logistic {
    double location = 0;
    double scale = 1;
};

namespace detail {

template <class T> struct LogisticSampler : Sampler<T>, Affine<T> {
    template <class V> LANERNG_INLINE As<T, V> operator()(V u) const {
        return this->scale(log<T>(u / (1.0 - u)));
    }
};

template <> struct Spec<Logistic> {
    static constexpr const char* name = "logistic";
    static constexpr const char* summary = "The logistic curve as a distribution";
    using Value = double;

    template <class Visit> static void parameters(Logistic& d, Visit& visit) {
        visit.optional("location", d.location, "Mean");
        visit.optional("scale", d.scale, "Scale");
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const Logistic& d, Target /*target*/, Use use) {
        const Fault bad = check_scale<T, R>(d.scale, largest_log, d.location);
        return bad ? bad : use(LogisticSampler<T>{{}, affine<T, R>(d.location, d.scale)});
    }
};

} // namespace detail
} // namespace lanerng
