#pragma once

#include <lanerng/distributions/detail/transformed_rejection.hpp>

namespace lanerng {

/// Successes in `trials` trials. If fewer than 10 of the rarer outcome are due, a value takes one
/// draw; otherwise an attempt takes two, and at least 70% are accepted. On Lehmer it takes
/// three above a variance of 1,000.
struct Binomial {
    std::int64_t trials = 1;
    double p = 0.5;
};

namespace detail {

/// Both samplers count the rarer outcome; this turns that into successes.
template <class X> struct SuccessesOf {
    X origin;
    X sign;

    template <class T, class V> [[nodiscard]] LANERNG_INLINE As<T, V> from(V rarer) const {
        return count_to_word<T>(fma(rarer, sign, origin));
    }
};

using Successes = SuccessesOf<double>;

template <class T, class X = double> struct BinomialSearchSampler : Sampler<T> {
    SuccessesOf<X> successes;
    X trials;
    X chance_of_none;
    X odds;

    template <class V> LANERNG_INLINE As<T, V> operator()(V u) const {
        using P = LanesFor<X, V>;
        const V rising = select(V(successes.sign) < 0.0, 1.0 - u, u);
        return successes.template from<T>(
            min(search_count<V, P>(rising, chance_of_none, P(odds) * trials, -P(odds)), trials));
    }
};

/// The constants of Hoermann's BTRS, in one lane or in many. It counts the rarer outcome.
template <class X> struct BinomialHat {
    X trials;
    X mean[2]; ///< Of that outcome, and of the other.
    X inverse_mean[2];
    X a;
    X b;
    X height;
    X at_mode;

    /// The chance of k is that of two Poisson counts, k and trials - k.
    template <class V> [[nodiscard]] LANERNG_INLINE V deviance(V k) const {
        return poisson_deviance<V>(k + 1.0, mean[0], inverse_mean[0]) +
               poisson_deviance<V>(trials - k + 1.0, mean[1], inverse_mean[1]);
    }

    template <class V> LANERNG_INLINE Attempt<V, V> operator()(V u1, V u2) const {
        const Candidate<V> k = propose_count<V>(u1, a, b, V(mean[0]) + 0.5);
        const V count = min(max(k.count, 0.0), trials);
        const auto is_possible = abs(count - k.count) <= 0.0;
        return {count,
                both(is_possible, log<double>(u2 * height * k.hat) <= at_mode - deviance(count))};
    }
};

template <class V> LANERNG_INLINE BinomialHat<V> binomial_hat(V n, V p) {
    const V mean = n * p;
    const V rest = n - mean;
    const V root = sqrt(mean * (1.0 - p));
    const V b = fma(root, 2.53, 1.15);
    BinomialHat<V> hat{n,
                       {mean, rest},
                       {1.0 / mean, 1.0 / rest},
                       fma(p, 0.01, fma(b, 0.0248, -0.0873)),
                       b,
                       (2.83 + 5.1 / b) * root,
                       0.0};
    hat.at_mode = hat.deviance(floor(mean + p));
    return hat;
}

template <class T, class X = double> struct BinomialRejectionSampler : Sampler<T, 2, true> {
    SuccessesOf<X> successes;
    BinomialHat<X> hat;

    template <class V> LANERNG_INLINE Attempt<As<T, V>, V> operator()(V u1, V u2) const {
        const auto rarer = hat(u1, u2);
        return {successes.template from<T>(rarer.value), rarer.accepted};
    }
};

template <> struct Spec<Binomial> {
    static constexpr const char* name = "binomial";
    static constexpr const char* summary = "Successes in a number of trials";
    using Value = i64;
    static constexpr bool is_slow_to_plan = true;

    template <class Visit> static void parameters(Binomial& d, Visit& visit) {
        visit.required("trials", d.trials, "Trials");
        visit.optional("p", d.p, "Chance of success");
    }

    template <class R> static Range range(const Binomial& d) {
        return Range::whole(i64{0}, d.trials);
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const Binomial& d, Target target, Use use) {
        if (d.trials < 0 || static_cast<double>(d.trials) > largest_count) {
            return fault("trials", "from 0 to 10^15", d.trials);
        }
        if (!(d.p >= 0 && d.p <= 1)) {
            return fault("p", "in [0, 1]", d.p);
        }
        const R n = static_cast<double>(d.trials);
        if (d.trials > target.highest_integer()) {
            if (const Fault bad = check_count_fits<R>("trials", n.value, (n * d.p).value, target)) {
                return bad;
            }
        }
        const Successes successes = d.p > 0.5 ? Successes{n.value, -1} : Successes{0, 1};
        const R p = min(R(d.p), 1.0 - R(d.p));
        if ((n * p).value < least_mean_for_rejection) {
            const BinomialSearchSampler<T> search{
                {}, successes, n.value, exp(n * log_one_minus(p)).value, (p / (1.0 - p)).value};
            return use_for_chance(search, (n * p).value, rare_chance, target, use);
        }
        const auto hat = bit_cast<BinomialHat<double>>(binomial_hat(n, p));
        return use_count_sampler(BinomialRejectionSampler<T>{{}, successes, hat},
                                 (n * p * (1.0 - p)).value, target, use);
    }

    template <class V> static void plan_lanes(const V* p, Target target, auto& lanes) {
        const V n = whole_parameter(p[0]);
        const V rarer = min(p[1], 1.0 - p[1]);
        lanes.require(both(within(n, usual_counts<V>(target, 0.25)), within(p[1], {0, 1})));
        exclude_rare(n * rarer, rare_chance, target, lanes);
        const SuccessesOf<V> successes{select(0.5 < p[1], n, V(0.0)),
                                       select(0.5 < p[1], V(-1.0), V(1.0))};
        lanes.use(n * rarer < least_mean_for_rejection, [&] {
            return BinomialSearchSampler<u64, V>{
                {}, successes, n, exp(n * log_one_minus(rarer)), rarer / (1.0 - rarer)};
        });
        lanes.use([&] {
            return BinomialRejectionSampler<u64, V>{{}, successes, binomial_hat(n, rarer)};
        });
    }
};

} // namespace detail
} // namespace lanerng
