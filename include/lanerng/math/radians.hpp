// The sine and cosine of any double.
#pragma once

#include <lanerng/math/sincos.hpp>
#include <lanerng/math/whole_range.hpp>

namespace lanerng::detail {

/// An angle as k + r quarter turns, with k whole and r within about 1/2 of 0.
template <class V> struct Quarters {
    V shifted; ///< k plus rounding_shift. Only k's last two bits count.
    Sum<V> r;
};

/// For |x| up to 2^32, from 2 / pi in three doubles.
template <class V> LANERNG_INLINE Quarters<V> quarters_of(const V& x) {
    const Sum<V> first = exact_product(x, 0x1.45f306dc9c883p-1);
    const Sum<V> second = exact_product(x, -0x1.6b01ec5417056p-55);
    const V shifted = first.high + rounding_shift;
    const Sum<V> middle = exact_sum(first.low, second.high);
    const Sum<V> r = exact_sum(first.high - (shifted - rounding_shift), middle.high);
    return {shifted, {r.high, r.low + (middle.low + fma(x, -0x1.6447e493ad4cep-109, second.low))}};
}

/// For any x, after Payne and Hanek (1983). Each product with 53 bits of 2 / pi is exact. It loses
/// its whole turns, and what is left goes into three sums, for 40 bits each.
template <class V> LANERNG_INLINE Quarters<V> quarters_of_huge(V x) {
    constexpr u64 digits[] = {
        0x145f306dc9c882, 0x14a7f09d5f47d4, 0x1a6ee06db14acc, 0x13c439041fe516, 0x0757bd778ac36e,
        0x091b8e909374b8, 0x00324977504e8c, 0x121cfe1deb1cb1, 0x0534e7dd1046be, 0x14baed1213a671,
        0x18135a2fbf209c, 0x191d639835339f, 0x093908bf177bf2, 0x0a0ec7fe25fff7, 0x102cc07f79788c,
        0x0b5a0a6d1f6d36, 0x0fd9e4f96136e9, 0x1d18fd9a797fa8, 0x16ba93dd63f5f2, 0x1f17b3d0739f78,
        0x14a525d4d7f6bf, 0x0c47e357421580};
    V sums[3] = {0.0, 0.0, 0.0};
    const auto add = [&](const V& term) LANERNG_INLINE_LAMBDA {
        const V part = fma(floor(fma(term, 0.25, 0.5)), -4.0, term);
        const V top = (part + 0x1.8p12) - 0x1.8p12;
        const V middle = ((part - top) + 0x1.8p-28) - 0x1.8p-28;
        sums[0] = sums[0] + top;
        sums[1] = sums[1] + middle;
        sums[2] = sums[2] + ((part - top) - middle);
    };
    LANERNG_DO_NOT_UNROLL
    for (const u64 digit : digits) {
        x = select(abs(x) < 0x1p-200, V(0.0), x) * 0x1p-53; // Subnormals would be slow.
        const Sum<V> product = exact_product(x, static_cast<double>(static_cast<i64>(digit)));
        add(product.high);
        add(product.low);
    }
    const V shifted = sums[0] + rounding_shift;
    const Sum<V> r = exact_sum(sums[0] - (shifted - rounding_shift), sums[1]);
    return {shifted, exact_sum(r.high, r.low + sums[2])};
}

/// The sine of x plus so many quarter turns.
template <class V> LANERNG_INLINE V sine_after(const V& x, u64 quarters) {
    constexpr double half_pi = 0x1.921fb54442d18p0;
    Quarters<V> angle = quarters_of(x);
    if (const auto is_huge = 0x1p32 < abs(x); any(is_huge)) [[unlikely]] {
        const Quarters<V> huge = quarters_of_huge(x);
        angle = {
            select(is_huge, huge.shifted, angle.shifted),
            {select(is_huge, huge.r.high, angle.r.high), select(is_huge, huge.r.low, angle.r.low)}};
    }
    const V r = angle.r.high;
    const V small = angle.r.low * half_pi;
    const Sum<V> square = exact_product(r, r);
    const V z = square.high;
    const V bend = cos_series(z);
    const V sine =
        fma(r, half_pi,
            fma(r, fma(z, sin_series(z), 0x1.1a62633145c07p-54), fma(small * z, bend, small)));
    const V cosine = 1.0 + fma(z, bend, fma(square.low, bend, -(small * sine)));
    const auto quadrant = (to_bits(angle.shifted) + quarters) << 62;
    return from_bits(to_bits(select_by_sign(quadrant << 1, cosine, sine)) ^ (quadrant & sign_bit));
}

template <class V> LANERNG_INLINE V full_sin(const V& x) {
    return select(abs(x) < 0x1p-27, x, sine_after(x, 0));
}

template <class V> LANERNG_INLINE V full_cos(const V& x) { return sine_after(x, 1); }

} // namespace lanerng::detail
