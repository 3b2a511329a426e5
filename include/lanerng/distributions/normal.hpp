#pragma once

#include <lanerng/distributions/detail/scaling.hpp>
#include <lanerng/distributions/detail/ziggurat.hpp>
#include <lanerng/math/normal_quantile.hpp>
#include <lanerng/math/sincos.hpp>

namespace lanerng {

enum class NormalMethod {
    /// Box-Muller on MRG32k3a and for a Halved engine's floats, and otherwise the ziggurat on
    /// xoshiro and Philox. Inversion on Lehmer, whose pairs distort Box-Muller's tails.
    automatic,
    box_muller, ///< Two values from two draws.
    polar,      ///< Two values from two draws, by rejection. Scalar: a baseline for the others.
    inversion,  ///< One value from one draw, rising with it.
    ziggurat, ///< One value from one 64-bit draw: the fastest. Only on Xoshiro256x8 and Philox4x32.
};

struct Normal {
    double mean = 0;
    double stddev = 1;
    NormalMethod method = NormalMethod::automatic;
};

namespace detail {

template <class T>
struct BoxMullerSampler : Sampler<T, 2, false, Input::uniform64, PairKind::box_muller>, Affine<T> {
    template <class V> LANERNG_INLINE Two<As<T, V>> operator()(V u1, V u2) const {
        const auto square = log<T>(u1) * T{-2};
        // This comes before the square root, so that it overlaps the logarithm's division.
        const auto turn = sincos_of_turn<T>(u2);
        const auto radius = sqrt(square);
        return {radius * turn.cos, radius * turn.sin};
    }
};

/// Box-Muller in float lanes. It gives a formula of each normal.
///
/// The angle is within an eighth of a turn of an axis. The top bit of w2 picks the axis, and the
/// lowest bit of w1, which the radius does not use, picks its direction.
template <class Formula = Unchanged>
struct FloatNormalSampler : Sampler<float, 2, false, Input::word32, PairKind::box_muller_32> {
    static constexpr StandardLaw law = StandardLaw::float_normal;
    Affine<float> affine;
    Formula formula{};

    template <class Bits> LANERNG_INLINE static As<float, Bits> square_of(Bits w1) {
        return log_of_uniform<float>(w1) * -2.0F;
    }
    template <class V, class Bits>
    LANERNG_INLINE static Two<V> from_square(V square, Bits w1, Bits w2) {
        const V radius = from_bits(to_bits(sqrt(square)) ^ w1 << 31);
        const auto [sin, cos] = sincos_near_zero(signed_to_float(w2 << 1) * 0x1p-32F);
        return {radius * select_by_sign(w2, sin, cos), radius * select_by_sign(w2, cos, sin)};
    }
    template <class Bits> LANERNG_INLINE Two<As<float, Bits>> operator()(Bits w1, Bits w2) const {
        return from_square(square_of(w1), w1, w2);
    }
    template <class V> [[nodiscard]] LANERNG_INLINE V scale(V z) const {
        return formula(affine.scale(z));
    }
};

template <class V> struct DiscPoint {
    V x;
    V y;
    V s; ///< The squared radius.

    [[nodiscard]] LANERNG_INLINE auto is_in_disc() const { return both(0.0 < s, s < 1.0); }
};

template <class V> LANERNG_INLINE DiscPoint<V> point_in_square(V u1, V u2) {
    const V x = fma(u1, 2.0, -1.0);
    const V y = fma(u2, 2.0, -1.0);
    return {x, y, fma(x, x, y * y)};
}

template <class T>
struct PolarSampler : Sampler<T, 2, true, Input::uniform64, PairKind::polar>, Affine<T> {
    template <class V> LANERNG_INLINE Attempt<Two<As<T, V>>, V> operator()(V u1, V u2) const {
        const auto point = point_in_square(u1, u2);
        if (!point.is_in_disc()) {
            return {{T{0}, T{0}}, false};
        }
        const V factor = sqrt(log<double>(point.s) * -2.0 / point.s);
        return {{to_real<T>(point.x * factor), to_real<T>(point.y * factor)}, true};
    }
};

/// A third step takes exp of the normal.
template <class T, unsigned Steps = 2, Input In = Input::uniform64>
struct NormalInversionSampler : SteppedSampler<T, Steps, 1, false, In>, Affine<T> {
    template <unsigned I, class V>
    [[nodiscard]] LANERNG_INLINE As<T, V> step(const V* u, const As<T, V>* x) const {
        if constexpr (I == 0) {
            return quantile_log<T>(*u);
        } else if constexpr (I == 1) {
            return this->scale(quantile_from_log(*u, x[I - 1]));
        } else {
            return exp(x[I - 1]);
        }
    }
};

template <class T, class R> LANERNG_INLINE Fault check_normal(double mean, double stddev) {
    if (!is_finite<T>(mean)) {
        return fault("mean", "finite in {}", mean);
    }
    if (!(stddev >= 0 && is_finite(stddev))) {
        return fault("stddev", "finite and not negative", stddev);
    }
    if (!is_finite<T>(fma(R(stddev), widest_normal, abs(R(mean))).value)) {
        return fault("stddev", "small enough for |mean| + 13 stddev to fit {}", stddev);
    }
    return {};
}

template <> struct Spec<Normal> {
    static constexpr const char* name = "normal";
    static constexpr const char* summary = "Gaussian values";
    using Value = double;
    static constexpr const char* choices[] = {"box-muller", "polar", "inversion", "ziggurat"};

    template <class Visit> static void parameters(Normal& d, Visit& visit) {
        visit.optional("mean", d.mean, "Mean");
        visit.optional("stddev", d.stddev, "Standard deviation");
        visit.optional("method", d.method,
                       "box-muller, polar, inversion or ziggurat [the engine's own]");
    }

    template <class R> static Range range(const Normal& d) {
        return Range::around(d.mean, R(d.stddev) * widest_normal);
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const Normal& d, Target target, Use use) {
        if (const Fault bad = check_normal<T, R>(d.mean, d.stddev)) {
            return bad;
        }
        const Affine<T> scale = affine<T, R>(d.mean, d.stddev);
        const bool automatic = d.method == NormalMethod::automatic;
        if (automatic ? target.draws.wants_inversion : d.method == NormalMethod::inversion) {
            return target.draws.suits_floats<T>()
                       ? use(NormalInversionSampler<T, 2, half_input<T>>{{}, scale})
                       : use(NormalInversionSampler<T>{{}, scale});
        }
        if constexpr (std::same_as<T, float>) {
            if (target.draws.suits_floats<T>() &&
                (automatic || d.method == NormalMethod::box_muller)) {
                return use(FloatNormalSampler<>{{}, scale});
            }
        }
        if (d.method == NormalMethod::ziggurat || (automatic && target.draws.has_words())) {
            return target.draws.has_words() ? use(ZigguratNormal<T>{{}, scale})
                                            : fault("for the ziggurat, the bits of a draw",
                                                    "64, as from xoshiro or philox", i64{32});
        }
        if (automatic || d.method == NormalMethod::box_muller) {
            return use(BoxMullerSampler<T>{{}, scale});
        }
        if (d.method == NormalMethod::polar) {
            return use(PolarSampler<T>{{}, scale});
        }
        return fault("method", "one of NormalMethod's", static_cast<i64>(d.method));
    }

    template <class V> static void plan_lanes(const V* p, Target target, auto& lanes) {
        const i64 method = lanes.shared(2);
        const auto last =
            target.draws.has_words() ? NormalMethod::ziggurat : NormalMethod::inversion;
        if (method >= 0 && method <= static_cast<i64>(last)) {
            plan_moved(Normal{-0.0, 1, static_cast<NormalMethod>(method)}, p[0], p[1],
                       widest_normal, target, lanes);
        }
    }
};

} // namespace detail
} // namespace lanerng
