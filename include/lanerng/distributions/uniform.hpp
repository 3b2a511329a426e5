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

/// It compares bits, so it may run in the caller's code.
LANERNG_INLINE bool is_standard(const Uniform& d) {
    return bit_cast<u64>(d.low) == 0 && bit_cast<u64>(d.high) == bit_cast<u64>(1.0);
}

template <class T>
using StandardUniformSampler = InputSampler<sizeof(T) == 8 ? Input::uniform64 : Input::uniform32>;

template <class T, class X = double> struct UniformSampler : Sampler<T>, Bounds<T, X> {
    X low;
    X width;

    template <class V> LANERNG_INLINE As<T, V> operator()(V u) const {
        return this->clamp(fma(u, width, low));
    }
};

/// In float lanes.
template <class X = double>
struct FloatUniformSampler : Sampler<float, 1, false, Input::uniform32> {
    Bounds<float, X> bounds;
    Affine<Constant<float, X>> affine;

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
        const bool is_unit = d.low == 0 && d.high == 1; // Then it never gives 0.
        return Range::between(is_unit ? 0x1p-60 : d.low,
                              d.low < d.high ? neighbour(d.high, false) : d.high);
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const Uniform& d, [[maybe_unused]] Target target, Use use) {
        if (is_standard(d)) {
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
                return use(FloatUniformSampler<>{{}, bounds, affine<T, R>(d.low, width)});
            }
        }
        return use(UniformSampler<T>{{}, bounds, d.low, width});
    }

    template <class V> static void plan_lanes(const V* p, Target target, auto& lanes) {
        with_real_type(target, [&]<class T>(T /*zero*/) {
            lanes.require(both(abs(p[0]) <= largest<T> / 2, abs(p[1]) <= largest<T> / 2));
            const Bounds<T, V> bounds = bounds_in_lanes<T>(p[0], p[1], false, lanes);
            if constexpr (std::same_as<T, float>) {
                if (target.suits_floats()) {
                    lanes.use([&] {
                        return FloatUniformSampler<V>{
                            {}, bounds, {narrow(p[0]), narrow(p[1] - p[0])}};
                    });
                }
            }
            lanes.use([&] { return UniformSampler<T, V>{{}, bounds, p[0], p[1] - p[0]}; });
        });
    }
};

} // namespace detail
} // namespace lanerng
