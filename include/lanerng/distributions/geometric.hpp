#pragma once

#include <lanerng/distributions/detail/huge_counts.hpp>
#include <lanerng/distributions/detail/rare.hpp>
#include <lanerng/distributions/detail/ziggurat.hpp>

namespace lanerng {

/// Failures before the first success, which has chance p. Takes one draw.
struct Geometric {
    double p = 0.5;
    std::int64_t low = 0; ///< With 1, it counts the trials, and so the success too.

    /// p = 1 - q. Throws std::invalid_argument unless q is in [0, 1).
    static Geometric from_q(double q);
};

namespace detail {

template <class V> LANERNG_INLINE V count_failures(V u, std::type_identity_t<V> log_q) {
    return floor(log<double>(1.0 - u) / log_q);
}

template <class T, class X = double, Input In = Input::uniform64>
struct GeometricSampler : Sampler<T, 1, false, In> {
    X log_q;
    Constant<T, X> low;

    template <class V> LANERNG_INLINE As<T, V> operator()(V drawn) const {
        const auto u = exact_uniform(drawn);
        return even_count<T, 4>(count_failures(u, log_q), u, 0x1p53) + low;
    }
};

/// A quicker sampler of the same values, for small counts. A float logarithm places nearly every
/// quotient between two whole numbers, and only the rest need the double logarithm.
template <class T, Input In>
struct BracketingGeometricSampler : SteppedSampler<T, 2, 1, false, In> {
    using Between = float;
    double p;
    float scale_below;
    float scale_above;
    float offset_below;
    float offset_above;
    u32 low;

    template <unsigned I, class V>
    [[nodiscard]] LANERNG_INLINE auto step(const V* u, const As<float, V>* rough) const {
        if constexpr (I == 0) {
            return rough_log2(to_real<float>(uniform_in(complement(*u))));
        } else {
            return count_from(*rough, *u);
        }
    }

private:
    template <class V>
    [[nodiscard]] LANERNG_INLINE As<T, V> count_from(const As<float, V>& rough, V u) const {
        constexpr float shift = 0x1.8p23F; // Rounds to a whole number, left in the low bits.
        const auto below = fma(rough, scale_below, offset_below) + shift;
        const auto above = fma(rough, scale_above, offset_above) + shift;
        if (any(below < above)) [[unlikely]] {
            return whole_to_word<T>(count_failures(exact_uniform(u),
                                                   log_one_minus(Scalar<double, V>(p)).value)) +
                   static_cast<T>(low);
        }
        return widen_word<T>(to_bits(below) - (bit_cast<u32>(shift) - low));
    }
};

/// The margins cover the error of rough_log2, and all the roundings on either path.
template <class T, Input In, class R>
LANERNG_INLINE BracketingGeometricSampler<T, In> bracketing_geometric(R p, T low) {
    const R scale = ln2 / log_one_minus(p);
    const R margin = fma(scale, -4.4e-6, 2e-7);
    return {{},
            p.value,
            narrow(scale * (1 - 5e-7)).value,
            narrow(scale * (1 + 5e-7)).value,
            narrow(-0.5 - margin).value,
            narrow(-0.5 + margin).value,
            static_cast<u32>(low)};
}

template <class T> struct WholePart {
    static constexpr unsigned loops = 0;
    T low;

    template <class V> LANERNG_INLINE auto operator()(V x) const {
        return count_to_word<std::conditional_t<sizeof(T) == 4, u32, u64>>(floor(x)) + low;
    }
};

/// The whole part of the ziggurat's exponential, in lanes that each have a mean of their own.
template <class X>
struct WholeExponentialSampler : SteppedSampler<u64, 2, 1, false, Input::word64> {
    using Between = double;
    X mean;
    WholePart<As<u64, X>> whole;

    static ZigguratSampler<double, ziggurat::ExponentialCurve> ziggurat() { return {{}, {0, 1}}; }

    template <unsigned I> [[nodiscard]] auto step(const As<u64, X>* /*u*/, const X* x) const {
        return whole(fma(x[0], mean, mean * 0x1p-53));
    }
};

template <> struct Spec<Geometric> {
    static constexpr const char* name = "geometric";
    static constexpr const char* summary = "Failures before the first success";
    using Value = i64;
    static constexpr bool is_slow_to_plan = true;

    template <class Visit> static void parameters(Geometric& d, Visit& visit) {
        visit.optional("p", d.p, "Chance of success");
        visit.optional("low", d.low, "Least value: 0 counts the failures, and 1 the trials");
        visit.alternative("q", "p", &Geometric::from_q, "Chance of failure: 1 - p");
    }

    template <class R> static Range range(const Geometric& d) {
        return Range::up_to(((d.p == 1 ? R(0.0) : floor(-largest_log / log_one_minus(R(d.p)))) +
                             static_cast<double>(d.low))
                                .value);
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const Geometric& d, Target target, Use use) {
        if (!(d.p > 0 && d.p <= 1)) {
            return fault("p", "in (0, 1]", d.p);
        }
        // No value passes largest_log / p.
        if (d.p < (sizeof(T) == 8 ? 4e-18 : 1.72e-8)) {
            return fault("p",
                         sizeof(T) == 8 ? "at least 4e-18 for every value to fit {}"
                                        : "at least 1.72e-08 for every value to fit {}",
                         d.p);
        }
        if (d.low != 0 && d.low != 1) {
            return fault("low", "0 or 1", d.low);
        }
        const auto low = static_cast<T>(d.low);
        const double q = (1.0 - R(d.p)).value;
        if (d.p >= 0.002 && d.p < 1 && !(target.draws.is_coarse && q < rare_chance)) {
            // Up to this p, 32 bits leave the mean and variance right to 1 part in 10^6.
            return target.draws.is_halved() && d.p <= 0.99
                       ? use(bracketing_geometric<T, Input::word32>(R(d.p), low))
                       : use(bracketing_geometric<T, Input::uniform64>(R(d.p), low));
        }
        // Below this p, the ziggurat would have too few values for each count to be even.
        if (target.draws.offers_words() && d.p >= 1e-6 && d.p < 1) {
            const double mean = (-1.0 / log_one_minus(R(d.p))).value;
            return use(ziggurat_exponential<T, R, double>(mean, WholePart<T>{low}));
        }
        const double log_q = d.p < 1 ? log_one_minus(R(d.p)).value : -2 * largest_log;
        return use_for_chance(GeometricSampler<T>{{}, log_q, low}, q, rare_chance, target, use);
    }

    template <class V> static void plan_lanes(const V* p, Target target, auto& lanes) {
        lanes.require(within(p[0], {is_narrow(target.type) ? 1.72e-8 : 4e-18, 1}));
        lanes.require(within(whole_parameter(p[1]), {0, 1}));
        exclude_rare(1.0 - p[0], rare_chance, target, lanes);
        const auto log_q = [&] {
            return select(p[0] < 1.0, log_one_minus(p[0]), V(-2 * largest_log));
        };
        if (target.draws.is_halved()) {
            lanes.use(within(p[0], {0.002, 0.99}), [&] {
                return GeometricSampler<u64, V, Input::word32>{{}, log_q(), to_bits(p[1])};
            });
        }
        if (target.draws.offers_words()) {
            lanes.use(both(1e-6 <= p[0], p[0] < 0.002), [&] {
                return WholeExponentialSampler<V>{{}, -1.0 / log_q(), {to_bits(p[1])}};
            });
        }
        lanes.use([&] { return GeometricSampler<u64, V>{{}, log_q(), to_bits(p[1])}; });
    }
};

} // namespace detail
} // namespace lanerng
