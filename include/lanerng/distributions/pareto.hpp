#pragma once

#include <lanerng/distributions/detail/families.hpp>

namespace lanerng {

/// scale (1 - u)^(-1 / shape), so never below scale. Takes one draw.
struct Pareto {
    double shape = 1;
    double scale = 1;
};

namespace detail {

template <> struct Spec<Pareto> {
    static constexpr const char* name = "pareto";
    static constexpr const char* summary = "A power law from scale upward";
    using Value = double;

    template <class Visit> static void parameters(Pareto& d, Visit& visit) {
        visit.required("shape", d.shape, "Shape");
        visit.optional("scale", d.scale, "Smallest value");
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const Pareto& d, Target target, Use use) {
        return plan_power<T, R, PowerOf::complement>(d.shape, d.scale, largest_log, target, use);
    }
};

} // namespace detail
} // namespace lanerng
