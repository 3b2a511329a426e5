#pragma once

#include <lanerng/distributions/detail/chi_squares.hpp>

namespace lanerng {

/// The ratio of two chi-squares, each over its degrees of freedom. An attempt takes four draws, or
/// six if either has fewer than 2 degrees, and at least 90% are accepted.
struct FisherF {
    double df1 = 1;
    double df2 = 1;
};

namespace detail {

template <> struct Spec<FisherF> {
    static constexpr const char* name = "f";
    static constexpr const char* summary = "Fisher's F: ratios of variances";
    using Value = double;
    static constexpr bool is_slow_to_plan = true;

    template <class Visit> static void parameters(FisherF& d, Visit& visit) {
        visit.required("df1", d.df1, "Degrees of freedom of the numerator");
        visit.required("df2", d.df2, "Degrees of freedom of the denominator");
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const FisherF& d, Target /*target*/, Use use) {
        return plan_chi_squares<T, R, false, true>(d.df1, d.df2, 0, use);
    }

    template <class V> static void plan_lanes(const V* p, Target target, auto& lanes) {
        plan_chi_squares_lanes<false, true>(p[0], p[1], V(0.0), target, lanes);
    }
};

} // namespace detail
} // namespace lanerng
