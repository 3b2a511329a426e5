#pragma once

#include <lanerng/distributions/gamma.hpp>

namespace lanerng {

/// On [0, 1], with mean a / (a + b). An attempt takes two draws, or six if a + b is above 10^6.
struct Beta {
    double a = 1;
    double b = 1;
};

namespace detail {

/// Cheng's log-logistic proposal, from "Generating beta variates with nonintegral shape parameters"
/// (1978). At least 68% of attempts are accepted.
template <class T, class X = double, Input In = Input::uniform64>
struct ChengBetaSampler : SteppedSampler<T, 4, 2, true, In> {
    X share; ///< a / (a + b).
    X other_share;
    X sum;
    X spread;

    template <unsigned I, class U, class V>
    [[nodiscard]] LANERNG_INLINE auto step(const U* inputs, const V* x) const {
        using Real = RealFor<In>;
        const V u[] = {uniform_in(inputs[0]), uniform_in(inputs[1])};
        const V v = uniform_in(complement(inputs[0]));
        if constexpr (I == 0) {
            return log<Real>(u[0] / v) * spread; // The candidate's logit, less that of the share.
        } else if constexpr (I == 1) {
            return exp(x[0]) * share;
        } else if constexpr (I == 2) {
            return fma(x[0], share, -log<Real>(x[1] + other_share)) * sum;
        } else {
            return Attempt<As<T, V>, V>{to_real<T>(x[1] / (x[1] + other_share)),
                                        log<Real>(u[0] * v * (u[1] * 4.0)) <= x[2]};
        }
    }
};

/// Both shapes must be at least 1.
template <class T, class V> LANERNG_INLINE ChengBetaSampler<T, V> cheng_beta(V a, V b) {
    const V sum = a + b;
    const V over_a = a - 1.0;
    const V over_b = b - 1.0;
    const auto has_mode = 1.0 < min(a, b);
    const V square = select(has_mode, over_a + over_b, V(1.0)) /
                     select(has_mode, fma(a, over_b, b * over_a), V(1.0));
    return {{}, a / sum, b / sum, sum, sqrt(square)};
}

/// For a shape below 1: Atkinson and Whittaker, "A switching algorithm for the generation of beta
/// random variables with at least one parameter less than 1" (1976). On each side of a cut, the hat
/// is the power of the distance to that end. At least 50% of attempts are accepted.
template <class T, class X = double, Input In = Input::uniform64>
struct SwitchingBetaSampler : SteppedSampler<T, 4, 2, true, In> {
    struct Side {
        X inverse_share; ///< Of the hat's area.
        X inverse_shape;
        X log_length;
        X other_power; ///< Of the distance to the other end, in the density.
        X log_height;  ///< The most that ln of that power reaches on this side.
    };
    X left_share;
    Side left;
    Side right;

    template <unsigned I, class U, class V>
    [[nodiscard]] LANERNG_INLINE auto step(const U* inputs, const V* x) const {
        using Real = RealFor<In>;
        const V u[] = {uniform_in(inputs[0]), uniform_in(inputs[1])};
        const V v = uniform_in(complement(inputs[0]));
        const auto is_left = u[0] < left_share;
        const auto pick = [&](const X& on_left, const X& on_right) LANERNG_INLINE_LAMBDA {
            return select(is_left, V(on_left), V(on_right));
        };
        if constexpr (I == 0) { // ln of the distance to this side's end.
            const V part = select(is_left, u[0], v) * pick(left.inverse_share, right.inverse_share);
            return fma(log<Real>(min(part, 1.0)), pick(left.inverse_shape, right.inverse_shape),
                       pick(left.log_length, right.log_length));
        } else if constexpr (I == 1) { // The distance to the other end.
            return -exp_minus_one(max(x[0], constant<V>(9 - largest_exponent<Real>)));
        } else if constexpr (I == 2) { // ln of the density over the hat.
            return fma(log<Real>(x[1]), pick(left.other_power, right.other_power),
                       -pick(left.log_height, right.log_height));
        } else {
            return Attempt<As<T, V>, V>{to_real<T>(select(is_left, exp(x[0]), x[1])),
                                        log<Real>(u[1]) <= x[2]};
        }
    }
};

template <class T, class V> LANERNG_INLINE SwitchingBetaSampler<T, V> switching_beta(V a, V b) {
    // The cut that makes the hat smallest, or nearly so, divides [0, 1] as these two weights do.
    const auto weight = [](V own, V other) LANERNG_INLINE_LAMBDA {
        const V rest = max(1.0 - own, 0.0);
        return select(1.0 <= own, own, select(1.0 <= other, rest, sqrt(own * rest)));
    };
    const V shape[2] = {a, b};
    const V weights[2] = {weight(a, b), weight(b, a)};
    const V shorter = min(weights[0], weights[1]) / (weights[0] + weights[1]);
    const V log_shorter = log<double>(shorter);
    const V log_longer = log_one_minus(shorter);
    const V log_length[2] = {select(weights[0] < weights[1], log_shorter, log_longer),
                             select(weights[1] < weights[0], log_shorter, log_longer)};
    typename SwitchingBetaSampler<T, V>::Side sides[2];
    V log_area[2];
    for (unsigned i = 0; i < 2; ++i) {
        const V power = shape[1 - i] - 1.0;
        const V log_height = min(power, 0.0) * log_length[1 - i];
        log_area[i] = fma(shape[i], log_length[i], log_height) - log<double>(shape[i]);
        sides[i] = {0.0, 1.0 / shape[i], log_length[i], power, log_height};
    }
    const V odds = exp(min(max(log_area[1] - log_area[0], -600.0), 600.0));
    sides[0].inverse_share = 1.0 + odds;
    sides[1].inverse_share = 1.0 + 1.0 / odds;
    return {{}, 1.0 / (1.0 + odds), sides[0], sides[1]};
}

/// The most that a + b may be in those two. Their tests err by about that many units in the last
/// place.
inline constexpr double largest_direct_beta = 1e6;

/// X / (X + Y) for two gammas. Only the ratio of their small factors is formed, so that tiny shapes
/// cannot give 0 / 0.
template <class T> struct TwoGammaBetaSampler : Sampler<T, 6, true> {
    BoostedGamma first;
    BoostedGamma second;

    template <class V>
    LANERNG_INLINE Attempt<As<T, V>, V> operator()(V u1, V u2, V u3, V u4, V u5, V u6) const {
        const auto x = first.larger(u1, u2);
        const auto y = second.larger(u4, u5);
        const V gap = first.log_factor(u3) - second.log_factor(u6);
        const V factor = exp(-abs(gap));
        const auto x_is_less = gap < 0.0;
        const V part = select(x_is_less, x.value * factor, x.value);
        const V other = select(x_is_less, y.value, y.value * factor);
        return {to_real<T>(part / (part + other)), both(x.accepted, y.accepted)};
    }
};

template <template <class, class, Input> class S, class T, class R, class Use>
LANERNG_INLINE Fault use_beta(const S<T, R, Input::uniform64>& sampler, bool in_floats, Use use) {
    return in_floats ? use(as_reals<S<T, T, half_input<T>>, T, R>(sampler))
                     : use(bit_cast<S<T, double, Input::uniform64>>(sampler));
}

template <> struct Spec<Beta> {
    static constexpr const char* name = "beta";
    static constexpr const char* summary = "Proportions";
    using Value = double;
    static constexpr bool is_slow_to_plan = true;

    template <class Visit> static void parameters(Beta& d, Visit& visit) {
        visit.required("a", d.a, "First shape");
        visit.required("b", d.b, "Second shape");
    }

    template <class R> static Range range(const Beta& d) { return Range::up_to(1, d.a); }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const Beta& d, Target target, Use use) {
        if (const Fault bad = check_gamma_shape("a", d.a)) {
            return bad;
        }
        if (const Fault bad = check_gamma_shape("b", d.b)) {
            return bad;
        }
        const R a = d.a;
        const R b = d.b;
        if ((a + b).value > largest_direct_beta) {
            return use(TwoGammaBetaSampler<T>{{}, boosted_gamma(a), boosted_gamma(b)});
        }
        // Beyond these shapes, floats would blur the tests or lose digits of small values.
        const bool in_floats =
            target.draws.suits_floats<T>() && smaller(d.a, d.b) >= 0.3 && (a + b).value <= 32;
        return smaller(d.a, d.b) < 1
                   ? use_beta<SwitchingBetaSampler, T, R>(switching_beta<T>(a, b), in_floats, use)
                   : use_beta<ChengBetaSampler, T, R>(cheng_beta<T>(a, b), in_floats, use);
    }

    template <class V> static void plan_lanes(const V* p, Target target, auto& lanes) {
        lanes.require(both(1e-100 <= p[0], 1e-100 <= p[1]));
        lanes.require(p[0] + p[1] <= largest_direct_beta);
        const auto is_cheng = 1.0 <= min(p[0], p[1]);
        const auto cheng = [&] { return cheng_beta<double>(p[0], p[1]); };
        const auto switching = [&] { return switching_beta<double>(p[0], p[1]); };
        if (target.suits_floats()) {
            using F = As<float, V>;
            const auto in_floats = both(0.3 <= min(p[0], p[1]), p[0] + p[1] <= 32.0);
            lanes.use(both(in_floats, is_cheng), [&] {
                return InFloatLanes<ChengBetaSampler<float, F, Input::word32>, decltype(cheng())>{
                    cheng()};
            });
            lanes.use(in_floats, [&] {
                return InFloatLanes<SwitchingBetaSampler<float, F, Input::word32>,
                                    decltype(switching())>{switching()};
            });
        }
        lanes.use(is_cheng, cheng);
        lanes.use(switching);
    }
};

} // namespace detail
} // namespace lanerng
