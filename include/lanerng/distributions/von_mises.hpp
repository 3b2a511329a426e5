#pragma once

#include <lanerng/distributions/detail/scaling.hpp>
#include <lanerng/math/normal_quantile.hpp>
#include <lanerng/math/sincos.hpp>

namespace lanerng {

/// An angle in [-pi, pi], with density in proportion to exp(kappa cos(x - mean)). An attempt takes
/// two draws, and at least 63% are accepted.
struct VonMises {
    double mean = 0;
    double kappa = 1;
};

namespace detail {

/// Angles here are in half turns. The density is exp(-2 kappa sin^2(pi t / 2)), and since that sine
/// is at least t, a normal curve lies above it. For a small kappa, a flat hat is tighter.
template <class T, class X = double> struct VonMisesSampler : SteppedSampler<T, 3, 2, true> {
    static constexpr double pi = 0x1.921fb54442d18p1;
    X mean;
    X twice_kappa;
    X stddev; ///< Of the normal hat, or 0 for the flat one.

    template <unsigned I, class V>
    [[nodiscard]] LANERNG_INLINE auto step(const V* u, const V* x) const {
        [[maybe_unused]] const auto is_normal = 0.0 < V(stddev);
        if constexpr (I == 0) {
            const V flat = fma(u[0], 2.0, -1.0);
            return any(is_normal) ? select(is_normal, normal_quantile<double>(u[0]) * stddev, flat)
                                  : flat;
        } else if constexpr (I == 1) { // ln of the density over the hat.
            const V sine = sincos_of_quarters<double>(x[0], 1).sin;
            const V hat = select(is_normal, x[0], V(0.0));
            return (hat - sine) * twice_kappa * (hat + sine);
        } else {
            const V angle = fma(x[0], pi, mean);
            const V wrapped = fma(round_product(angle, 0.5 / pi), -2 * pi, angle);
            constexpr auto most = static_cast<T>(sizeof(T) == 8 ? pi : 0x1.921fb4p1);
            return Attempt<As<T, V>, V>{Bounds<T>{-most, most}.clamp(wrapped),
                                        both(abs(x[0]) < 1.0, log<double>(u[1]) <= x[1])};
        }
    }
};

/// The same direction, from -pi to pi.
template <class R> LANERNG_INLINE R wrapped_angle(R angle) {
    constexpr double pi = VonMisesSampler<double>::pi;
    const R turns = round_product(angle, 0.5 / pi);
    return fma(turns, -0x1.1a62633145c07p-52, fma(turns, -2 * pi, angle));
}

template <class T, class V> LANERNG_INLINE VonMisesSampler<T, V> von_mises(V mean, V kappa) {
    return {{},
            wrapped_angle(mean),
            kappa * 2.0,
            select(kappa < 0.4, V(0.0), 0.5 / sqrt(max(kappa, 0.4)))};
}

template <> struct Spec<VonMises> {
    static constexpr const char* name = "von-mises";
    static constexpr const char* summary = "Angles that gather round a direction";
    using Value = double;
    static constexpr bool is_slow_to_plan = true;

    template <class Visit> static void parameters(VonMises& d, Visit& visit) {
        visit.optional("mean", d.mean, "The direction, in radians");
        visit.required("kappa", d.kappa, "Concentration; 0 is uniform");
    }

    template <class R> static Range range(const VonMises& /*d*/) {
        return Range::between(-VonMisesSampler<float>::pi, VonMisesSampler<float>::pi);
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const VonMises& d, Target /*target*/, Use use) {
        if (!(d.mean >= -1e12 && d.mean <= 1e12)) {
            return fault("mean", "in [-1e12, 1e12]", d.mean);
        }
        if (!(d.kappa >= 0 && d.kappa <= 1e300)) {
            return fault("kappa", "in [0, 1e300]", d.kappa);
        }
        return use(bit_cast<VonMisesSampler<T>>(von_mises<T, R>(d.mean, d.kappa)));
    }

    template <class V> static void plan_lanes(const V* p, Target target, auto& lanes) {
        lanes.require(both(abs(p[0]) <= 1e12, within(p[1], {0, 1e300})));
        with_real_type(target, [&]<class T>(T /*zero*/) {
            lanes.use([&] { return von_mises<T>(p[0], p[1]); });
        });
    }
};

} // namespace detail
} // namespace lanerng
