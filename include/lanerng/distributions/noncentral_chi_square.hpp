#pragma once

#include <lanerng/distributions/detail/chi_squares.hpp>

namespace lanerng {

/// The sum of df squared normals whose squared means add up to the noncentrality. An attempt takes
/// three draws, or six below 3 degrees of freedom, and at least 95% are accepted.
struct NoncentralChiSquare {
    double df = 1;
    double noncentrality = 0;
};

namespace detail {

template <> struct Spec<NoncentralChiSquare> {
    static constexpr const char* name = "noncentral-chi-square";
    static constexpr const char* summary = "Sums of squared normals that have means";
    using Value = double;
    static constexpr bool is_slow_to_plan = true;

    template <class Visit> static void parameters(NoncentralChiSquare& d, Visit& visit) {
        visit.required("df", d.df, "Degrees of freedom");
        visit.required("noncentrality", d.noncentrality, "Sum of the squared means");
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const NoncentralChiSquare& d, Target /*target*/, Use use) {
        return plan_chi_squares<T, R, true, false>(d.df, 2, d.noncentrality, use);
    }

    template <class V> static void plan_lanes(const V* p, Target target, auto& lanes) {
        plan_chi_squares_lanes<true, false>(p[0], V(2.0), p[1], target, lanes);
    }
};

} // namespace detail
} // namespace lanerng
