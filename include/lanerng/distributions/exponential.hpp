#pragma once

#include <lanerng/distributions/detail/ziggurat.hpp>

namespace lanerng {

/// Waiting time with the given mean: by inversion, or by the ziggurat from 64 bits. Takes one
/// draw; always finite, and positive unless the mean is 0.
struct Exponential {
    double mean = 1;

    /// mean = 1 / rate. Throws std::invalid_argument unless the rate is positive and finite.
    static Exponential from_rate(double rate);
};

namespace detail {

template <class T, Input In = Input::uniform64>
struct ExponentialSampler : Sampler<T, 1, false, In> {
    static constexpr StandardLaw law =
        In == Input::word32 ? StandardLaw::float_exponential : StandardLaw::none;
    T minus_mean;

    template <class V> LANERNG_INLINE As<T, V> operator()(V u) const {
        return log_of_uniform<T>(complement(u)) * minus_mean;
    }
};

/// Every value then lies between T's smallest subnormal and its largest number.
template <class T> LANERNG_INLINE constexpr Limits exponential_means() {
    return sizeof(T) == 8 ? Limits{1e-300, 1e306} : Limits{1e-28, 1e36};
}

template <> struct Spec<Exponential> {
    static constexpr const char* name = "exponential";
    static constexpr const char* summary = "Waiting times";
    using Value = double;

    template <class Visit> static void parameters(Exponential& d, Visit& visit) {
        visit.optional("mean", d.mean, "Mean");
        visit.alternative("rate", "mean", &Exponential::from_rate, "Rate: 1 / mean");
    }

    template <class R> static Range range(const Exponential& d) {
        return Range::up_to((R(d.mean) * largest_log).value);
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const Exponential& d, Target target, Use use) {
        if (!exponential_means<T>().has(d.mean) && !is_plus_zero(d.mean)) {
            return fault("mean",
                         sizeof(T) == 8 ? "0, or in [1e-300, 1e306] for {}"
                                        : "0, or in [1e-28, 1e36] for {}",
                         d.mean);
        }
        const T minus_mean = to_real<T>(-R(d.mean)).value;
        if (target.draws.suits_floats<T>()) {
            return use(ExponentialSampler<T, half_input<T>>{{}, minus_mean});
        }
        if (target.draws.offers_words()) {
            return use(ziggurat_exponential<T, R>(1, Times<T>{as_real<T, R>(d.mean)}));
        }
        return use(ExponentialSampler<T>{{}, minus_mean});
    }

    template <class V> static void plan_lanes(const V* p, Target target, auto& lanes) {
        with_real_type(target, [&]<class T>(T /*zero*/) {
            lanes.require(zero_or_within(p[0], exponential_means<T>()));
            lanes.use_on(Exponential{},
                         [&] { return on_standard<T>(Times<As<T, V>>{to_real<T>(p[0])}); });
        });
    }
};

} // namespace detail
} // namespace lanerng
