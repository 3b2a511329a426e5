#pragma once

#include <lanerng/distributions/detail/scaling.hpp>
#include <lanerng/math/normal_quantile.hpp>

namespace lanerng {

/// The inverse Gaussian, with variance mean^3 / scale. A value takes two draws.
struct Wald {
    double mean = 1;
    double scale = 1;
};

namespace detail {

/// Michael, Schucany and Haas, "Generating random variates using transformations with multiple
/// roots" (1976). The two roots are mean r and mean / r, so neither needs a subtraction.
template <class T, class X = double> struct WaldSampler : SteppedSampler<T, 2, 2> {
    X mean;
    X spread; ///< mean / (2 scale).

    template <unsigned I, class V>
    [[nodiscard]] LANERNG_INLINE auto step(const V* u, const V* x) const {
        if constexpr (I == 0) {
            return normal_quantile<double>(u[0]);
        } else {
            const V y = x[0] * x[0] * spread;
            const V r = (1.0 + y) + sqrt(y * (y + 2.0));
            const V root = select(u[1] * (r + 1.0) < r, mean / r, r * mean);
            return to_real<T>(root);
        }
    }
};

/// Whether every value is a normal number of T.
template <class T, class V> LANERNG_INLINE auto wald_fits(V mean, V spread) {
    const V reach = fma(spread, 138.0, 2.0); // No r passes this.
    return both(both(spread <= 1e150, reach * mean <= largest<T>),
                smallest_normal<T> <= mean / reach);
}

template <> struct Spec<Wald> {
    static constexpr const char* name = "wald";
    static constexpr const char* summary = "Inverse Gaussian: first-passage times";
    using Value = double;

    template <class Visit> static void parameters(Wald& d, Visit& visit) {
        visit.optional("mean", d.mean, "Mean");
        visit.optional("scale", d.scale, "Scale, often called lambda");
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const Wald& d, Target /*target*/, Use use) {
        if (!(d.mean >= smallest_normal<T> && is_finite<T>(d.mean))) {
            return fault("mean", "positive and finite in {}", d.mean);
        }
        if (!(d.scale > 0 && is_finite(d.scale))) {
            return fault("scale", "positive and finite", d.scale);
        }
        const R spread = R(d.mean) / d.scale * 0.5;
        if (!wald_fits<T>(R(d.mean), spread)) {
            return fault("scale", "large enough, at this mean, for every value to fit {}", d.scale);
        }
        return use(WaldSampler<T>{{}, d.mean, spread.value});
    }

    template <class V> static void plan_lanes(const V* p, Target target, auto& lanes) {
        const V spread = p[0] / p[1] * 0.5;
        lanes.require(within(p[1], {0x1p-1074, largest<double>}));
        lanes.require(both(0.0 < p[0], is_narrow(target.type) ? wald_fits<float>(p[0], spread)
                                                              : wald_fits<double>(p[0], spread)));
        lanes.use([&] { return WaldSampler<double, V>{{}, p[0], spread}; });
    }
};

} // namespace detail
} // namespace lanerng
