// What the distributions of one family share.
#pragma once

#include <lanerng/distributions/exponential.hpp>

namespace lanerng::detail {

/// The base of Spec<D>, for a D of a location and a scale whose sampler is an Affine. Spec<D> says
/// what the location is (`location_is`), and how large a standard value gets (`reach`). It may say
/// that it has from_words<T, R>(affine), a quicker sampler for engines with 64-bit draws.
/// InFloats is the sampler for a Halved engine's floats.
template <class D, template <class, Input> class Standard,
          template <class, Input> class InFloats = Standard>
struct LocationScaleSpec {
    using Value = double;
    static constexpr bool has_from_words = false;

    template <class Visit> static void parameters(D& d, Visit& visit) {
        visit.optional("location", d.location, Spec<D>::location_is);
        visit.optional("scale", d.scale, "Scale");
    }

    template <class R> static Range range(const D& d) {
        return Range::around(d.location, R(d.scale) * Spec<D>::reach);
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const D& d, Target target, Use use) {
        if (const Fault bad = check_scale<T, R>(d.scale, Spec<D>::reach, d.location)) {
            return bad;
        }
        const Affine<T> scale = affine<T, R>(d.location, d.scale);
        if (target.draws.suits_floats<T>()) {
            return use(InFloats<T, half_input<T>>{{}, scale});
        }
        if constexpr (Spec<D>::has_from_words) {
            if (target.draws.offers_words()) {
                return use(Spec<D>::template from_words<T, R>(scale));
            }
        }
        return use(Standard<T, Input::uniform64>{{}, scale});
    }

    /// A location of -0 adds nothing, not even to -0.
    template <class V> static void plan_lanes(const V* p, Target target, auto& lanes) {
        plan_moved(D{-0.0, 1}, p[0], p[1], Spec<D>::reach, target, lanes);
    }
};

/// What a PowerSampler raises: u, 1 - u, or -ln(1 - u).
enum class PowerOf { uniform, complement, exponential };

/// shift + scale x^exponent, for a positive x.
template <class T> struct ScaledPower {
    static constexpr unsigned loops = 2;
    T exponent;
    T scale;
    T shift;

    template <class X> [[nodiscard]] LANERNG_INLINE X from_log(X log_x) const {
        return fma(exp(log_x * exponent), scale, shift);
    }
    template <class X> LANERNG_INLINE X operator()(X x) const {
        return from_log(log<typename X::Value>(x));
    }
};

template <class T, PowerOf Base, Input In = Input::uniform64, class X = double>
struct PowerSampler : SteppedSampler<T, Base == PowerOf::exponential ? 3 : 2, 1, false, In> {
    ScaledPower<Constant<T, X>> power;

    template <unsigned I, class V>
    [[nodiscard]] LANERNG_INLINE As<T, V> step(const V* u, const As<T, V>* x) const {
        if constexpr (I == 0) {
            return log_of_uniform<T>(Base == PowerOf::uniform ? *u : complement(*u));
        } else if constexpr (I + 1 < PowerSampler::steps) {
            return log<T>(-x[I - 1]);
        } else {
            return power.from_log(x[I - 1]);
        }
    }
};

/// Plans shift + scale base^(1 / shape), but with the power -1 / shape for the complement. No
/// standard value passes exp(log_reach / shape).
template <class T, class R, PowerOf Base, class Use>
LANERNG_INLINE Fault plan_power(double shape, double scale, double log_reach, Target target,
                                Use use, double shift = 0) {
    if (const Fault bad = check_shape_and_scale<T, R>(shape, log_reach, scale)) {
        return bad;
    }
    const double root = Base == PowerOf::complement ? -shape : shape;
    const ScaledPower<T> power{reciprocal<T, R>(root), as_real<T, R>(scale), as_real<T, R>(shift)};
    if (target.draws.suits_floats<T>()) {
        return use(PowerSampler<T, Base, half_input<T>>{{}, power});
    }
    if constexpr (Base == PowerOf::exponential) {
        if (target.draws.offers_words()) {
            return use(ziggurat_exponential<T, R>(1, power));
        }
    }
    return use(PowerSampler<T, Base>{{}, power});
}

/// The same in lanes.
template <PowerOf Base, class V>
void plan_power_lanes(V shape, V scale, double log_reach, Target target, auto& lanes,
                      V shift = 0.0) {
    with_real_type(target, [&]<class T>(T /*zero*/) {
        constexpr double log_most_scale = largest_exponent<T> / 4;
        lanes.require(zero_or_within(scale, {smallest_normal<T>, sizeof(T) == 8 ? 1e76 : 1e9}));
        lanes.require(within(
            shape, {larger(log_reach / (largest_exponent<T> - log_most_scale), 1e-30), 1e30}));
        const auto power = [&] {
            return ScaledPower<As<T, V>>{
                to_real<T>(1.0 / (Base == PowerOf::complement ? -shape : shape)), to_real<T>(scale),
                to_real<T>(shift)};
        };
        if constexpr (Base == PowerOf::exponential) {
            lanes.use_on(Exponential{}, [&] { return on_standard<T>(power()); });
        } else if (target.suits_floats()) {
            lanes.use([&] { return PowerSampler<T, Base, half_input<T>, V>{{}, power()}; });
        } else {
            lanes.use([&] { return PowerSampler<T, Base, Input::uniform64, V>{{}, power()}; });
        }
    });
}

} // namespace lanerng::detail
