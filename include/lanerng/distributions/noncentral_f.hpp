#pragma once

#include <lanerng/distributions/detail/chi_squares.hpp>

namespace lanerng {

/// FisherF with a noncentral chi-square on top. An attempt takes five draws, or nine if df1 is
/// below 3 or df2 below 2, and at least 90% are accepted.
struct NoncentralF {
    double df1 = 1;
    double df2 = 1;
    double noncentrality = 0;
};

namespace detail {

template <> struct Spec<NoncentralF> {
    static constexpr const char* name = "noncentral-f";
    static constexpr const char* summary = "F with a noncentral numerator";
    using Value = double;
    static constexpr bool is_slow_to_plan = true;

    template <class Visit> static void parameters(NoncentralF& d, Visit& visit) {
        visit.required("df1", d.df1, "Degrees of freedom of the numerator");
        visit.required("df2", d.df2, "Degrees of freedom of the denominator");
        visit.required("noncentrality", d.noncentrality, "Sum of the squared means");
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const NoncentralF& d, Target /*target*/, Use use) {
        return plan_chi_squares<T, R, true, true>(d.df1, d.df2, d.noncentrality, use);
    }

    template <class V> static void plan_lanes(const V* p, Target target, auto& lanes) {
        plan_chi_squares_lanes<true, true>(p[0], p[1], p[2], target, lanes);
    }
};

} // namespace detail
} // namespace lanerng
