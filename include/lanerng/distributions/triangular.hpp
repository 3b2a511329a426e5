#pragma once

#include <lanerng/distributions/detail/scaling.hpp>

namespace lanerng {

/// A density that rises straight from low to mode, and falls straight to high. Takes one draw.
struct Triangular {
    double low = 0;
    double mode = 0.5;
    double high = 1;
};

namespace detail {

template <class X> struct Triangle {
    X low;
    X high;
    X width;
    X rising; ///< The chance of a value below the mode.
    X falling;
};

template <class V> LANERNG_INLINE Triangle<V> triangle_of(V low, V mode, V high) {
    const V whole = max(high - low, 0x1p-1074);
    return {low, high, high - low, (mode - low) / whole, (high - mode) / whole};
}

template <class T, class X = double> struct TriangularSampler : Sampler<T>, Bounds<T, X> {
    Triangle<X> triangle;

    template <class V> LANERNG_INLINE As<T, V> operator()(V u) const {
        const auto& [low, high, width, rising, falling] = triangle;
        const auto is_left = u < rising;
        const V root = sqrt(select(is_left, u * rising, (1.0 - u) * falling));
        return this->clamp(select(is_left, fma(root, width, low), fma(root, -V(width), high)));
    }
};

template <> struct Spec<Triangular> {
    static constexpr const char* name = "triangular";
    static constexpr const char* summary = "From a least, a likeliest and a greatest value";
    using Value = double;

    template <class Visit> static void parameters(Triangular& d, Visit& visit) {
        visit.optional("low", d.low, "Least value");
        visit.optional("mode", d.mode, "Likeliest value");
        visit.optional("high", d.high, "Greatest value");
    }

    template <class R> static Range range(const Triangular& d) {
        return Range::between(d.low, d.high);
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const Triangular& d, Target /*target*/, Use use) {
        Bounds<T> bounds{};
        if (const Fault bad = find_bounds<T, R>(d.low, d.high, true, bounds)) {
            return bad;
        }
        if (!(d.mode >= d.low && d.mode <= d.high)) {
            return fault("mode", "from low to high", d.mode);
        }
        const R width = R(d.high) - d.low;
        if (!is_finite(width.value)) {
            return fault("high - low", "finite", width.value);
        }
        return use(TriangularSampler<T>{
            {}, bounds, bit_cast<Triangle<double>>(triangle_of<R>(d.low, d.mode, d.high))});
    }

    template <class V> static void plan_lanes(const V* p, Target target, auto& lanes) {
        with_real_type(target, [&]<class T>(T /*zero*/) {
            lanes.require(both(-largest<T> / 2 <= p[0], p[2] <= largest<T> / 2));
            lanes.require(both(p[0] <= p[1], p[1] <= p[2]));
            const Bounds<T, V> bounds = bounds_in_lanes<T>(p[0], p[2], true, lanes);
            lanes.use([&] {
                return TriangularSampler<T, V>{{}, bounds, triangle_of(p[0], p[1], p[2])};
            });
        });
    }
};

} // namespace detail
} // namespace lanerng
