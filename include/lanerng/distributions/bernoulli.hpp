#pragma once

#include <lanerng/distributions/detail/rare.hpp>

namespace lanerng {

/// 1 with chance p, else 0. Takes one draw, or on MRG32k3a two if either outcome is rare.
struct Bernoulli {
    double p = 0.5;
};

namespace detail {

template <class T, class X = double> struct BernoulliSampler : Sampler<T> {
    X q;

    template <class V> LANERNG_INLINE As<T, V> operator()(V u) const {
        // Positive doubles are ordered as their bits are, so the borrow says whether u >= q.
        return to_word<T>((to_bits(V(q)) - u64{1} - to_bits(u)) >> 63);
    }
};

/// The same values from an engine with words, without making the uniform.
template <class T> struct WordBernoulliSampler : Sampler<T, 1, false, Input::word64> {
    u64 lift; ///< Carries half of the word into the top bit, just when its u reaches 1 - p.

    template <class Bits> LANERNG_INLINE As<T, Bits> operator()(Bits word) const {
        const auto lifted = (word >> 1) + lift;
        if constexpr (sizeof(T) == 4) {
            return high_word(lifted) >> 31;
        } else {
            return lifted >> 63;
        }
    }
};

/// From one draw of a Halved engine. It rounds p to a multiple of 2^-31.
template <class T, class X = u32>
struct HalfBernoulliSampler : Sampler<T, 1, false, Input::word32> {
    static constexpr Kind kind = Kind::mask;
    X lift;

    /// Whether that rounding leaves the mean and variance right to 1 part in 10^6.
    template <class V> LANERNG_INLINE static auto suits(V p) {
        return either(either(p <= 0.0, 1.0 <= p), both(rare_chance <= p, p <= 1 - rare_chance));
    }
    template <LanesOf<double> V> LANERNG_INLINE static As<u32, V> lift_for(V p) {
        return low_word(to_bits(fma(p, 0x1p31, rounding_shift)));
    }

    template <class Bits> LANERNG_INLINE As<T, Bits> operator()(Bits word) const {
        return widen_word<T>(((word >> 1) + lift) >> 31);
    }
};

template <> struct Spec<Bernoulli> {
    static constexpr const char* name = "bernoulli";
    static constexpr const char* summary = "1 with chance p, else 0";
    using Value = i64;

    template <class Visit> static void parameters(Bernoulli& d, Visit& visit) {
        visit.optional("p", d.p, "Chance of a 1");
    }

    template <class R> static Range range(const Bernoulli& /*d*/) { return Range::up_to(1); }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const Bernoulli& d, Target target, Use use) {
        if (!(d.p >= 0 && d.p <= 1)) {
            return fault("p", "in [0, 1]", d.p);
        }
        using Half = HalfBernoulliSampler<T>;
        if (target.draws.is_halved() && Half::suits(R(d.p))) {
            return use(Half{{}, Half::lift_for(R(d.p)).value});
        }
        const R q = 1.0 - R(d.p);
        if (target.draws.offers_words()) {
            // Of the 2^52 uniforms, (k + 1/2) 2^-52, this many are at least q. It is all exact.
            const R ones = floor(fma(q, -0x1p52, 0.5)) + 0x1p52;
            return use(WordBernoulliSampler<T>{{}, to_integer(ones).value << 11});
        }
        return use_for_chance(BernoulliSampler<T>{{}, q.value}, smaller(d.p, q.value), rare_chance,
                              target, use);
    }

    template <class V> static void plan_lanes(const V* p, Target target, auto& lanes) {
        lanes.require(within(p[0], {0, 1}));
        const V q = 1.0 - p[0];
        exclude_rare(min(p[0], q), rare_chance, target, lanes);
        const auto use = [&]<class T>(T /*zero*/) {
            using Half = HalfBernoulliSampler<T, As<u32, V>>;
            if (target.draws.is_halved()) {
                lanes.use(Half::suits(p[0]), [&] { return Half{{}, Half::lift_for(p[0])}; });
            }
            lanes.use([&] { return BernoulliSampler<T, V>{{}, q}; });
        };
        is_narrow(target.type) ? use(u32{}) : use(u64{});
    }
};

} // namespace detail
} // namespace lanerng
