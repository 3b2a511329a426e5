#pragma once

#include <lanerng/distributions/gamma.hpp>

namespace lanerng {

/// The Gamma of shape df / 2 and scale 2.
struct ChiSquare {
    double df = 1;
};

namespace detail {

template <> struct Spec<ChiSquare> {
    static constexpr const char* name = "chi-square";
    static constexpr const char* summary = "Sums of squared normals";
    using Value = double;
    static constexpr bool is_slow_to_plan = true;

    template <class Visit> static void parameters(ChiSquare& d, Visit& visit) {
        visit.required("df", d.df, "Degrees of freedom");
    }

    template <class R> static Range range(const ChiSquare& d) {
        return Spec<Gamma>::range<R>({(R(d.df) * 0.5).value, 2});
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const ChiSquare& d, Target target, Use use) {
        if (!(d.df >= 2e-300 && d.df <= largest_gamma_shape)) {
            return fault("df", "in [2e-300, 1e15]", d.df);
        }
        return Spec<Gamma>::plan<T, R>({(R(d.df) * 0.5).value, 2}, target, use);
    }

    template <class V> static void plan_lanes(const V* p, Target target, auto& lanes) {
        lanes.require(within(p[0], {2e-300, largest_gamma_shape}));
        const V gamma[] = {p[0] * 0.5, 2.0};
        Spec<Gamma>::plan_lanes(gamma, target, lanes);
    }
};

} // namespace detail
} // namespace lanerng
