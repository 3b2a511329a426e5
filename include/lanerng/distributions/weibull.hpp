#pragma once

#include <lanerng/distributions/detail/families.hpp>

namespace lanerng {

/// scale E^(1 / shape), for a standard exponential E. Takes one draw.
struct Weibull {
    double shape = 1;
    double scale = 1;
};

namespace detail {

template <> struct Spec<Weibull> {
    static constexpr const char* name = "weibull";
    static constexpr const char* summary = "Lifetimes";
    using Value = double;

    template <class Visit> static void parameters(Weibull& d, Visit& visit) {
        visit.required("shape", d.shape, "Shape");
        visit.optional("scale", d.scale, "Scale");
    }

    template <class R> static Range range(const Weibull& d) {
        return Range::up_to_exp(log<double>(R(largest_log)) / d.shape, d.scale, d.shape);
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const Weibull& d, Target target, Use use) {
        return plan_power<T, R, PowerOf::exponential>(d.shape, d.scale, 3.61, target, use);
    }

    template <class V> static void plan_lanes(const V* p, Target target, auto& lanes) {
        plan_power_lanes<PowerOf::exponential>(p[0], p[1], 3.61, target, lanes);
    }
};

} // namespace detail
} // namespace lanerng
