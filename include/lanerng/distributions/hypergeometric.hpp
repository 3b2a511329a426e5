#pragma once

#include <lanerng/distributions/detail/urn.hpp>

namespace lanerng {

/// The good items in a sample that is taken without replacement. If fewer than 10 are due in the
/// rarest of the four cells, good or bad and taken or left, a value takes one draw. Otherwise an
/// attempt takes two, or three on Lehmer, and at least 55% are accepted.
struct Hypergeometric {
    std::int64_t good = 1;
    std::int64_t bad = 1;
    std::int64_t sample = 1;
};

namespace detail {

template <class T, class X = double> struct UrnSearchSampler : Sampler<T> {
    Urn<X> urn;
    X first;

    template <class V> LANERNG_INLINE As<T, V> operator()(V u) const {
        const V rising = select(V(urn.sign) < 0.0, 1.0 - u, u);
        return count_to_word<T>(urn.answer(urn.search(rising, LanesFor<X, V>(first))));
    }
};

template <class T, class X = double> struct UrnRejectionSampler : Sampler<T, 2, true> {
    UrnHat<X> hat;

    template <class V> LANERNG_INLINE Attempt<As<T, V>, V> operator()(V u1, V u2) const {
        const auto k = hat(u1, u2);
        return {count_to_word<T>(hat.urn.answer(k.value)), k.accepted};
    }
};

template <> struct Spec<Hypergeometric> {
    static constexpr const char* name = "hypergeometric";
    static constexpr const char* summary = "Good items in a sample without replacement";
    using Value = i64;
    static constexpr bool is_slow_to_plan = true;

    template <class Visit> static void parameters(Hypergeometric& d, Visit& visit) {
        visit.required("good", d.good, "Good items");
        visit.required("bad", d.bad, "Bad items");
        visit.required("sample", d.sample, "Items taken");
    }

    template <class R> static Range range(const Hypergeometric& d) {
        return Range::whole(i64{0}, smaller(d.good, d.sample));
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const Hypergeometric& d, Target target, Use use) {
        constexpr auto most = static_cast<i64>(largest_count);
        if (d.good < 0 || d.good > most) {
            return fault("good", "from 0 to 10^15", d.good);
        }
        if (d.bad < 0 || d.bad > most) {
            return fault("bad", "from 0 to 10^15", d.bad);
        }
        if (d.sample < 0 || d.sample > d.good + d.bad) {
            return fault("sample", "from 0 to good + bad", d.sample);
        }
        if (smaller(d.good, d.sample) > target.highest_integer()) {
            return fault("sample", "such that every value fits {}", d.sample);
        }
        const Urn<R> urn = urn_of<R>(static_cast<double>(d.good), static_cast<double>(d.bad),
                                     static_cast<double>(d.sample));
        if (urn.mean().value < least_mean_for_rejection) {
            const UrnSearchSampler<T> search{
                {}, bit_cast<Urn<double>>(urn), chance_of_none(urn).value};
            return use_for_chance(search, urn.mean().value, rare_chance, target, use);
        }
        // A ratio of consecutive draws shows Lehmer's lattice at any variance.
        return use_count_sampler(UrnRejectionSampler<T>{{}, bit_cast<UrnHat<double>>(urn_hat(urn))},
                                 largest_count, target, use);
    }

    template <class V> static void plan_lanes(const V* p, Target target, auto& lanes) {
        const Limits counts = usual_counts<V>(target);
        const V good = whole_parameter(p[0]);
        const V bad = whole_parameter(p[1]);
        const V sample = whole_parameter(p[2]);
        lanes.require(both(within(good, counts), within(bad, counts)));
        lanes.require(both(0.0 <= sample, sample <= good + bad));
        const Urn<V> urn = urn_of(good, bad, sample);
        exclude_rare(urn.mean(), rare_chance, target, lanes);
        lanes.use(urn.mean() < least_mean_for_rejection, [&] {
            return UrnSearchSampler<u64, V>{{}, urn, chance_of_none(urn)};
        });
        if (!target.draws.has_coarse_pairs) {
            lanes.use([&] { return UrnRejectionSampler<u64, V>{{}, urn_hat(urn)}; });
        }
    }
};

} // namespace detail
} // namespace lanerng
