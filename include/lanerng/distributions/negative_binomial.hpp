#pragma once

#include <lanerng/distributions/gamma.hpp>
#include <lanerng/distributions/poisson.hpp>

namespace lanerng {

/// Failures before the given number of successes, which need not be whole. An attempt takes two
/// draws for 1 to 10^6 successes and a mean in (0, 10^6], and otherwise five. On Lehmer it may take
/// one more above a variance of 1,000.
struct NegativeBinomial {
    double successes = 1;
    double p = 0.5;
};

namespace detail {

/// From one success up the chances are log-concave, so the line through the logarithms of any two
/// neighbours lies above all others. The hat is flat round the mode, with such a line on each side:
/// Hoermann, "A universal generator for discrete log-concave distributions" (1994).
template <class T, class X = double> struct LogConcaveCountSampler : Sampler<T, 2, true> {
    struct Tail {
        X slope; ///< With `at_zero`, the line. Both are 0 where there is no tail.
        X at_zero;
        X edge; ///< Of the flat part.
        X inverse_slope;
        X inverse_share; ///< Of the hat's area.
    };
    X successes;
    X log_q;
    X at_mode;
    X area;
    X origin; ///< Where a draw of 0 would land, if the flat part went on.
    Tail left;
    Tail right;

    /// ln of the chance of k over that of the mode.
    template <class V> [[nodiscard]] LANERNG_INLINE V log_chance(V k) const {
        const V n = k + successes;
        const V m = k + 1.0;
        const V both_inverses = 1.0 / (n * m);
        return (log_gamma_part(n, m * both_inverses) - log_gamma_part(m, n * both_inverses)) +
               fma(k, log_q, -at_mode);
    }

    template <class V> LANERNG_INLINE Attempt<As<T, V>, V> operator()(V u1, V u2) const {
        const V flat = fma(u1, area, origin);
        const auto is_left = flat < left.edge;
        const V v = select(is_left, u1 * left.inverse_share, (1.0 - u1) * right.inverse_share);
        const V far = fma(log<double>(min(v, 1.0)),
                          select(is_left, V(left.inverse_slope), V(right.inverse_slope)),
                          select(is_left, V(left.edge), V(right.edge)));
        const V candidate = floor(select(either(is_left, right.edge <= flat), far, flat));
        const V k = max(candidate, 0.0);
        const V log_hat =
            min(min(fma(k, left.slope, left.at_zero), fma(k, right.slope, right.at_zero)), 0.0);
        return {count_to_word<T>(k),
                both(0.0 <= candidate, log<double>(u2) + log_hat <= log_chance(k))};
    }

private:
    /// ln Gamma(n) + n, less a constant.
    template <class V> LANERNG_INLINE static V log_gamma_part(V n, V inverse) {
        return fma(n - 0.5, log<double>(n), inverse * stirling_series(inverse));
    }
};

template <class T, class V>
LANERNG_INLINE LogConcaveCountSampler<T, V> log_concave_count(V successes, V p) {
    LogConcaveCountSampler<T, V> hat;
    const V odds = (1.0 - p) / p;
    hat.successes = successes;
    hat.log_q = log_one_minus(p);
    const V mode = floor((successes - 1.0) * odds);
    hat.at_mode = 0.0;
    hat.at_mode = hat.log_chance(mode);

    // Lays the line through k and k + 1, and returns the area of the tail beyond the flat part.
    const auto lay = [&](auto& tail, V k, bool is_left) LANERNG_INLINE_LAMBDA {
        const V slope = log<double>((k + successes) / (k + 1.0)) + hat.log_q;
        const V at_zero = fma(-k, slope, hat.log_chance(k));
        const V before_crossing = floor(-at_zero / slope);
        const V edge =
            is_left ? min(before_crossing + 1.0, mode) : max(before_crossing, mode) + 1.0;
        tail = {slope, at_zero, edge, 1.0 / slope, 0.0};
        return exp(fma(is_left ? edge - 1.0 : edge, slope, at_zero)) / -exp_minus_one(-abs(slope));
    };
    // The hat is smallest if its lines touch where the chances have fallen to about 1 / e.
    const V above = mode + floor(fma(sqrt(successes * odds / p), 1.3, 1.0));
    const V below = mode - floor(fma(sqrt(mode / p), 1.2, 2.0));
    const V right_area = lay(hat.right, above, false);
    hat.left = {0.0, 0.0, 0.0, 0.0, 0.0};
    V left_area = any(0.0 <= below) ? lay(hat.left, max(below, 0.0), true) : V(0.0);
    // If a flat hat down to 0 has no more area than the left tail, it replaces that tail.
    const auto is_flat = either(below < 0.0, hat.left.edge <= left_area);
    const auto unless_flat = [&](V x) LANERNG_INLINE_LAMBDA { return select(is_flat, V(0.0), x); };
    left_area = unless_flat(left_area);
    hat.left = {unless_flat(hat.left.slope), unless_flat(hat.left.at_zero),
                unless_flat(hat.left.edge), unless_flat(hat.left.inverse_slope), 0.0};
    hat.area = (hat.right.edge - hat.left.edge) + (left_area + right_area);
    hat.origin = hat.left.edge - left_area;
    hat.left.inverse_share = hat.area / max(left_area, 1e-200);
    hat.right.inverse_share = hat.area / right_area;
    return hat;
}

/// Where that sampler is used. Its test loses about n ln n units in the last place, for n trials.
template <class V> LANERNG_INLINE auto suits_log_concave_count(V successes, V p) {
    return both(both(p < 1.0, 1.0 <= successes), max(successes, (1.0 - p) / p * successes) <= 1e6);
}

/// About the chance that a value is not 0, where that is small.
template <class V> LANERNG_INLINE V chance_of_failures(V successes, V p) {
    return -log<double>(p) * successes;
}

/// A Poisson count whose mean is a gamma. Failing the Poisson step throws the gamma away too, so
/// that step must fail equally often at every mean, or it would bend the gamma's distribution.
template <class T, class X = double> struct NegativeBinomialSampler : Sampler<T, 5, true> {
    /// The largest bound that the Poisson's PTRS method needs, which is at a mean of 10.
    static constexpr double bound = 1.38;
    BoostedGammaOf<X> gamma;
    X odds;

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
    static constexpr bool is_slow_to_plan = true;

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
        const double reach = (odds * gamma_reach(R(d.successes))).value;
        if (reach > largest_count) {
            return fault("p", "large enough for every value to stay below 10^15", d.p);
        }
        if (const Fault bad = check_count_fits<R>("p", d.p, reach, target)) {
            return bad;
        }
        if (const Fault bad =
                check_chance(chance_of_failures(R(d.successes), R(d.p)).value, target.draws)) {
            return bad;
        }
        const R mean = odds * d.successes;
        const double variance = (mean / d.p).value;
        if (suits_log_concave_count(R(d.successes), R(d.p))) {
            const auto hat = log_concave_count<T>(R(d.successes), R(d.p));
            return use_count_sampler(bit_cast<LogConcaveCountSampler<T>>(hat), variance, target,
                                     use);
        }
        // Unless failures are rare, the Poisson's mean varies enough to blur any pattern in the
        // draws.
        const NegativeBinomialSampler<T> mixture{{}, boosted_gamma(R(d.successes)), odds.value};
        return use_count_sampler(mixture, d.p > 0.99 ? variance : 0, target, use);
    }

    template <class V> static void plan_lanes(const V* p, Target target, auto& lanes) {
        const V odds = (1.0 - p[1]) / p[1];
        lanes.require(both(within(p[0], {1e-100, largest_gamma_shape}), within(p[1], {1e-100, 1})));
        lanes.require(within(odds * gamma_reach(p[0]), usual_counts<V>(target)));
        if (target.draws.has_coarse_pairs) {
            lanes.require(odds * p[0] / p[1] <= most_unspaced_variance);
        }
        exclude_rare(chance_of_failures(p[0], p[1]), very_rare_chance, target, lanes);
        lanes.use(suits_log_concave_count(p[0], p[1]),
                  [&] { return log_concave_count<u64>(p[0], p[1]); });
        lanes.use([&] {
            return NegativeBinomialSampler<u64, V>{{}, boosted_gamma_in_lanes(p[0]), odds};
        });
    }
};

} // namespace detail
} // namespace lanerng
