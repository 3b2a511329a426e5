#pragma once

#include <lanerng/detail/spec.hpp>
#include <lanerng/math/normal_quantile.hpp>
#include <lanerng/math/sincos.hpp>

namespace lanerng {

enum class NormalMethod {
    automatic,  ///< Box-Muller, but inversion on Lehmer, whose pairs distort Box-Muller's tails.
    box_muller, ///< Two values from two draws.
    polar,      ///< Two values from two draws, by rejection. Scalar: a baseline for the others.
    inversion,  ///< One value from one draw, rising with it.
};

struct Normal {
    double mean = 0;
    double stddev = 1;
    NormalMethod method = NormalMethod::automatic;
};

namespace detail {

template <class T> struct NormalScale {
    T mean;
    T stddev;

    template <class V> [[nodiscard]] LANERNG_INLINE V scale(V z) const {
        return fma(z, stddev, mean);
    }
};

template <class T>
struct BoxMullerSampler : Sampler<T, 2, false, PairKind::box_muller>, NormalScale<T> {
    template <class V> LANERNG_INLINE Two<As<T, V>> operator()(V u1, V u2) const {
        const auto square = log<T>(u1) * T{-2};
        const auto turn = sincos_of_turn<T>(u2); // Here it runs while the division finishes.
        const auto radius = sqrt(square);
        return {radius * turn.cos, radius * turn.sin};
    }
};

template <class T> struct PolarSampler : Sampler<T, 2, true, PairKind::polar>, NormalScale<T> {
    template <class V> LANERNG_INLINE Attempt<Two<As<T, V>>, V> operator()(V u1, V u2) const {
        const V v1 = fma(u1, 2.0, -1.0);
        const V v2 = fma(u2, 2.0, -1.0);
        const V s = fma(v1, v1, v2 * v2);
        if (!(0.0 < s && s < 1.0)) {
            return {{T{0}, T{0}}, false};
        }
        const V factor = sqrt(log<double>(s) * -2.0 / s);
        return {{to_real<T>(v1 * factor), to_real<T>(v2 * factor)}, true};
    }
};

template <class T> struct NormalInversionSampler : Sampler<T>, NormalScale<T> {
    template <class V> LANERNG_INLINE As<T, V> operator()(V u) const {
        return this->scale(normal_quantile<T>(u));
    }
};

template <> struct Spec<Normal> {
    static constexpr const char* name = "normal";
    static constexpr const char* summary = "Gaussian values";
    using Value = double;

    template <class Visit> static void parameters(Normal& d, Visit& visit) {
        visit.optional("mean", d.mean, "Mean");
        visit.optional("stddev", d.stddev, "Standard deviation");
        visit.optional("method", d.method,
                       "box-muller, polar or inversion [box-muller; inversion on lehmer]");
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const Normal& d, Target target, Use use) {
        if (!is_finite<T>(d.mean)) {
            return fault("mean", "finite in {}", d.mean);
        }
        if (!(d.stddev >= 0 && is_finite(d.stddev))) {
            return fault("stddev", "finite and not negative", d.stddev);
        }
        // No method passes 13 standard deviations.
        if (!is_finite<T>(fma(R(d.stddev), 13.0, abs(R(d.mean))).value)) {
            return fault("stddev", "small enough for |mean| + 13 stddev to fit {}", d.stddev);
        }
        const NormalScale<T> scale{to_real<T>(R(d.mean)).value, to_real<T>(R(d.stddev)).value};
        const bool automatic = d.method == NormalMethod::automatic;
        if (automatic ? target.engine == EngineKind::lehmer : d.method == NormalMethod::inversion) {
            return use(NormalInversionSampler<T>{{}, scale});
        }
        if (automatic || d.method == NormalMethod::box_muller) {
            return use(BoxMullerSampler<T>{{}, scale});
        }
        if (d.method == NormalMethod::polar) {
            return use(PolarSampler<T>{{}, scale});
        }
        return fault("method", "one of NormalMethod's", static_cast<i64>(d.method));
    }
};

} // namespace detail
} // namespace lanerng
