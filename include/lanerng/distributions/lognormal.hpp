#pragma once

#include <lanerng/distributions/normal.hpp>

namespace lanerng {

/// exp of a normal with this mean and standard deviation. Takes one draw.
struct Lognormal {
    double mean = 0;
    double stddev = 1;
};

namespace detail {

/// The ziggurat can pass the 8.3 standard deviations that are checked, though once in 10^16 values.
template <class T> struct ExpOfNormal {
    static constexpr unsigned loops = 1;

    template <class X> LANERNG_INLINE X operator()(X x) const {
        return exp(min(x, static_cast<T>(largest_exponent<T>)));
    }
};

template <class T> struct ExpOfMoved : Affine<T> {
    template <class X> LANERNG_INLINE X operator()(X z) const {
        return ExpOfNormal<typename X::Value>{}(this->scale(z));
    }
};

/// Whether a float could not hold the logarithm finely enough to show its spread. Floats are then
/// the doubles, rounded.
template <class V> LANERNG_INLINE auto needs_doubles(V mean, V stddev) {
    return stddev < abs(mean) * 0x1p-12;
}

struct RoundedExpOfNormal {
    static constexpr unsigned loops = 0;

    template <class X> LANERNG_INLINE As<float, X> operator()(X x) const {
        return to_real<float>(exp(min(x, double{largest_exponent<float>})));
    }
};

struct RoundedLognormalSampler : Sampler<float> {
    NormalInversionSampler<double> normal;

    template <class V> LANERNG_INLINE As<float, V> operator()(V u) const {
        return RoundedExpOfNormal{}(attempt(normal, &u).value);
    }
};

/// The normal's method. Except for a Halved engine's floats, it makes one value at a time.
template <class T> LANERNG_INLINE constexpr NormalMethod lognormal_method(DrawTraits draws) {
    return draws.suits_floats<T>() ? NormalMethod::box_muller
           : draws.offers_words()  ? NormalMethod::ziggurat
                                   : NormalMethod::inversion;
}

template <> struct Spec<Lognormal> {
    static constexpr const char* name = "lognormal";
    static constexpr const char* summary = "exp of a normal";
    using Value = double;

    template <class Visit> static void parameters(Lognormal& d, Visit& visit) {
        visit.optional("mean", d.mean, "Mean of the logarithm");
        visit.optional("stddev", d.stddev, "Standard deviation of the logarithm");
    }

    template <class R> static Range range(const Lognormal& d) {
        return Range::up_to_exp(R(d.stddev) * normal_reach + d.mean);
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const Lognormal& d, Target target, Use use) {
        if (const Fault bad = check_normal<T, R>(d.mean, d.stddev)) {
            return bad;
        }
        if (const double reach = fma(R(d.stddev), normal_reach, d.mean).value;
            reach > largest_exponent<T>) {
            return fault("mean + 8.3 stddev",
                         sizeof(T) == 8 ? "at most 709 for {}" : "at most 88 for {}", reach);
        }
        const Affine<T> scale = affine<T, R>(d.mean, d.stddev);
        const NormalMethod method = lognormal_method<T>(target.draws);
        if constexpr (std::same_as<T, float>) {
            if (needs_doubles(R(d.mean), R(d.stddev))) {
                using Ziggurat =
                    ZigguratSampler<float, ziggurat::NormalCurve, RoundedExpOfNormal, double>;
                const Affine<double> wide = affine<double, R>(d.mean, d.stddev);
                return target.draws.offers_words() ? use(Ziggurat{{}, wide})
                                                   : use(RoundedLognormalSampler{{}, {{}, wide}});
            }
            if (method == NormalMethod::box_muller) {
                return use(FloatNormalSampler<ExpOfNormal<T>>{{}, scale});
            }
        }
        if (method == NormalMethod::ziggurat) {
            return use(ZigguratNormal<T, ExpOfNormal<T>>{{}, scale});
        }
        return use(NormalInversionSampler<T, 3>{{}, scale});
    }

    template <class V> static void plan_lanes(const V* p, Target target, auto& lanes) {
        with_real_type(target, [&]<class T>(T /*zero*/) {
            lanes.require(both(-largest<T> / 4 <= p[0], 0.0 <= p[1]));
            lanes.require(fma(p[1], normal_reach, max(p[0], 0.0)) <= largest_exponent<T>);
            if constexpr (std::same_as<T, float>) {
                lanes.exclude(needs_doubles(p[0], p[1]));
            }
            lanes.use_on(Normal{-0.0, 1, lognormal_method<T>(target.draws)}, [&] {
                return on_standard<T>(ExpOfMoved<As<T, V>>{{to_real<T>(p[0]), to_real<T>(p[1])}});
            });
        });
    }
};

} // namespace detail
} // namespace lanerng
