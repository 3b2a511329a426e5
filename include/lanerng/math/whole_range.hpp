// Functions of any double, with IEEE 754's answers at 0, infinity, NaN and subnormals.
//
// A pack takes a slower path if any of its lanes needs one. That path gives the other lanes the
// bits that they would have had alone. docs/formulas.md states the errors.
#pragma once

#include <lanerng/math/exp.hpp>
#include <lanerng/math/normal_quantile.hpp>
#include <lanerng/math/normal_tail.hpp>

namespace lanerng::detail {

inline constexpr double infinity = __builtin_huge_val();
inline constexpr double not_a_number = __builtin_nan("");
inline constexpr u64 sign_bit = u64{1} << 63;

template <class V> LANERNG_INLINE bool in_every_lane(const typename V::Mask& mask) {
    return mask_bits(mask) == ~u64{0} >> (64 - V::size);
}

/// False for NaN.
template <class V> LANERNG_INLINE auto is_number(const V& x) { return V(-infinity) <= x; }

template <class V> LANERNG_INLINE auto are_equal(const V& a, const std::type_identity_t<V>& b) {
    return both(a <= b, b <= a);
}

template <class V> LANERNG_INLINE V with_sign_of(const V& sign, const V& size) {
    return from_bits(to_bits(size) | (to_bits(sign) & sign_bit));
}

/// x within plus and minus the limit. NaN stays NaN.
template <class V> LANERNG_INLINE V held_within(const V& x, double limit) {
    return min(V(limit), max(V(-limit), x));
}

/// A number as the sum of two doubles, of which the second is far smaller.
template <class V> struct Sum {
    V high;
    V low;
};

/// Exact if |a| >= |b|, or if a is 0 (Dekker, 1971).
template <class V> LANERNG_INLINE Sum<V> ordered_sum(const V& a, const V& b) {
    const V high = a + b;
    return {high, (a - high) + b};
}

/// Always exact (Knuth's two-sum).
template <class V> LANERNG_INLINE Sum<V> exact_sum(const V& a, const V& b) {
    const V high = a + b;
    const V part = high - a;
    return {high, (a - (high - part)) + (b - part)};
}

template <class V>
LANERNG_INLINE Sum<V> exact_product(const V& a, const std::type_identity_t<V>& b) {
    const V high = a * b;
    return {high, fma(a, b, -high)};
}

/// factor 2^k, where k is in its place in the exponent field and has the sign of `side`. The result
/// may overflow or underflow.
template <class V>
LANERNG_INLINE V times_power(const V& factor, const As<u64, V>& k, const V& side) {
    const V first = select(side < 0.0, V(0x1p512), V(0x1p-512));
    return factor * from_bits(k + to_bits(first)) * select(side < 0.0, V(0x1p-512), V(0x1p512));
}

template <class V> LANERNG_INLINE V full_exp(const V& x) {
    if (!any(0.3465 < abs(x))) { // The steps of a path are usually so small that k is 0.
        return fma(x * x, exp_series(x), x) + 1.0;
    }
    if (any(700.0 < abs(x))) [[unlikely]] {
        const ExpParts<V> parts = exp_parts(held_within(x, 750));
        return times_power(parts.excess + 1.0, parts.k, x);
    }
    const ExpParts<V> parts = exp_parts(x);
    const V power = from_bits(parts.k + bit_cast<u64>(1.0));
    return fma(parts.excess, power, power);
}

/// exp(x + low) = 2^k (1 + lead + rest), where the lead is exact.
template <class V> struct FineExpParts {
    V lead;
    V rest;
    As<u64, V> k;
};

template <class V> LANERNG_INLINE FineExpParts<V> fine_exp_parts(const V& x, const V& low) {
    const V shifted = fma(x, 1 / ln2, rounding_shift);
    const V k = shifted - rounding_shift;
    const V r = fma(k, -ln2, x);
    const V small = fma(k, -0x1.abc9e3b39803fp-56, low);
    const V curve = r * r * exp_series(r);
    return {r, fma(small, 1.0 + (r + curve), curve), to_bits(shifted) << 52};
}

/// factor exp(x + low), where |x| is at most 750 and `low` is tiny.
template <class V> LANERNG_INLINE V times_exp(const V& factor, const V& x, const V& low) {
    const FineExpParts<V> parts = fine_exp_parts(x, low);
    const Sum<V> head = ordered_sum(V(1.0), parts.lead);
    return times_power(fma(factor, head.high, factor * (head.low + parts.rest)), parts.k, x);
}

/// e^x - 1, for x from -50 to 700.
template <class V> LANERNG_INLINE Sum<V> fine_exp_minus_one(const V& x) {
    const FineExpParts<V> parts = fine_exp_parts(x, V(0.0));
    const V power = from_bits(parts.k + bit_cast<u64>(1.0));
    const Sum<V> start = exact_sum(power, V(-1.0));
    const Sum<V> head = ordered_sum(start.high, power * parts.lead);
    return {head.high, fma(power, parts.rest, head.low + start.low)};
}

template <class V> LANERNG_INLINE V full_expm1(const V& x) {
    const Sum<V> sum = fine_exp_minus_one(held_within(x, 50));
    const V near = with_sign_of(x, sum.high + sum.low);
    return any(50.0 < x) ? select(50.0 < x, full_exp(x), near) : near;
}

/// With t = e^(2 |x|) - 1, it is t / (t + 2).
template <class V> LANERNG_INLINE V full_tanh(const V& x) {
    const Sum<V> parts = fine_exp_minus_one(min(V(40.0), abs(x) * 2.0));
    const Sum<V> t = ordered_sum(parts.high, parts.low);
    const Sum<V> below = exact_sum(t.high, V(2.0));
    const V inverse = 1.0 / below.high;
    const V guess = t.high * inverse;
    const V left = fma(-guess, below.low + t.low, fma(-guess, below.high, t.high) + t.low);
    return with_sign_of(x, select(abs(x) < 0x1p-27, abs(x), fma(left, inverse, guess)));
}

template <class V> LANERNG_INLINE auto is_normal_and_positive(const V& x) {
    return both(0x1p-1022 <= x, x < infinity);
}

/// `finite` where x is positive and finite, and otherwise the logarithm of x.
template <class V> LANERNG_INLINE V with_ends_of_log(const V& x, const V& finite) {
    return select(0.0 < x, select(x < infinity, finite, x),
                  select(0.0 <= x, V(-infinity), V(not_a_number)));
}

template <class V> LANERNG_INLINE V full_log(const V& x) {
    if (in_every_lane<V>(is_normal_and_positive(x))) [[likely]] {
        return log<double>(x);
    }
    const auto is_tiny = x < 0x1p-1022;
    const V raised = log<double>(select(is_tiny, x * 0x1p54, x));
    return with_ends_of_log(x, select(is_tiny, fma(V(-54.0), ln2, raised), raised));
}

/// ln(x 2^shift) to about 64 bits, for a positive, normal x. The series is 2 atanh(s), as in log(),
/// and its first two terms are kept exactly.
template <class V> LANERNG_INLINE Sum<V> fine_log(const V& x, const V& shift) {
    const auto moved = to_bits(x) + (0x3ff0000000000000U - root_half_bits);
    const V mantissa = from_bits((moved & mantissa_field) + root_half_bits);
    const V e = small_to_double(moved >> 52, -1023) + shift;
    const V f = mantissa - 1.0;
    const Sum<V> below = ordered_sum(V(1.0), mantissa);
    const V inverse = 1.0 / below.high;
    const V s = f * inverse;
    const V s_low = fma(-s, below.low, fma(-s, below.high, f)) * inverse;

    const Sum<V> square = exact_product(s, s);
    const V z = square.high;
    const Sum<V> cube = exact_product(z, s);
    const Sum<V> third = exact_product(cube.high, 2.0 / 3);
    const V cube_low = fma(square.low, s, cube.low);
    const V series = z * polynomial(z, 2.0 / 5, 2.0 / 7, 2.0 / 9, 2.0 / 11, 2.0 / 13, 2.0 / 15,
                                    2.0 / 17, 2.0 / 19, 2.0 / 21, 2.0 / 23, 2.0 / 25);
    const V small = fma(s_low, fma(z, fma(z, 2.0, 2.0), 2.0),
                        fma(cube_low, 2.0 / 3, fma(cube.high, 0x1.5555555555555p-55, third.low)));

    const Sum<V> head = ordered_sum(s + s, third.high);
    const Sum<V> whole = ordered_sum(e * 0x1.62e42fefa38p-1, head.high); // That product is exact.
    const V rest = fma(e, 0x1.ef35793c7673p-45, (whole.low + head.low) + small);
    return ordered_sum(whole.high, fma(cube.high, series, rest));
}

template <class V> LANERNG_INLINE V full_log1p(const V& x) {
    const Sum<V> u = exact_sum(V(1.0), x);
    const Sum<V> sum = fine_log(u.high, V(0.0));
    const V share = u.low / u.high;
    const V finite = sum.high + (fma(share * -0.5, share, share) + sum.low);
    return select(abs(x) < 0x1p-54, x, with_ends_of_log(u.high, finite));
}

/// e^(y logarithm).
template <class V> LANERNG_INLINE V power_from_log(const Sum<V>& logarithm, const V& y) {
    const Sum<V> product = exact_product(logarithm.high, y);
    const V low = select(abs(product.high) < 750.0, fma(logarithm.low, y, product.low), V(0.0));
    return times_exp(V(1.0), held_within(product.high, 750), low);
}

template <class V> LANERNG_INLINE V full_pow(const V& x, const V& y) {
    const bool is_usual = in_every_lane<V>(both(is_normal_and_positive(x), abs(y) < infinity));
    const V size = abs(x);
    const auto is_tiny = size < 0x1p-1022;
    Sum<V> logarithm =
        fine_log(select(is_tiny, size * 0x1p54, size), select(is_tiny, V(-54.0), V(0.0)));
    if (!is_usual) {
        logarithm.high = with_ends_of_log(size, logarithm.high);
    }
    V value = power_from_log(logarithm, y);
    if (is_usual) [[likely]] {
        return value;
    }
    const auto is_fraction = floor(y) < y;
    const V half = select(is_fraction, V(0.0), y * 0.5);
    value = select(both(are_equal(size, 1.0), is_number(y)), V(1.0), value);
    value = select(floor(half) < half, with_sign_of(x, value), value);
    value = select(both(is_fraction, both(-infinity < x, x < 0.0)), V(not_a_number), value);
    return select(either(are_equal(x, 1.0), are_equal(y, 0.0)), V(1.0), value);
}

template <class V> LANERNG_INLINE V full_normal_cdf(const V& x) {
    const V z = min(V(38.7), abs(x));
    const Sum<V> exponent = exact_product(z * -0.5, z);
    const V tail = times_exp(mills_ratio(z) * 0x1.9884533d43651p-2, exponent.high, exponent.low);
    const V below_half = select(z < 0x1p-55, V(0.5), min(V(0.5), tail));
    return select(x < 0.0, below_half, 1.0 - below_half);
}

template <class V> LANERNG_INLINE V full_normal_quantile(const V& u) {
    const auto is_usual = both(0x1p-53 <= u, u < 1.0);
    const V usual = normal_quantile<double>(select(is_usual, u, V(0.5)));
    if (in_every_lane<V>(is_usual)) [[likely]] {
        return usual;
    }
    const V far = -far_normal_quantile(full_log(u));
    const V end = select(are_equal(u, 0.0), V(-infinity),
                         select(are_equal(u, 1.0), V(infinity), V(not_a_number)));
    return select(is_usual, usual, select(both(0.0 < u, u < 1.0), far, end));
}

} // namespace lanerng::detail
