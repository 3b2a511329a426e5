#pragma once

#include <lanerng/distributions/gamma.hpp>

namespace lanerng {

/// On [0, 1], with mean a / (a + b). An attempt takes two draws, or six if a or b is below 1 or
/// their sum above 10^6.
struct Beta {
    double a = 1;
    double b = 1;
};

namespace detail {

/// Cheng's log-logistic proposal, from "Generating beta variates with nonintegral shape parameters"
/// (1978). At least 68% of attempts are accepted.
template <class T> struct ChengBetaSampler : Sampler<T, 2, true> {
    double share; ///< a / (a + b).
    double other_share;
    double sum;
    double spread;

    template <class V> LANERNG_INLINE Attempt<As<T, V>, V> operator()(V u1, V u2) const {
        const V v1 = 1.0 - u1;
        const V logit = log<double>(u1 / v1) * spread;
        const V part = exp(logit) * share;
        const V whole = part + other_share;
        const V margin = fma(logit, share, -log<double>(whole)) * sum;
        return {to_real<T>(part / whole), log<double>(u1 * v1 * (u2 * 4.0)) <= margin};
    }
};

/// X / (X + Y) for two gammas. Only the ratio of their small factors is formed, so that tiny shapes
/// cannot give 0 / 0.
template <class T> struct TwoGammaBetaSampler : Sampler<T, 6, true> {
    BoostedGamma first;
    BoostedGamma second;

    template <class V>
    LANERNG_INLINE Attempt<As<T, V>, V> operator()(V u1, V u2, V u3, V u4, V u5, V u6) const {
        const auto x = first.larger(u1, u2);
        const auto y = second.larger(u4, u5);
        const V gap = first.log_factor(u3) - second.log_factor(u6);
        const V factor = exp(-abs(gap));
        const auto x_is_less = gap < 0.0;
        const V part = select(x_is_less, x.value * factor, x.value);
        const V other = select(x_is_less, y.value, y.value * factor);
        return {to_real<T>(part / (part + other)), both(x.accepted, y.accepted)};
    }
};

template <> struct Spec<Beta> {
    static constexpr const char* name = "beta";
    static constexpr const char* summary = "Proportions";
    using Value = double;

    template <class Visit> static void parameters(Beta& d, Visit& visit) {
        visit.required("a", d.a, "First shape");
        visit.required("b", d.b, "Second shape");
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const Beta& d, Target /*target*/, Use use) {
        if (const Fault bad = check_gamma_shape("a", d.a)) {
            return bad;
        }
        if (const Fault bad = check_gamma_shape("b", d.b)) {
            return bad;
        }
        const R a = d.a;
        const R b = d.b;
        const R sum = a + b;
        const double least = smaller(d.a, d.b);
        if (least < 1 || sum.value > 1e6) { // Cheng's test loses a + b units in the last place.
            return use(TwoGammaBetaSampler<T>{{}, boosted_gamma(a), boosted_gamma(b)});
        }
        const R over_a = a - 1.0;
        const R over_b = b - 1.0;
        const R spread = least == 1 ? 1.0 : sqrt((over_a + over_b) / fma(a, over_b, b * over_a));
        return use(
            ChengBetaSampler<T>{{}, (a / sum).value, (b / sum).value, sum.value, spread.value});
    }
};

} // namespace detail
} // namespace lanerng
