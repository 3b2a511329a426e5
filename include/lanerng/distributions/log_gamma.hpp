#pragma once

#include <lanerng/distributions/gamma.hpp>

namespace lanerng {

/// The logarithm of a Gamma. It stays finite at shapes so small that the gamma itself underflows to
/// 0. An attempt takes three draws, and at least 95% are accepted.
struct LogGamma {
    double shape = 1;
    double scale = 1;
};

namespace detail {

template <class T, class X = double> struct LogGammaSampler : SteppedSampler<T, 3, 3, true> {
    BoostedGammaOf<X> gamma;
    X log_scale;

    template <unsigned I, class V>
    [[nodiscard]] LANERNG_INLINE auto step(const V* u, const V* x) const {
        if constexpr (I == 0) {
            return normal_quantile<double>(u[0]);
        } else if constexpr (I == 1) {
            return gamma.log_factor(u[2]) + log_scale;
        } else {
            const auto larger = gamma.larger.from_normal(x[0], u[1]);
            return Attempt<As<T, V>, V>{to_real<T>(log<double>(larger.value) + x[1]),
                                        larger.accepted};
        }
    }
};

template <> struct Spec<LogGamma> {
    static constexpr const char* name = "log-gamma";
    static constexpr const char* summary = "The logarithm of a gamma, for tiny shapes";
    using Value = double;
    static constexpr bool is_slow_to_plan = true;

    template <class Visit> static void parameters(LogGamma& d, Visit& visit) {
        visit.required("shape", d.shape, "Shape of the gamma");
        visit.optional("scale", d.scale, "Scale of the gamma");
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const LogGamma& d, Target /*target*/, Use use) {
        if (const Fault bad = check_gamma_shape("shape", d.shape)) {
            return bad;
        }
        if (sizeof(T) == 4 && d.shape < 1e-36) {
            return fault("shape", "at least 1e-36 for every value to fit {}", d.shape);
        }
        if (!(d.scale >= smallest_normal<double> && is_finite(d.scale))) {
            return fault("scale", "positive and finite", d.scale);
        }
        return use(
            LogGammaSampler<T>{{}, boosted_gamma(R(d.shape)), log<double>(R(d.scale)).value});
    }

    template <class V> static void plan_lanes(const V* p, Target /*target*/, auto& lanes) {
        lanes.require(within(p[0], {1e-36, largest_gamma_shape}));
        lanes.require(within(p[1], {smallest_normal<double>, largest<double>}));
        lanes.use([&] {
            return LogGammaSampler<double, V>{{}, boosted_gamma_in_lanes(p[0]), log<double>(p[1])};
        });
    }
};

} // namespace detail
} // namespace lanerng
