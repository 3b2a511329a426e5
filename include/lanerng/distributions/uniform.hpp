#pragma once

#include <lanerng/detail/spec.hpp>

namespace lanerng {

/// Uniform on [low, high), or the constant if the two are equal. Takes one draw.
/// The default never gives 0.
struct Uniform {
    double low = 0;
    double high = 1;
};

namespace detail {

template <class T> struct StandardUniformSampler : Sampler<T> {
    template <class V> LANERNG_INLINE As<T, V> operator()(V u) const {
        if constexpr (std::same_as<T, float>) {
            return min(narrow(u), 0x1.fffffep-1F);
        } else {
            return u;
        }
    }
};

template <class T> struct UniformSampler : Sampler<T> {
    double low;
    double width;
    T first;
    T last;

    template <class V> LANERNG_INLINE As<T, V> operator()(V u) const {
        return max(min(to_real<T>(fma(u, width, low)), last), first);
    }
};

/// The neighbour of the finite x, above or below.
template <class T> LANERNG_INLINE T neighbour(T x, bool above) {
    using Bits = UnsignedLike<T>;
    constexpr Bits sign = Bits{1} << (8 * sizeof(T) - 1);
    const auto bits = bit_cast<Bits>(x);
    if ((bits & ~sign) == 0) {
        return bit_cast<T>(above ? Bits{1} : sign + 1);
    }
    return bit_cast<T>(((bits & sign) == 0) == above ? bits + 1 : bits - 1);
}

/// The first T at or above `bound`.
template <class T, class R> LANERNG_INLINE T first_from(double bound) {
    const T nearest = to_real<T>(R(bound)).value;
    return rounded::widen(nearest) < bound ? neighbour(nearest, true) : nearest;
}

template <> struct Spec<Uniform> {
    static constexpr const char* name = "uniform";
    static constexpr const char* summary = "Reals from low up to, but not including, high";
    using Value = double;

    template <class Visit> static void parameters(Uniform& d, Visit& visit) {
        visit.optional("low", d.low, "Lower bound");
        visit.optional("high", d.high, "Upper bound, never reached");
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const Uniform& d, Target /*target*/, Use use) {
        if (bit_cast<u64>(d.low) == 0 && d.high == 1) {
            return use(StandardUniformSampler<T>{});
        }
        if (!is_finite<T>(d.low)) {
            return fault("low", "finite in {}", d.low);
        }
        if (!is_finite<T>(d.high)) {
            return fault("high", "finite in {}", d.high);
        }
        if (d.high < d.low) {
            return fault("high", "at least low", d.high);
        }
        const double width = (R(d.high) - d.low).value;
        if (!is_finite(width)) {
            return fault("high - low", "finite", width);
        }
        T first = to_real<T>(R(d.low)).value;
        T last = first;
        if (width != 0) {
            first = first_from<T, R>(d.low);
            last = neighbour(first_from<T, R>(d.high), false);
        }
        if (rounded::less(last, first)) {
            return fault("high", "far enough above low for an {} to lie between them", d.high);
        }
        return use(UniformSampler<T>{{}, d.low, width, first, last});
    }
};

} // namespace detail
} // namespace lanerng
