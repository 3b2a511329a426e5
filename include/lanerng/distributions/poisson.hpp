#pragma once

#include <lanerng/distributions/detail/transformed_rejection.hpp>

namespace lanerng {

/// Counts of rare events. Below a mean of 10 a value takes one draw; from there on an attempt takes
/// two, and at least 72% are accepted. On Lehmer it takes three above a mean of 1,000.
struct Poisson {
    double mean = 1;
};

namespace detail {

template <class T, class X = double> struct PoissonSearchSampler : Sampler<T> {
    X mean;
    X chance_of_none;

    template <class V> LANERNG_INLINE As<T, V> operator()(V u) const {
        return count_to_word<T>(search_count<V, LanesFor<X, V>>(u, chance_of_none, mean, 0.0));
    }
};

/// The constants of Hoermann's PTRS, in one lane or in many.
template <class X> struct PoissonHat {
    X mean;
    X inverse_mean;
    X a;
    X b;
    X height; ///< The bound on the density over the hat, times sqrt(2 pi mean).

    template <class V> LANERNG_INLINE Attempt<V, V> operator()(V u1, V u2) const {
        const Candidate<V> k = propose_count<V>(u1, a, b, V(mean) + 0.43);
        const V deviance = poisson_deviance<V>(max(k.count + 1.0, 1.0), mean, inverse_mean);
        return {k.count, both(0.0 <= k.count, log<double>(u2 * height * k.hat) <= -deviance)};
    }
};

/// Accepts one attempt in `bound`, or in as few as the mean allows if that is 0.
template <class V> LANERNG_INLINE PoissonHat<V> poisson_hat(V mean, double bound = 0) {
    constexpr double root_two_pi = 0x1.40d931ff62706p1;
    const V root = sqrt(mean);
    const V b = fma(root, 2.53, 0.931);
    // The paper's bound is up to 0.6% too low for some means below 1,000.
    const V tight = bound == 0 ? 1.1239 + 1.4 / (b - 3.4) : V(bound);
    return {mean, 1.0 / mean, fma(b, 0.02483, -0.059), b, tight * (root * root_two_pi)};
}

template <class T, class X = double> struct PoissonRejectionSampler : Sampler<T, 2, true> {
    PoissonHat<X> hat;

    template <class V> LANERNG_INLINE Attempt<As<T, V>, V> operator()(V u1, V u2) const {
        const auto result = hat(u1, u2);
        return {count_to_word<T>(result.value), result.accepted};
    }
};

template <> struct Spec<Poisson> {
    static constexpr const char* name = "poisson";
    static constexpr const char* summary = "Counts of rare events";
    using Value = i64;
    static constexpr bool is_slow_to_plan = true;

    template <class Visit> static void parameters(Poisson& d, Visit& visit) {
        visit.optional("mean", d.mean, "Mean");
    }

    template <class R> static Range range(const Poisson& d) {
        return Range::up_to(count_reach(R(d.mean)).value);
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const Poisson& d, Target target, Use use) {
        if (!(d.mean >= 0 && d.mean <= largest_count)) {
            return fault("mean", "in [0, 1e15]", d.mean);
        }
        if (d.mean < least_mean_for_rejection) {
            return use_for_chance(PoissonSearchSampler<T>{{}, d.mean, exp(-R(d.mean)).value},
                                  d.mean, rare_chance, target, use);
        }
        if (const Fault bad = check_count_fits<R>("mean", d.mean, d.mean, target)) {
            return bad;
        }
        const PoissonHat<R> hat = poisson_hat(R(d.mean));
        const PoissonRejectionSampler<T> sampler{
            {}, {d.mean, hat.inverse_mean.value, hat.a.value, hat.b.value, hat.height.value}};
        return use_count_sampler(sampler, d.mean, target, use);
    }

    template <class V> static void plan_lanes(const V* p, Target target, auto& lanes) {
        lanes.require(within(p[0], usual_counts<V>(target)));
        exclude_rare(p[0], rare_chance, target, lanes);
        lanes.use(p[0] < least_mean_for_rejection, [&] {
            return PoissonSearchSampler<u64, V>{{}, p[0], exp(-p[0])};
        });
        lanes.use([&] { return PoissonRejectionSampler<u64, V>{{}, poisson_hat(p[0])}; });
    }
};

} // namespace detail
} // namespace lanerng
