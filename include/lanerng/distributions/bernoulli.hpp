#pragma once

#include <lanerng/distributions/detail/spec.hpp>

namespace lanerng {

/// 1 with chance p, else 0. Takes one draw.
struct Bernoulli {
    double p = 0.5;
};

namespace detail {

template <class T> struct BernoulliSampler : Sampler<T> {
    double q;

    template <class V> LANERNG_INLINE As<T, V> operator()(V u) const {
        // Positive doubles are ordered as their bits are, so the borrow says whether u >= q.
        return to_word<T>((to_bits(V(q)) - u64{1} - to_bits(u)) >> 63);
    }
};

template <> struct Spec<Bernoulli> {
    static constexpr const char* name = "bernoulli";
    static constexpr const char* summary = "1 with chance p, else 0";
    using Value = i64;

    template <class Visit> static void parameters(Bernoulli& d, Visit& visit) {
        visit.optional("p", d.p, "Chance of a 1");
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const Bernoulli& d, Target /*target*/, Use use) {
        if (!(d.p >= 0 && d.p <= 1)) {
            return fault("p", "in [0, 1]", d.p);
        }
        return use(BernoulliSampler<T>{{}, (1.0 - R(d.p)).value});
    }
};

} // namespace detail
} // namespace lanerng
