#pragma once

#include <lanerng/distributions/detail/huge_counts.hpp>
#include <lanerng/distributions/detail/rare.hpp>
#include <lanerng/distributions/detail/scaling.hpp>

namespace lanerng {

/// 1, 2, 3 and so on, with chances in proportion to k^-a. As in NumPy, values that do not fit 63
/// bits are left out, which matters for an a below about 1.3. An attempt takes three draws, and at
/// least 69% are accepted.
struct Zipf {
    double a = 2;
};

namespace detail {

/// Rejection from the whole part of a Pareto: Devroye, "Non-Uniform Random Variate Generation"
/// (1986), section X.6. Large values are common, so a second draw refines the first.
template <class T, class X = double> struct ZipfSampler : SteppedSampler<T, 4, 3, true> {
    X power; ///< a - 1.
    X minus_inverse;
    X mass;      ///< The chance that the Pareto is below 2^63.
    X mass_of_1; ///< The chance that it is below 2.

    template <unsigned I, class V>
    [[nodiscard]] LANERNG_INLINE auto step(const V* u, const V* x) const {
        if constexpr (I == 0) {
            const V fine = min(max(fma(u[2] - 0.5, 0x1p-32, u[0]), 0.0), 1 - 0x1p-53);
            return log_one_minus(fine * mass) * minus_inverse;
        } else if constexpr (I == 1) {
            return min(floor(exp(x[0])), 0x1.fffffffffffffp62);
        } else if constexpr (I == 2) {
            return log_one_minus(1.0 / (x[1] + 1.0)) * power;
        } else {
            return Attempt<As<T, V>, V>{even_count<T, 12>(x[1], u[2], 0x1p41),
                                        u[1] * x[1] * -exp_minus_one(x[2]) <= mass_of_1};
        }
    }
};

template <class T, class V> LANERNG_INLINE ZipfSampler<T, V> zipf(V a) {
    const V power = min(a - 1.0, 1000.0); // Higher powers give only ones too.
    return {{},
            power,
            -1.0 / power,
            -exp_minus_one(max(power * (-63 * ln2), -700.0)),
            -exp_minus_one(power * -ln2)};
}

template <> struct Spec<Zipf> {
    static constexpr const char* name = "zipf";
    static constexpr const char* summary = "Ranks with a power-law tail";
    using Value = i64;
    static constexpr bool is_slow_to_plan = true;

    template <class Visit> static void parameters(Zipf& d, Visit& visit) {
        visit.required("a", d.a, "Exponent, above 1");
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const Zipf& d, Target target, Use use) {
        if (!(d.a > 1 && is_finite(d.a))) {
            return fault("a", "above 1 and finite", d.a);
        }
        if (sizeof(T) == 4 && d.a < 2.72) {
            return fault("a", "at least 2.72 for every value to fit {}", d.a);
        }
        const ZipfSampler<T, R> sampler = zipf<T>(R(d.a));
        if (const Fault bad = check_chance(exp((sampler.power + 1.0) * -ln2).value, target.draws)) {
            return bad;
        }
        return use(bit_cast<ZipfSampler<T>>(sampler));
    }

    template <class V> static void plan_lanes(const V* p, Target target, auto& lanes) {
        lanes.require(within(p[0], {is_narrow(target.type) ? 2.72 : 1 + 0x1p-52,
                                    target.draws.is_coarse ? 21 : largest<double>}));
        lanes.use([&] { return zipf<u64>(p[0]); });
    }
};

} // namespace detail
} // namespace lanerng
