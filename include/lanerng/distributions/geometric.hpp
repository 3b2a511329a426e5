#pragma once

#include <lanerng/detail/spec.hpp>
#include <lanerng/math/log.hpp>

namespace lanerng {

/// Failures before the first success, which has chance p, by inversion. Takes one draw.
struct Geometric {
    double p = 0.5;

    /// p = 1 - q. Throws std::invalid_argument unless q is in [0, 1).
    static Geometric from_q(double q);
};

namespace detail {

template <class T> struct GeometricSampler : Sampler<T> {
    double log_q;

    template <class V> LANERNG_INLINE As<T, V> operator()(V u) const {
        return whole_to_word<T>(floor(log<double>(1.0 - u) / log_q));
    }
};

template <> struct Spec<Geometric> {
    static constexpr const char* name = "geometric";
    static constexpr const char* summary = "Failures before the first success";
    using Value = i64;

    template <class Visit> static void parameters(Geometric& d, Visit& visit) {
        visit.optional("p", d.p, "Chance of success");
        visit.alternative("q", "p", &Geometric::from_q, "Chance of failure: 1 - p");
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const Geometric& d, Target /*target*/, Use use) {
        if (!(d.p > 0 && d.p <= 1)) {
            return fault("p", "in (0, 1]", d.p);
        }
        // No value passes largest_log / p.
        if (d.p < (sizeof(T) == 8 ? 4e-18 : 1.72e-8)) {
            return fault("p",
                         sizeof(T) == 8 ? "at least 4e-18 for every value to fit {}"
                                        : "at least 1.72e-08 for every value to fit {}",
                         d.p);
        }
        const double log_q = d.p < 1 ? log_one_minus(R(d.p)).value : -2 * largest_log;
        return use(GeometricSampler<T>{{}, log_q});
    }
};

} // namespace detail
} // namespace lanerng
