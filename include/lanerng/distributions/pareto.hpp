#pragma once

#include <lanerng/distributions/detail/families.hpp>

namespace lanerng {

enum class ParetoStart : std::int32_t {
    automatic, ///< At the scale.
    scale,
    zero,               ///< The Lomax distribution, which is NumPy's `pareto`.
    detail_zero_rising, ///< This is internal: what by_inversion makes of `zero`.
};

/// scale (1 - u)^(-1 / shape), so never below scale; or that less the scale. Takes one draw.
struct Pareto {
    double shape = 1;
    double scale = 1;
    ParetoStart start = ParetoStart::automatic;

    [[nodiscard]] LANERNG_INLINE bool starts_at_zero() const { return start >= ParetoStart::zero; }
};

namespace detail {

/// scale (exp(e / shape) - 1) for an exponential e, if the quotient is below 0.6. At such a shape,
/// taking 1 from the power would leave too few digits.
template <class T> struct SmallRise {
    static constexpr unsigned loops = 1;
    double shape;
    double scale;

    template <class X> LANERNG_INLINE X operator()(X e) const {
        As<double, X> y;
        if constexpr (std::same_as<T, float>) {
            // A positive, normal float becomes a double by a shift and a change of bias.
            y = from_bits((zero_extend(to_bits(e)) << 29) + (u64{1023 - 127} << 52)) / shape;
        } else {
            y = e / shape;
        }
        As<double, X> series = 1.0;
        LANERNG_DO_NOT_UNROLL // Or else nvcc turns some divisions into products that it may fuse.
            for (int k = 9; k > 1; --k) {
            series = 1.0 + y * series / static_cast<double>(k);
        }
        return to_real<T>(y * series * scale);
    }
};

template <class T, Input In> struct SmallRiseSampler : Sampler<T, 1, false, In> {
    SmallRise<T> rise;

    template <class V> LANERNG_INLINE As<T, V> operator()(V u) const {
        return rise(-log_of_uniform<T>(complement(u)));
    }
};

template <> struct Spec<Pareto> {
    static constexpr const char* name = "pareto";
    static constexpr const char* summary = "A power law from scale upward";
    using Value = double;
    static constexpr const char* choices[] = {"scale", "zero"};

    template <class Visit> static void parameters(Pareto& d, Visit& visit) {
        visit.required("shape", d.shape, "Shape");
        visit.optional("scale", d.scale, "Smallest value");
        visit.optional("start", d.start, "scale; or zero, which takes the scale from each value");
    }

    template <class R> static Range range(const Pareto& d) {
        return Range::up_to_exp(R(largest_log) / d.shape, d.scale);
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const Pareto& d, Target target, Use use) {
        if (d.start < ParetoStart::automatic || d.start > ParetoStart::detail_zero_rising) {
            return fault("start", "scale or zero", static_cast<i64>(d.start));
        }
        if (!(d.starts_at_zero() && d.shape > (sizeof(T) == 4 ? 64 : 0x1p20) &&
              is_finite(d.shape))) {
            return plan_power<T, R, PowerOf::complement>(d.shape, d.scale, largest_log, target, use,
                                                         d.starts_at_zero() ? (-R(d.scale)).value
                                                                            : 0);
        }
        if (const Fault bad = check_scale<T, R>(d.scale, 1)) {
            return bad;
        }
        const SmallRise<T> rise{d.shape, d.scale};
        if (target.draws.suits_floats<T>()) {
            return use(SmallRiseSampler<T, half_input<T>>{{}, rise});
        }
        return target.draws.offers_words() && d.start == ParetoStart::zero
                   ? use(ziggurat_exponential<T, R>(1, rise))
                   : use(SmallRiseSampler<T, Input::uniform64>{{}, rise});
    }

    template <class V> static void plan_lanes(const V* p, Target target, auto& lanes) {
        const i64 start = lanes.shared(2);
        if (start == static_cast<i64>(ParetoStart::zero)) {
            lanes.require(p[0] <= (is_narrow(target.type) ? 64 : 0x1p20));
        }
        if (start >= 0 && start <= static_cast<i64>(ParetoStart::zero)) {
            plan_power_lanes<PowerOf::complement>(
                p[0], p[1], largest_log, target, lanes,
                start == static_cast<i64>(ParetoStart::zero) ? -p[1] : V(0.0));
        }
    }
};

} // namespace detail
} // namespace lanerng
