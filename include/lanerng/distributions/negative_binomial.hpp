#pragma once

#include <lanerng/distributions/gamma.hpp>
#include <lanerng/distributions/poisson.hpp>

namespace lanerng {

/// Failures before the given number of successes, which need not be whole. An attempt takes five
/// draws, and at least 69% are accepted.
struct NegativeBinomial {
    double successes = 1;
    double p = 0.5;
};

namespace detail {

/// A Poisson count whose mean is a gamma. Failing the Poisson step throws the gamma away too, so
/// that step must fail equally often at every mean, or it would bend the gamma's distribution.
template <class T> struct NegativeBinomialSampler : Sampler<T, 5, true> {
    static constexpr double bound = 1.38; ///< What PTRS needs at a mean of 10, its worst.
    BoostedGamma gamma;
    double odds;

    template <class V>
    LANERNG_INLINE Attempt<As<T, V>, V> operator()(V u1, V u2, V u3, V u4, V u5) const {
        const auto standard = gamma(u1, u2, u3);
        const V mean = standard.value * odds;
        const auto is_small = mean < least_mean_for_rejection;
        const auto is_large = least_mean_for_rejection <= mean;
        V count = 0.0;
        auto accepted = both(is_small, u5 < 1 / bound);
        if (any(is_small)) {
            const V small = select(is_small, mean, V(0.0));
            count = search_count<V>(u4, exp(-small), small, 0.0);
        }
        if (any(is_large)) {
            const auto large = poisson_hat(max(mean, least_mean_for_rejection), bound)(u4, u5);
            count = select(is_large, large.value, count);
            accepted = either(accepted, both(is_large, large.accepted));
        }
        return {count_to_word<T>(count), both(accepted, standard.accepted)};
    }
};

template <> struct Spec<NegativeBinomial> {
    static constexpr const char* name = "negative-binomial";
    static constexpr const char* summary = "Failures before a number of successes";
    using Value = i64;

    template <class Visit> static void parameters(NegativeBinomial& d, Visit& visit) {
        visit.required("successes", d.successes, "Successes to wait for; need not be whole");
        visit.optional("p", d.p, "Chance of success");
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const NegativeBinomial& d, Target target, Use use) {
        if (const Fault bad = check_gamma_shape("successes", d.successes)) {
            return bad;
        }
        if (!(d.p > 0 && d.p <= 1)) {
            return fault("p", "in (0, 1]", d.p);
        }
        const R odds = (1.0 - R(d.p)) / d.p;
        const double reach = (odds * gamma_reach<R>(d.successes)).value;
        if (reach > largest_count) {
            return fault("p", "large enough for every value to stay below 10^15", d.p);
        }
        const Fault bad = check_count_fits<R>("p", d.p, reach, target);
        return bad ? bad
                   : use(NegativeBinomialSampler<T>{{}, boosted_gamma(R(d.successes)), odds.value});
    }
};

} // namespace detail
} // namespace lanerng
