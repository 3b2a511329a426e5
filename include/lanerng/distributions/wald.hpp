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
template <class T> struct WaldSampler : SteppedSampler<T, 2, 2> {
    double mean;
    double spread; ///< mean / (2 scale).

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
        const R reach = fma(spread, 138.0, 2.0); // No r passes this.
        if (!(spread.value <= 1e150 && is_finite<T>((reach * d.mean).value) &&
              (d.mean / reach).value >= smallest_normal<T>)) {
            return fault("scale", "large enough, at this mean, for every value to fit {}", d.scale);
        }
        return use(WaldSampler<T>{{}, d.mean, spread.value});
    }
};

} // namespace detail
} // namespace lanerng
