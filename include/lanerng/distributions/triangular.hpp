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

template <class T> struct TriangularSampler : Sampler<T>, Bounds<T> {
    double low;
    double high;
    double width;
    double rising; ///< The chance of a value below the mode.
    double falling;

    template <class V> LANERNG_INLINE As<T, V> operator()(V u) const {
        const auto is_left = u < rising;
        const V root = sqrt(select(is_left, u * rising, (1.0 - u) * falling));
        return this->clamp(select(is_left, fma(root, width, low), fma(root, -width, high)));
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
        const R whole = max(width, 0x1p-1074);
        return use(TriangularSampler<T>{{},
                                        bounds,
                                        d.low,
                                        d.high,
                                        width.value,
                                        ((R(d.mode) - d.low) / whole).value,
                                        ((R(d.high) - d.mode) / whole).value});
    }
};

} // namespace detail
} // namespace lanerng
