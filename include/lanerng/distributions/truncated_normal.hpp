#pragma once

#include <lanerng/distributions/uniform.hpp>
#include <lanerng/math/normal_tail.hpp>

namespace lanerng {

/// A normal with this mean and standard deviation, given that it lies in [low, high]. Either bound
/// may be infinite, and both may lie far out in a tail. By inversion; takes one draw.
struct TruncatedNormal {
    double mean = 0;
    double stddev = 1;
    double low = -__builtin_huge_val();
    double high = __builtin_huge_val();
};

namespace detail {

/// The chances below and above the value, each as a sum with no cancellation. Far out in a tail one
/// is 1, and the other is measured in units of exp(log_unit).
template <class X> struct NormalChances {
    X below; ///< At u = 0.
    X below_slope;
    X above; ///< At u = 1.
    X above_slope;
    X log_unit;
    X excess; ///< The chance below, less a half, at u = 0.
    X mass;
};

template <class T, class X = double> struct TruncatedNormalSampler : Sampler<T>, Bounds<T, X> {
    NormalChances<X> chances;
    X mean;
    X stddev;

    template <class V> LANERNG_INLINE As<T, V> operator()(V u) const {
        const auto& [below, below_slope, above, above_slope, log_unit, excess, mass] = chances;
        const V product = fma(u, below_slope, below) * fma(1.0 - u, above_slope, above);
        const V log_t = log<double>(product) + log_unit;
        const V side = fma(u, mass, excess);
        V z = side * quantile_slope(max(log_t, -largest_log));
        const auto is_far = log_t < -largest_log;
        if (any(is_far)) {
            const V far = far_normal_quantile(min(log_t, -largest_log));
            z = select(is_far, select_by_sign(to_bits(side), -far, far), z);
        }
        return this->clamp(fma(z, stddev, mean));
    }
};

/// For standard bounds low < high. Below 0, it works on their mirror image.
template <class V> LANERNG_INLINE NormalChances<V> normal_chances(V low, V high) {
    const auto is_mirrored = high <= 0.0;
    const V a = select(is_mirrored, -high, low);
    const V b = select(is_mirrored, -low, high);
    const V log_a = log_upper_tail(abs(a), mills_ratio(abs(a)));
    // Nothing lies this far out, or is left of it beside what lies beyond a.
    const V log_b = any(b < 1e7) ? log_upper_tail(b, mills_ratio(b)) : V(-1e15);
    const V beyond_a = exp(log_a);
    const auto is_tail = 0.0 <= a;
    const V log_ratio = min(log_b - log_a, -0x1p-900);
    const V above = exp(select(is_tail, log_ratio, log_b));
    const V kept = any(is_tail) ? -exp_minus_one(max(log_ratio, -700.0)) : V(0.0);
    const V mass = select(is_tail, beyond_a * kept, (0.5 - beyond_a) + (0.5 - above));
    const V below = select(is_tail, 1.0 - beyond_a, beyond_a);
    const V above_slope = select(is_tail, kept, mass);
    const V excess = select(is_tail, 0.5 - beyond_a, beyond_a - 0.5);
    return {select(is_mirrored, above, below),
            select(is_mirrored, above_slope, mass),
            select(is_mirrored, below, above),
            select(is_mirrored, mass, above_slope),
            select(is_tail, log_a, V(0.0)),
            select(is_mirrored, -excess - mass, excess),
            mass};
}

/// The bounds in standard deviations from the mean.
template <class V> LANERNG_INLINE Two<V> standard_bounds(V mean, V stddev, V low, V high) {
    return {max((low - mean) / stddev, -1e150), min((high - mean) / stddev, 1e150)};
}

/// Whether the density is flat to 12 digits between such bounds.
template <class V> LANERNG_INLINE auto is_flat_between(V a, V b) {
    return (b - a) * max(abs(a), abs(b)) < 1e-12;
}

template <> struct Spec<TruncatedNormal> {
    static constexpr const char* name = "truncated-normal";
    static constexpr const char* summary = "A normal, given that it lies from low to high";
    using Value = double;
    static constexpr bool is_slow_to_plan = true;
    static constexpr bool has_long_plan = true;

    template <class Visit> static void parameters(TruncatedNormal& d, Visit& visit) {
        visit.optional("mean", d.mean, "Mean before truncation");
        visit.optional("stddev", d.stddev, "Standard deviation before truncation");
        visit.optional("low", d.low, "Lower bound");
        visit.optional("high", d.high, "Upper bound");
    }

    template <class R> static Range range(const TruncatedNormal& d) {
        const Limits wide =
            Range::around(larger(d.low, smaller(d.mean, d.high)), R(d.stddev) * widest_normal)
                .reach;
        return {{larger(wide.least, d.low), smaller(wide.most, d.high)}, {d.low, d.high}};
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const TruncatedNormal& d, Target /*target*/, Use use) {
        if (!is_finite<T>(d.mean)) {
            return fault("mean", "finite in {}", d.mean);
        }
        if (!(d.stddev > 0 && is_finite<T>((R(d.stddev) * 64.0).value))) {
            return fault("stddev", "positive, and 64 times it finite in {}", d.stddev);
        }
        const double low = d.low < -largest<T> ? -largest<T> : d.low;
        const double high = d.high > largest<T> ? largest<T> : d.high;
        Bounds<T> bounds{};
        if (const Fault bad = find_bounds<T, R>(low, high, true, bounds)) {
            return bad;
        }
        const auto [a, b] = standard_bounds<R>(d.mean, d.stddev, low, high);
        if (a.value > 1e6 || b.value < -1e6) {
            return fault(a.value > 0 ? "low" : "high",
                         "within 10^6 standard deviations of the mean", a.value > 0 ? low : high);
        }
        if (is_flat_between(a, b)) {
            return use(UniformSampler<T>{{}, bounds, low, (R(high) - low).value});
        }
        const auto chances = bit_cast<NormalChances<double>>(normal_chances(a, b));
        return use(TruncatedNormalSampler<T>{{}, bounds, chances, d.mean, d.stddev});
    }

    template <class V> static void plan_lanes(const V* p, Target target, auto& lanes) {
        with_real_type(target, [&]<class T>(T /*zero*/) {
            lanes.require(
                both(abs(p[0]) <= largest<T>, within(p[1], {0x1p-1022, largest<T> / 64})));
            lanes.require(both(p[2] <= largest<T>, -largest<T> <= p[3]));
            const V low = max(p[2], -largest<T>);
            const V high = min(p[3], largest<T>);
            const Bounds<T, V> bounds = bounds_in_lanes<T>(low, high, true, lanes);
            const Two<V> z = standard_bounds(p[0], p[1], low, high);
            lanes.require(both(z.first <= 1e6, -1e6 <= z.second));
            lanes.exclude(is_flat_between(z.first, z.second));
            lanes.use([&] {
                return TruncatedNormalSampler<T, V>{
                    {}, bounds, normal_chances(z.first, z.second), p[0], p[1]};
            });
        });
    }
};

} // namespace detail
} // namespace lanerng
