#pragma once

#include <lanerng/distributions/detail/scaling.hpp>

namespace lanerng {

/// Uniform on [low, high), or the constant if the two are equal. Takes one draw.
/// The default never gives 0.
struct Uniform {
    double low = 0;
    double high = 1;
};

namespace detail {

template <class T>
using StandardUniformSampler = InputSampler<sizeof(T) == 8 ? Input::uniform64 : Input::uniform32>;

template <class T> struct UniformSampler : Sampler<T>, Bounds<T> {
    double low;
    double width;

    template <class V> LANERNG_INLINE As<T, V> operator()(V u) const {
        return this->clamp(fma(u, width, low));
    }
};

/// In float lanes.
struct FloatUniformSampler : Sampler<float, 1, false, Input::uniform32> {
    Bounds<float> bounds;
    Affine<float> affine;

    template <class V> LANERNG_INLINE V operator()(V u) const {
        return bounds.clamp(affine.scale(u));
    }
};

template <> struct Spec<Uniform> {
    static constexpr const char* name = "uniform";
    static constexpr const char* summary = "Reals from low up to, but not including, high";
    using Value = double;

    template <class Visit> static void parameters(Uniform& d, Visit& visit) {
        visit.optional("low", d.low, "Lower bound");
        visit.optional("high", d.high, "Upper bound, never reached");
    }

    template <class R> static Range range(const Uniform& d) {
        const bool is_standard = d.low == 0 && d.high == 1; // Then it never gives 0.
        return Range::between(is_standard ? 0x1p-60 : d.low,
                              d.low < d.high ? neighbour(d.high, false) : d.high);
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const Uniform& d, [[maybe_unused]] Target target, Use use) {
        if (bit_cast<u64>(d.low) == 0 && d.high == 1) {
            return use(StandardUniformSampler<T>{});
        }
        Bounds<T> bounds{};
        if (const Fault bad = find_bounds<T, R>(d.low, d.high, false, bounds)) {
            return bad;
        }
        const double width = (R(d.high) - d.low).value;
        if (!is_finite(width)) {
            return fault("high - low", "finite", width);
        }
        if constexpr (std::same_as<T, float>) {
            if (target.draws.suits_floats<T>() && is_finite<T>(width)) {
                return use(FloatUniformSampler{{}, bounds, affine<T, R>(d.low, width)});
            }
        }
        return use(UniformSampler<T>{{}, bounds, d.low, width});
    }
};

} // namespace detail
} // namespace lanerng
