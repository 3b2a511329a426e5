#pragma once

#include <lanerng/distributions/detail/families.hpp>

namespace lanerng {

/// Density shape x^(shape - 1) on [0, 1]: u^(1 / shape). Takes one draw.
struct Power {
    double shape = 1;
};

namespace detail {

template <> struct Spec<Power> {
    static constexpr const char* name = "power";
    static constexpr const char* summary = "Density shape x^(shape - 1) on [0, 1]";
    using Value = double;

    template <class Visit> static void parameters(Power& d, Visit& visit) {
        visit.required("shape", d.shape, "3 gives the density 3x^2");
    }

    template <class R> static Range range(const Power& d) { return Range::up_to(1, d.shape); }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const Power& d, Target target, Use use) {
        return plan_power<T, R, PowerOf::uniform>(d.shape, 1, 0, target, use);
    }

    template <class V> static void plan_lanes(const V* p, Target target, auto& lanes) {
        plan_power_lanes<PowerOf::uniform>(p[0], V(1.0), 0, target, lanes);
    }
};

} // namespace detail
} // namespace lanerng
