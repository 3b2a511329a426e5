// What the Poisson, binomial and negative binomial samplers share.
#pragma once

#include <lanerng/distributions/detail/rare.hpp>
#include <lanerng/distributions/detail/scaling.hpp>

namespace lanerng::detail {

/// Below this mean, counts are found by search; from it on, by transformed rejection.
inline constexpr double least_mean_for_rejection = 10;

/// The same where every lane has parameters of its own, and so pays for the hat's constants too.
inline constexpr double least_mean_for_retries = 60;

/// Counts stay exact in doubles, and a 32-bit draw can still reach each one.
inline constexpr double largest_count = 1e15;

/// The lanes for parameters of type X. Where all of V's lanes share a double, one is enough.
template <class X, class V>
using LanesFor =
    std::conditional_t<std::is_same_v<X, double> && V::size != 1, Scalar<double, V>, V>;

/// Inversion by search, where P(k + 1) = P(k) ratio(k) and P(0) = first. P is V or one lane.
///
/// A lane also stops when its sum stops growing, so rounding cannot make the search endless.
template <class V, class P, class Ratio>
LANERNG_INLINE V search_by_ratio(V u, P first, Ratio ratio) {
    V count = 0.0;
    P term = first;
    P sum = first;
    for (Scalar<double, V> k = 0.0;; k = k + 1.0) {
        term = term * ratio(k);
        const P next = sum + term;
        typename V::Mask goes_on;
        if constexpr (std::is_same_v<P, V>) {
            goes_on = both(sum < u, sum < next);
        } else if (sum < next) {
            goes_on = V(sum.value) < u;
        } else {
            return count;
        }
        if (!any(goes_on)) {
            return count;
        }
        count = add_where(goes_on, count, V(1.0));
        sum = max(next, sum);
    }
}

/// The same where the ratio is (a + b k) / (k + 1).
template <class V, class P = V>
LANERNG_INLINE V search_count(V u, std::type_identity_t<P> first, std::type_identity_t<P> a,
                              std::type_identity_t<P> b) {
    return search_by_ratio(u, first, [&](Scalar<double, V> k) LANERNG_INLINE_LAMBDA {
        return fma(b, k.value, a) * (1.0 / (k + 1.0)).value;
    });
}

/// Hoermann's transformed rejection, from "The transformed rejection method for generating Poisson
/// random variables" and "The generation of binomial random variates" (both 1993).
template <class V> struct Candidate {
    V count;
    V hat; ///< The proposal's density there.
};

template <class V> LANERNG_INLINE Candidate<V> propose_count(V u, V a, V b, V centre) {
    const V inverse = 1.0 / min(u, 1.0 - u);
    const V steep = a * inverse;
    return {floor(fma(fma(steep, 2.0, b), u - 0.5, centre)), 1.0 / fma(steep, inverse, b)};
}

/// Sampler S with one unused draw before its last, which is the one that accepts or rejects.
template <class S> struct SpacedSampler : Sampler<typename S::Value, S::takes + 1, true> {
    S inner;

    template <class V, class... More> LANERNG_INLINE auto operator()(V first, More... more) const {
        V u[] = {first, more...};
        u[S::takes - 1] = u[S::takes];
        return attempt(inner, u);
    }
};

/// Calls use() with a rejection sampler of counts, or with its spaced form where the engine needs
/// it.
///
/// Lehmer's next draw is the fractional part of 48271 u. In a wide distribution a count has so
/// narrow a range of u that this all but decides whether it is accepted, and some counts never
/// occur. The draw after next has no such pattern. Up to this variance the error is too small
/// for 10^7 values to show.
inline constexpr double most_unspaced_variance = 1000;

template <class S, class Use>
LANERNG_INLINE Fault use_count_sampler(const S& sampler, double variance, Target target, Use use) {
    return target.draws.has_coarse_pairs && variance > most_unspaced_variance
               ? use(SpacedSampler<S>{{}, sampler})
               : use(sampler);
}

/// -ln of the Poisson probability of n - 1, less ln sqrt(2 pi mean), for n >= 1.
///
/// The textbook form subtracts terms of size mean ln(mean). Here they cancel on paper, and what the
/// ratio loses in rounding is added back, so the error stays near |n - mean| 2^-53.
template <class V> LANERNG_INLINE V poisson_deviance(V n, V mean, V inverse_mean) {
    const V ratio = n * inverse_mean;
    const V t = 1.0 / n;
    const V main = fma(n - 0.5, log<double>(ratio), mean - n) + fma(-ratio, mean, n);
    return fma(t, stirling_series(t), main);
}

/// No count with this mean, and no greater variance, passes this: 20 standard deviations more.
template <class V> LANERNG_INLINE V count_reach(V mean) {
    return fma(sqrt(mean), 20.0, mean + 100.0);
}

/// Checks that counts of up to about `mean` fit the output.
template <class R>
LANERNG_INLINE Fault check_count_fits(const char* name, double given, double mean, Target target) {
    return count_reach(R(mean)).value > static_cast<double>(target.highest_integer())
               ? fault(name, "such that every value fits {}", given)
               : Fault{};
}

/// The means of counts that fit the output and need no spaced draws, if the variance is at most
/// `spread` times the mean. V is any lane type.
template <class V> Limits usual_counts(Target target, double spread = 1) {
    const double room = smaller(static_cast<double>(target.highest_integer()), largest_count);
    const double fitting = 2 * room - count_reach(Scalar<double, V>(room)).value;
    return {0, target.draws.has_coarse_pairs ? most_unspaced_variance / spread : fitting};
}

} // namespace lanerng::detail
