// Sampling without replacement from two kinds of item. X is double, for a sampler's constants, or
// lanes that each have an urn of their own.
#pragma once

#include <lanerng/distributions/detail/transformed_rejection.hpp>

namespace lanerng::detail {

/// By symmetry, k counts the rarer kind in the smaller of the sample and the rest. The answer is
/// origin + sign k.
template <class X> struct Urn {
    X marked;
    X drawn;
    X neither; ///< The items that are neither marked nor drawn, if k is 0.
    X origin;
    X sign;

    [[nodiscard]] LANERNG_INLINE X total() const { return marked + drawn + neither; }
    [[nodiscard]] LANERNG_INLINE X mean() const { return marked * drawn / max(total(), 1.0); }

    template <class V> [[nodiscard]] LANERNG_INLINE V answer(V k) const {
        return fma(k, sign, origin);
    }

    template <class V, class P> [[nodiscard]] LANERNG_INLINE V search(V u, P chance_of_none) const {
        return search_by_ratio(u, chance_of_none, [&](Scalar<double, V> k) LANERNG_INLINE_LAMBDA {
            const double next = (k + 1.0).value;
            return (P(marked) - k.value) * (P(drawn) - k.value) / ((P(neither) + next) * next);
        });
    }
};

template <class V> LANERNG_INLINE Urn<V> urn_of(V good, V bad, V sample) {
    const V left = good + bad - sample;
    const V marked = min(good, bad);
    const V drawn = min(sample, left);
    const V origin = select(left < sample, marked, V(0.0));
    const V sign = select(left < sample, V(-1.0), V(1.0));
    return {marked, drawn, good + bad - marked - drawn, select(bad < good, sample - origin, origin),
            select(bad < good, -sign, sign)};
}

/// Of k = 0. Each of its four factorials is written as a Poisson deviance, about means at which the
/// large terms cancel on paper.
template <class V> LANERNG_INLINE V chance_of_none(const Urn<V>& urn) {
    const V total = max(urn.total(), 1.0);
    const V unmarked = total - urn.marked;
    const V undrawn = total - urn.drawn;
    const auto deviance = [](V count, V mean) LANERNG_INLINE_LAMBDA {
        return poisson_deviance<V>(count + 1.0, mean, 1.0 / mean);
    };
    const V factorials =
        (deviance(unmarked, unmarked) + deviance(undrawn, undrawn)) -
        (deviance(unmarked - urn.drawn, unmarked * undrawn / total) + deviance(total, total));
    const V chance =
        exp(factorials + fma(urn.drawn, log_one_minus(urn.marked / total),
                             fma(urn.marked, log_one_minus(urn.drawn / total), urn.mean())));
    return select(0.0 < urn.mean(), chance, V(1.0));
}

/// Stadlober, "The ratio of uniforms approach for generating discrete random variates" (1990). The
/// chance of k is that of four Poisson counts, one for each cell of the urn's two-by-two table.
template <class X> struct UrnHat {
    Urn<X> urn;
    X means[4];
    X inverse_means[4];
    X centre;
    X width;
    X at_mode;

    template <class V> [[nodiscard]] LANERNG_INLINE V deviance(V k) const {
        const V cells[4] = {k, V(urn.marked) - k, V(urn.drawn) - k, k + urn.neither};
        V sum = 0.0;
        LANERNG_UNROLL
        for (unsigned i = 0; i < 4; ++i) {
            sum = sum + poisson_deviance<V>(cells[i] + 1.0, means[i], inverse_means[i]);
        }
        return sum;
    }

    /// It gives k.
    template <class V> LANERNG_INLINE Attempt<V, V> operator()(V u1, V u2) const {
        const V candidate = floor(fma((u1 - 0.5) / u2, width, centre));
        const V k = min(max(candidate, 0.0), min(V(urn.marked), V(urn.drawn)));
        return {k, both(abs(k - candidate) <= 0.0, log<double>(u2) * 2.0 <= at_mode - deviance(k))};
    }
};

/// The mean must be above 0.
template <class V> LANERNG_INLINE UrnHat<V> urn_hat(const Urn<V>& urn) {
    const V total = urn.total();
    const V unmarked = (total - urn.marked) / total;
    const V undrawn = total - urn.drawn;
    UrnHat<V> hat{
        urn,
        {urn.mean(), urn.marked * undrawn / total, urn.drawn * unmarked, undrawn * unmarked},
        {0.0, 0.0, 0.0, 0.0},
        urn.mean() + 0.5,
        0.0,
        0.0};
    LANERNG_UNROLL
    for (unsigned i = 0; i < 4; ++i) {
        hat.inverse_means[i] = 1.0 / hat.means[i];
    }
    const V variance = urn.mean() * unmarked * undrawn / (total - 1.0);
    hat.width = fma(sqrt(variance + 0.5), 1.7155277699214135, 0.8989161620588988);
    hat.at_mode = hat.deviance(floor((urn.drawn + 1.0) * (urn.marked + 1.0) / (total + 2.0)));
    return hat;
}

} // namespace lanerng::detail
