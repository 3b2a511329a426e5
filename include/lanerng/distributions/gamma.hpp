#pragma once

#include <lanerng/distributions/detail/ziggurat.hpp>
#include <lanerng/math/normal_quantile.hpp>

namespace lanerng {

/// Mean shape * scale; a whole shape gives the Erlang distribution. An attempt takes two draws, or
/// three for a shape below 1, and at least 95% are accepted.
struct Gamma {
    double shape = 1;
    double scale = 1;
};

namespace detail {

inline constexpr double largest_gamma_shape = 1e15;

/// A gamma of shape at least 1, by Marsaglia and Tsang, "A simple method for generating gamma
/// variables" (2000). Its normal is by inversion, unless it is given.
template <class X> struct CubedNormalOf {
    X d;
    X c;

    template <class V> LANERNG_INLINE Attempt<V, V> operator()(V u1, V u2) const {
        return from_normal(normal_quantile<double>(u1), u2);
    }

    template <class V> [[nodiscard]] LANERNG_INLINE Attempt<V, V> from_normal(V z, V u2) const {
        using T = typename V::Value;
        // At t <= 0 the attempt fails; so small a t fails the test below, and has a logarithm.
        const V t = max(fma(z, c, 1.0), constant<V>(sizeof(T) == 8 ? 0x1p-100 : 0x1p-20));
        const V w = t - 1.0;
        const V value = t * t * (t * d);

        // The test is u2 < exp(-y), where y is 3 d times the integral of s^3 / (1 + s) from 0 to w.
        // Convexity puts y between k / (1 + 0.8 w) and k (0.2 + 0.8 / t), which nearly always
        // settles it with no logarithm. The margin covers the rounding of the full test.
        const V k = (w * w) * (w * w) * (V(d) * 0.75);
        const V middle = fma(w, constant<V>(0.8), 1.0);
        const V to_accept =
            fma(constant<V>(0.999999) - u2, t, -(k * fma(t, constant<V>(0.2), constant<V>(0.8))));
        const V to_reject =
            fma(k, fma(k, -0.5, middle), (u2 - constant<V>(1.000001)) * (middle * middle));
        if (!any(max(to_accept, to_reject) <= 0.0)) {
            return {value, 0.0 < to_accept};
        }
        // The paper's form of y has large terms that cancel; here they have cancelled on paper.
        const V integral = fma(w, polynomial(w, T{-1}, T{0.5}, constant<V>(-1.0 / 3)), log<T>(t));
        const auto passes = log<T>(u2) < integral * (V(d) * 3.0);
        if constexpr (sizeof(T) == 8) {
            return {value, passes};
        } else { // The margin is too small for floats, so a lane that was settled must stay so.
            return {value, either(0.0 < to_accept, both(to_reject <= 0.0, passes))};
        }
    }
};

using CubedNormal = CubedNormalOf<double>;

template <class V> LANERNG_INLINE CubedNormalOf<V> cubed_normal_in_lanes(V shape) {
    const V d = shape - 1.0 / 3;
    return {d, 1.0 / sqrt(d * 9.0)};
}

template <class R> LANERNG_INLINE CubedNormal cubed_normal(R shape) {
    return bit_cast<CubedNormal>(cubed_normal_in_lanes(shape));
}

/// A gamma of any shape: one of shape + 1, times u^(1 / shape).
template <class X> struct BoostedGammaOf {
    CubedNormalOf<X> larger;
    X exponent;

    template <class V> [[nodiscard]] LANERNG_INLINE V log_factor(V u) const {
        return log<typename V::Value>(u) * exponent;
    }
    template <class V>
    LANERNG_INLINE static Attempt<V, V> shrunk(const Attempt<V, V>& result, V by_log) {
        return {result.value * exp(by_log), result.accepted};
    }
    template <class V> LANERNG_INLINE Attempt<V, V> operator()(V u1, V u2, V u3) const {
        return shrunk(larger(u1, u2), log_factor(u3));
    }
};

using BoostedGamma = BoostedGammaOf<double>;

template <class V> LANERNG_INLINE BoostedGammaOf<V> boosted_gamma_in_lanes(V shape) {
    return {cubed_normal_in_lanes(shape + 1.0), 1.0 / shape};
}

template <class R> LANERNG_INLINE BoostedGamma boosted_gamma(R shape) {
    return bit_cast<BoostedGamma>(boosted_gamma_in_lanes(shape));
}

/// The steps of a gamma that follow its normal, z. `factor` is the result of the step before.
template <class T, class Standard, class Real = double> struct GammaFromNormal {
    static constexpr bool is_boosted = std::same_as<Standard, BoostedGammaOf<Real>>;
    static constexpr unsigned takes = is_boosted ? 3 : 2;
    Standard standard;
    Real scale;

    /// uniform(k) is draw k.
    template <unsigned I, class V, class Uniform>
    [[nodiscard]] LANERNG_INLINE auto step(V z, Uniform uniform, const V* factor) const {
        if constexpr (!is_boosted) {
            return scaled(standard.from_normal(z, uniform(1)));
        } else if constexpr (I == 0) {
            return standard.log_factor(uniform(2));
        } else {
            return scaled(
                BoostedGamma::shrunk(standard.larger.from_normal(z, uniform(1)), *factor));
        }
    }

private:
    template <class V>
    [[nodiscard]] LANERNG_INLINE Attempt<As<T, V>, V> scaled(const Attempt<V, V>& result) const {
        return {to_real<T>(result.value * scale), result.accepted};
    }
};

template <class T, class Rest, Input In = Input::uniform64>
struct GammaSampler : SteppedSampler<T, Rest::takes + 1, Rest::takes, true, In> {
    Rest rest;

    template <unsigned I, class U, class V>
    [[nodiscard]] LANERNG_INLINE auto step(const U* u, const V* x) const {
        if constexpr (I == 0) {
            return quantile_log<RealFor<In>>(u[0]);
        } else if constexpr (I == 1) {
            return quantile_from_log(u[0], x[0]);
        } else {
            return rest.template step<I - 2>(
                x[1], [u](unsigned k) LANERNG_INLINE_LAMBDA { return uniform_in(u[k]); }, x + 2);
        }
    }
};

template <class T, class Rest>
struct ZigguratGammaSampler : SteppedSampler<T, Rest::takes, Rest::takes, true, Input::word64> {
    Rest rest;

    LANERNG_INLINE static ZigguratNormal<double> ziggurat() { return {{}, {0, 1}}; }

    template <unsigned I, class Bits, class V>
    [[nodiscard]] LANERNG_INLINE auto step(const Bits* u, const V* x) const {
        if constexpr (I == 0) {
            return ziggurat()(u[0]);
        } else {
            const auto uniform = [u](unsigned k)
                                     LANERNG_INLINE_LAMBDA { return uniform_of_word(u[k]); };
            return rest.template step<I - 1>(min(x[0], normal_reach), uniform, x + 1);
        }
    }
};

/// Beyond these shapes, floats would underflow before they are scaled, or blur the test.
LANERNG_INLINE constexpr Limits float_gamma_shapes() { return {0.3, 100}; }

template <class R, template <class> class Standard>
LANERNG_INLINE auto float_gamma(Standard<double> standard, double scale) {
    using Rest = GammaFromNormal<float, Standard<float>, float>;
    return GammaSampler<float, Rest, Input::word32>{
        {}, {as_reals<Standard<float>, float, R>(standard), as_real<float, R>(scale)}};
}

template <class T, class R, class Standard, class Use>
LANERNG_INLINE Fault plan_gamma(Standard standard, const Gamma& d, Target target, Use use) {
    if constexpr (std::same_as<T, float>) {
        if (target.draws.suits_floats<T>() && float_gamma_shapes().has(d.shape)) {
            return use(float_gamma<R>(standard, d.scale));
        }
    }
    using Rest = GammaFromNormal<T, Standard>;
    const Rest rest{standard, d.scale};
    return target.draws.offers_words() ? use(ZigguratGammaSampler<T, Rest>{{}, rest})
                                       : use(GammaSampler<T, Rest>{{}, rest});
}

/// No standard gamma passes this.
template <class V> LANERNG_INLINE V gamma_reach(V shape) {
    return fma(sqrt(shape + 1.0), normal_reach, shape + 51.0);
}

LANERNG_INLINE constexpr Limits gamma_shapes() { return {1e-300, largest_gamma_shape}; }

LANERNG_INLINE Fault check_gamma_shape(const char* name, double shape) {
    return gamma_shapes().has(shape) ? Fault{} : fault(name, "in [1e-300, 1e15]", shape);
}

/// Plans the lanes of the mask, whose constants are standard().
template <template <class> class Standard, class V>
void plan_gamma_lanes(typename V::Mask mask, auto standard, const V& shape, const V& scale,
                      Target target, auto& lanes) {
    using Rest = GammaFromNormal<double, Standard<V>, V>;
    using F = As<float, V>;
    using InFloats = GammaSampler<float, GammaFromNormal<float, Standard<F>, F>, Input::word32>;
    if (target.suits_floats()) {
        lanes.use(both(mask, within(shape, float_gamma_shapes())), [&] {
            return InFloatLanes<InFloats, Rest>{{standard(), scale}};
        });
    }
    if (target.draws.offers_words()) {
        lanes.use(mask, [&] {
            return ZigguratGammaSampler<double, Rest>{{}, {standard(), scale}};
        });
    } else {
        lanes.use(mask, [&] { return GammaSampler<double, Rest>{{}, {standard(), scale}}; });
    }
}

template <> struct Spec<Gamma> {
    static constexpr const char* name = "gamma";
    static constexpr const char* summary = "Sums of waiting times (Erlang, for a whole shape)";
    using Value = double;
    static constexpr bool is_slow_to_plan = true;

    template <class Visit> static void parameters(Gamma& d, Visit& visit) {
        visit.required("shape", d.shape, "Shape");
        visit.optional("scale", d.scale, "Scale: 1 / rate");
    }

    template <class R> static Range range(const Gamma& d) {
        return Range::up_to((gamma_reach(R(d.shape)) * d.scale).value, d.shape);
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(Gamma d, Target target, Use use) {
        const bool is_zero = is_plus_zero(d.shape); // It takes the draws of shape 1.
        d.shape = is_zero ? 1 : d.shape;
        if (const Fault bad = check_gamma_shape("shape", d.shape)) {
            return bad;
        }
        if (const Fault bad = check_scale<T, R>(d.scale, gamma_reach(R(d.shape)).value)) {
            return bad;
        }
        d.scale = is_zero ? 0 : d.scale;
        return d.shape < 1 ? plan_gamma<T, R>(boosted_gamma(R(d.shape)), d, target, use)
                           : plan_gamma<T, R>(cubed_normal(R(d.shape)), d, target, use);
    }

    template <class V> static void plan_lanes(const V* p, Target target, auto& lanes) {
        const V shape = select(plus_zeros(p[0]), V(1.0), p[0]);
        const V scale = select(plus_zeros(p[0]), V(0.0), p[1]);
        lanes.require(within(shape, gamma_shapes()));
        with_real_type(target, [&]<class T>(T /*zero*/) {
            lanes.require(
                zero_or_within(p[1], {smallest_normal<T>, largest<T> / 2 / largest_gamma_shape}));
        });
        plan_gamma_lanes<CubedNormalOf>(
            1.0 <= shape, [&] { return cubed_normal_in_lanes(shape); }, shape, scale, target,
            lanes);
        plan_gamma_lanes<BoostedGammaOf>(
            shape < 1.0, [&] { return boosted_gamma_in_lanes(shape); }, shape, scale, target,
            lanes);
    }
};

} // namespace detail
} // namespace lanerng
