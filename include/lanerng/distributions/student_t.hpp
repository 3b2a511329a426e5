#pragma once

#include <lanerng/distributions/normal.hpp>

namespace lanerng {

/// Student's t. An attempt takes two draws, and 79% are accepted.
struct StudentT {
    double df = 1;
};

namespace detail {

/// With fewer degrees of freedom, the largest values overflow.
template <class T> LANERNG_INLINE constexpr Limits t_degrees() {
    return {sizeof(T) == 8 ? 0.25 : 0.9, 1e100};
}

/// From Bailey, "Polar generation of random variates with the t-distribution" (1994).
template <class T, class X = double> struct StudentTSampler : Sampler<T, 2, true> {
    X df;
    X exponent;

    template <class V> LANERNG_INLINE Attempt<As<T, V>, V> operator()(V u1, V u2) const {
        const DiscPoint<V> point = point_in_square(u1, u2);
        const V s = min(max(point.s, 0x1p-104), 1.0); // 2^-104 is the smallest s above 0.
        const V square = exp_minus_one(log<double>(s) * exponent) * df / s;
        return {to_real<T>(point.x * sqrt(square)), point.is_in_disc()};
    }
};

template <class T, class V> LANERNG_INLINE StudentTSampler<T, V> student_t(V df) {
    return {{}, df, 1.0 / (df * -0.5)};
}

template <> struct Spec<StudentT> {
    static constexpr const char* name = "student-t";
    static constexpr const char* summary = "Student's t";
    using Value = double;
    static constexpr bool is_slow_to_plan = true;

    template <class Visit> static void parameters(StudentT& d, Visit& visit) {
        visit.required("df", d.df, "Degrees of freedom");
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const StudentT& d, Target /*target*/, Use use) {
        if (!t_degrees<T>().has(d.df)) {
            return fault(
                "df", sizeof(T) == 8 ? "in [0.25, 1e100] for {}" : "in [0.9, 1e100] for {}", d.df);
        }
        return use(bit_cast<StudentTSampler<T>>(student_t<T>(R(d.df))));
    }

    template <class V> static void plan_lanes(const V* p, Target target, auto& lanes) {
        lanes.require(
            within(p[0], is_narrow(target.type) ? t_degrees<float>() : t_degrees<double>()));
        lanes.use([&] { return student_t<double>(p[0]); });
    }
};

} // namespace detail
} // namespace lanerng
