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
struct NormalChances {
    double below = 1; ///< At u = 0.
    double below_slope = 0;
    double above = 1; ///< At u = 1.
    double above_slope = 0;
    double log_unit = 0;
    double excess = 0; ///< The chance below, less a half, at u = 0.
    double mass = 0;
};

template <class T> struct TruncatedNormalSampler : Sampler<T>, Bounds<T>, NormalChances {
    double mean;
    double stddev;

    template <class V> LANERNG_INLINE As<T, V> operator()(V u) const {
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

/// For standard bounds a < b, where b > 0.
template <class R> LANERNG_INLINE NormalChances normal_chances(R a, R b) {
    const R log_a = log_upper_tail(abs(a), mills_ratio(abs(a)));
    const R log_b = log_upper_tail(b, mills_ratio(b));
    const R beyond_a = exp(log_a);
    const R beyond_b = exp(log_b);
    if (a < 0.0) {
        const double mass = ((0.5 - beyond_a) + (0.5 - beyond_b)).value;
        return {beyond_a.value, mass, beyond_b.value, mass, 0, (beyond_a - 0.5).value, mass};
    }
    const R log_ratio = min(log_b - log_a, -0x1p-900);
    const R kept = -exp_minus_one(max(log_ratio, -700.0));
    const double mass = (beyond_a * kept).value;
    return {(1.0 - beyond_a).value, mass, exp(log_ratio).value, kept.value, log_a.value,
            (0.5 - beyond_a).value, mass};
}

/// Turns the chances for the bounds [a, b] into those for [-b, -a].
template <class R> LANERNG_INLINE NormalChances mirrored(const NormalChances& c) {
    return {c.above,       c.above_slope, c.below,
            c.below_slope, c.log_unit,    (-R(c.excess) - c.mass).value,
            c.mass};
}

template <> struct Spec<TruncatedNormal> {
    static constexpr const char* name = "truncated-normal";
    static constexpr const char* summary = "A normal, given that it lies from low to high";
    using Value = double;
    static constexpr bool is_slow_to_plan = true;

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
        const R a = max((R(low) - d.mean) / d.stddev, -1e150);
        const R b = min((R(high) - d.mean) / d.stddev, 1e150);
        if (a.value > 1e6 || b.value < -1e6) {
            return fault(a.value > 0 ? "low" : "high",
                         "within 10^6 standard deviations of the mean", a.value > 0 ? low : high);
        }
        if (((b - a) * max(abs(a), abs(b))).value < 1e-12) { // The density is flat to 12 digits.
            return use(UniformSampler<T>{{}, bounds, low, (R(high) - low).value});
        }
        const NormalChances chances =
            b.value > 0 ? normal_chances(a, b) : mirrored<R>(normal_chances(-b, -a));
        return use(TruncatedNormalSampler<T>{{}, bounds, chances, d.mean, d.stddev});
    }
};

} // namespace detail
} // namespace lanerng
