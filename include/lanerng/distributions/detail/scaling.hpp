// The last step of many samplers: moving and stretching a standard value, or keeping it in bounds.
#pragma once

#include <lanerng/distributions/detail/changing.hpp>
#include <lanerng/distributions/detail/table.hpp>
#include <lanerng/math/exp.hpp>
#include <lanerng/math/of_uniform.hpp>

namespace lanerng::detail {

template <class T> struct Affine {
    T shift;
    T stretch;

    template <class V> [[nodiscard]] LANERNG_INLINE V scale(V z) const {
        return fma(z, stretch, shift);
    }
};

/// The same as a formula.
template <class T> struct Moved : Affine<T> {
    template <class V> LANERNG_INLINE V operator()(V z) const { return this->scale(z); }
};

/// Plans lanes of location + scale z, for standard values z of up to `reach` in size.
template <class D, class V>
void plan_moved(const D& standard, const V& location, const V& scale, double reach, Target target,
                auto& lanes) {
    with_real_type(target, [&]<class T>(T /*zero*/) {
        lanes.require(abs(location) <= largest<T> / 4);
        lanes.require(zero_or_within(scale, {smallest_normal<T>, largest<T> / 4 / reach}));
        lanes.use_on(standard, [&] {
            return on_standard<T>(Moved<As<T, V>>{{to_real<T>(location), to_real<T>(scale)}});
        });
    });
}

template <class T, class R> LANERNG_INLINE T as_real(double x) { return to_real<T>(R(x)).value; }

template <class T, class R> LANERNG_INLINE T reciprocal(double x) {
    return to_real<T>(1.0 / R(x)).value;
}

template <class T, class R> LANERNG_INLINE Affine<T> affine(double shift, double stretch) {
    return {as_real<T, R>(shift), as_real<T, R>(stretch)};
}

/// A struct of doubles as another with the same members, of type T.
template <class To, class T, class R, class From> LANERNG_INLINE To as_reals(const From& from) {
    constexpr std::size_t count = sizeof(From) / sizeof(double);
    double wide[count];
    T members[count];
    __builtin_memcpy(wide, &from, sizeof wide);
    LANERNG_UNROLL
    for (std::size_t i = 0; i < count; ++i) {
        members[i] = as_real<T, R>(wide[i]);
    }
    return bit_cast<To>(members);
}

/// False for -0, which is what a negative number may have been rounded to.
LANERNG_INLINE bool is_plus_zero(double x) { return bit_cast<u64>(x) == 0; }

/// Checks a location, and a scale for standard values of up to `reach` in size. A scale of 0 takes
/// the usual draws, and gives the location.
template <class T, class R>
LANERNG_INLINE Fault check_scale(double scale, double reach, double location = 0) {
    if (!is_finite<T>(location)) {
        return fault("location", "finite in {}", location);
    }
    if (!(scale >= smallest_normal<T> && is_finite<T>(scale)) && !is_plus_zero(scale)) {
        return fault("scale", "0, or positive and finite in {}", scale);
    }
    if (!is_finite<T>(fma(R(scale), reach, abs(R(location))).value)) {
        return fault("scale", "small enough for every value to fit {}", scale);
    }
    return {};
}

/// The same for standard values of up to exp(log_reach / shape).
template <class T, class R>
LANERNG_INLINE Fault check_shape_and_scale(double shape, double log_reach, double scale) {
    if (!(shape >= 1e-30 && shape <= 1e30)) {
        return fault("shape", "in [1e-30, 1e30]", shape);
    }
    if (const Fault bad = check_scale<T, R>(scale, 1)) {
        return bad;
    }
    const auto binade = static_cast<double>(static_cast<i32>(bit_cast<u64>(scale) >> 52) - 1022);
    if (fma(R(larger(binade, 0.0)), ln2, R(log_reach) / shape).value > largest_exponent<T>) {
        return fault("shape", "large enough, at this scale, for every value to fit {}", shape);
    }
    return {};
}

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

/// The values of T that lie between two bounds. Rounding alone could step outside them.
template <class T, class X = double> struct Bounds {
    Constant<T, X> first;
    Constant<T, X> last;

    template <class V> [[nodiscard]] LANERNG_INLINE As<T, V> clamp(V x) const {
        return max(min(to_real<T>(x), last), first);
    }
};

/// Checks that low <= high with a finite width, and finds their Bounds. Equal bounds give the
/// nearest T.
template <class T, class R>
LANERNG_INLINE Fault find_bounds(double low, double high, bool includes_high, Bounds<T>& bounds) {
    if (!is_finite<T>(low)) {
        return fault("low", "finite in {}", low);
    }
    if (!is_finite<T>(high)) {
        return fault("high", "finite in {}", high);
    }
    if (high < low) {
        return fault("high", "at least low", high);
    }
    bounds = {as_real<T, R>(low), as_real<T, R>(high)};
    if (low == high) {
        return {};
    }
    if (rounded::widen(bounds.first) < low) {
        bounds.first = neighbour(bounds.first, true);
    }
    if (const double last = rounded::widen(bounds.last);
        last > high || (last == high && !includes_high)) {
        bounds.last = neighbour(bounds.last, false);
    }
    if (rounded::less(bounds.last, bounds.first)) {
        return fault("high", "far enough above low for an {} to lie between them", high);
    }
    return {};
}

/// The same in lanes, whose bounds must be finite in T.
template <class T, class V>
Bounds<T, V> bounds_in_lanes(V low, V high, bool includes_high, auto& lanes) {
    using Bits = As<u64, V>;
    const auto moved = [](const V& x, const auto& where, u64 by, u64 elsewhere) {
        return to_bits(x) + to_bits(select(where, from_bits(Bits(by)), from_bits(Bits(elsewhere))));
    };
    if constexpr (std::same_as<T, float>) {
        lanes.exclude(within(abs(low), {0x1p-1074, 0x1p-125}));
        lanes.exclude(within(abs(high), {0x1p-1074, 0x1p-125}));
    }
    if (!includes_high) {
        high = select(abs(high) <= 0.0, V(sizeof(T) == 8 ? -0x1p-1074 : -0x1p-149),
                      from_bits(moved(high, 0.0 < high, ~u64{0}, 1)));
    }
    if constexpr (std::same_as<T, float>) {
        constexpr u64 lost = (u64{1} << 29) - 1;
        low = from_bits(moved(low, 0.0 < low, lost, 0) & ~lost);
        high = from_bits(moved(high, high < 0.0, lost, 0) & ~lost);
    }
    lanes.require(low <= high);
    return {to_real<T>(low), to_real<T>(high)};
}

/// The same for a table of reals.
template <class T, class R>
LANERNG_INLINE Fault find_table_bounds(const TableView& table, Bounds<T>& bounds) {
    if (table.size == 0) {
        return fault("the number of rows", "at least 1", i64{0});
    }
    Fault bad = find_bounds<T, R>(bit_cast<double>(table.least), bit_cast<double>(table.most), true,
                                  bounds);
    bad.parameter = bad ? "each value" : nullptr;
    return bad;
}

} // namespace lanerng::detail
