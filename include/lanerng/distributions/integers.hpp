#pragma once

#include <lanerng/distributions/detail/changing.hpp>

namespace lanerng {

/// An integer from low to high, both included, with no bias. An attempt takes one draw for each
/// 32 bits or so of the range, or just one on an engine with 64-bit draws. Fewer than half of the
/// attempts are rejected.
struct Integers {
    std::int64_t low = 0;
    std::int64_t high = 1;
};

namespace detail {

/// Reads the draws as the digits of v, and gives low + floor(v / w) if v < w R. The long division
/// runs in doubles, where every step is exact.
template <class T, unsigned Digits>
struct IntegersSampler : Sampler<T, Digits, true, Input::digit> {
    static constexpr bool rarely_rejects = true; ///< Unless the range is near a power of the base.
    u64 low;
    double base;
    double w;
    double reciprocal;
    double last[Digits]; ///< The digits of w R - 1.

    template <class V, class... Rest>
    LANERNG_INLINE Attempt<As<T, V>, V> operator()(V first, Rest... rest) const {
        const V u[Digits] = {first, rest...};
        const V top = digit_of(u[0], base);
        V excess = top - last[0]; // Its sign is that of v - (w R - 1).
        V leading = floor((top + 0.5) * reciprocal);
        V remainder = fma(leading, -w, top);
        auto quotient = small_to_integer(leading);
        for (unsigned i = 1; i < Digits; ++i) {
            const V d = digit_of(u[i], base);
            excess = fma(excess, base, d - last[i]);
            quotient = times_base(quotient) + small_to_integer(divide(remainder, d));
        }
        return {to_word<T>(quotient + low), excess <= 0.0};
    }

private:
    /// Divides remainder * base + d by w, and leaves the new remainder.
    template <class V> LANERNG_INLINE V divide(V& remainder, V d) const {
        const V product = remainder * base;
        const V nearest = round_product(product + d, reciprocal);
        const V left = fma(nearest, -w, product) + (fma(remainder, base, -product) + d);
        const auto too_far = left < 0.0;
        remainder = select(too_far, left + w, left);
        return select(too_far, nearest - 1.0, nearest);
    }

    template <class Bits> [[nodiscard]] LANERNG_INLINE Bits times_base(Bits x) const {
        const Bits b(static_cast<u64>(base));
        return multiply_low_words(x, b) + (multiply_low_words(x >> 32, b) << 32);
    }
};

/// floor(base^Digits / (span + 1)).
template <unsigned Digits> LANERNG_INLINE u32 bucket_width(u64 span, u32 base) {
    const u64 square = u64{base} * base;
    if constexpr (Digits == 1) {
        return base / static_cast<u32>(span + 1);
    } else if constexpr (Digits == 2) {
        return static_cast<u32>(square / (span + 1));
    } else {
        // The range is so near base^2 that this is at most 2 too large. A 128-bit division would
        // bring approximate reciprocals into device code.
        u64 w = base + 1 - (span - square) / base;
        while (w * (u128{span} + 1) > u128{square} * base) {
            --w;
        }
        return static_cast<u32>(w);
    }
}

template <class T, class R, unsigned Digits>
LANERNG_INLINE IntegersSampler<T, Digits> integers_sampler(i64 low, u64 span, u32 base) {
    const u32 w = bucket_width<Digits>(span, base);
    IntegersSampler<T, Digits> sampler{
        {}, static_cast<u64>(low), static_cast<double>(base), static_cast<double>(w), 0, {}};
    sampler.reciprocal = (1.0 / R(sampler.w)).value;

    // base^Digits - w R numbers are rejected, which is below 2^64, so wrapping does no harm. Each
    // digit of the last accepted number, w R - 1, is base - 1 less that digit of this count.
    u64 rejected = 1;
    for (unsigned i = 0; i < Digits; ++i) {
        rejected *= base;
    }
    rejected -= w * (span + 1);
    for (unsigned i = Digits - 1; i > 0; --i, rejected /= base) {
        sampler.last[i] = static_cast<u32>(base - 1 - rejected % base);
    }
    sampler.last[0] = static_cast<u32>(base - 1 - rejected);
    return sampler;
}

/// For engines with words: low plus the word's leading bits.
template <class T> struct LeadingBitsSampler : Sampler<T, 1, false, Input::word64> {
    u64 low;
    int dropped;

    template <class Bits> LANERNG_INLINE As<T, Bits> operator()(Bits word) const {
        return to_word<T>((word >> dropped) + low);
    }
};

/// For a Halved engine: low plus the draw.
template <class T> struct WholeDrawSampler : Sampler<T, 1, false, Input::word32> {
    T low;

    template <class Bits> LANERNG_INLINE As<T, Bits> operator()(Bits word) const {
        return widen_word<T>(word) + low;
    }
};

/// The high word of a b, and then the low word.
template <class Bits> LANERNG_INLINE Two<Bits> long_product(Bits a, Bits b) {
    constexpr u64 half = 0xffffffff;
    const Bits first = multiply_low_words(a, b);
    const Bits second = multiply_low_words(a >> 32, b) + (first >> 32);
    const Bits third = multiply_low_words(a, b >> 32) + (second & half);
    return {(second >> 32) + multiply_low_words(a >> 32, b >> 32) + (third >> 32),
            third << 32 | (first & half)};
}

/// For engines with words, by Lemire, "Fast random integer generation in an interval" (2019): the
/// high word of w R, if the low word is at least 2^64 mod R. Unless IsWide, R is below 2^32.
template <class T, bool IsWide> struct LemireSampler : Sampler<T, 1, true, Input::word64> {
    static constexpr bool rarely_rejects = true;
    u64 low;
    u64 range;
    u64 least; ///< 2^64 mod R, which is below 2^63.

    template <class Bits>
    LANERNG_INLINE Attempt<As<T, Bits>, As<double, Bits>> operator()(Bits w) const {
        if constexpr (IsWide) {
            const auto [top, bottom] = long_product(w, Bits(range));
            return {to_word<T>(top + low), is_one(~(~bottom & (bottom - least)) >> 63)};
        } else {
            constexpr u64 half = 0xffffffff;
            const Bits first = multiply_low_words(w, Bits(range));
            const Bits middle = multiply_low_words(w >> 32, Bits(range)) + (first >> 32);
            // The low word is (middle mod 2^32, first mod 2^32), and `least` is below 2^32.
            const Bits is_enough = (first & half) + ((u64{1} << 32) - least);
            const auto accepted = is_one((middle & half) | is_enough >> 32);
            if constexpr (sizeof(T) == 4) {
                return {high_word(middle) + static_cast<T>(low), accepted};
            } else {
                return {(middle >> 32) + low, accepted};
            }
        }
    }
};

/// The same method on one draw of a Halved engine, with 2^32 in place of 2^64.
template <class T> struct HalfLemireSampler : Sampler<T, 1, true, Input::word32> {
    static constexpr bool rarely_rejects = true;
    T low;
    u32 range;
    u32 least; ///< It is below 2^31.

    template <class Bits>
    LANERNG_INLINE Attempt<As<T, Bits>, As<float, Bits>> operator()(Bits w) const {
        const Bits bottom = w * range;
        const Bits borrows = ~bottom & (bottom - least);
        return {widen_word<T>(multiply_high(w, range)) + low, 0.0F <= signed_to_float(borrows)};
    }
};

template <class T, class Use> LANERNG_INLINE Fault plan_from_words(u64 low, u32 span, Use use) {
    if (span == UINT32_MAX) {
        return use(WholeDrawSampler<T>{{}, static_cast<T>(low)});
    }
    return use(HalfLemireSampler<T>{{}, static_cast<T>(low), span + 1, ~span % (span + 1)});
}

template <class T, class Use> LANERNG_INLINE Fault plan_from_words(u64 low, u64 span, Use use) {
    if (span == UINT32_MAX || span == UINT64_MAX) {
        return use(LeadingBitsSampler<T>{{}, low, span == UINT32_MAX ? 32 : 0});
    }
    const u64 least = ~span % (span + 1);
    if constexpr (sizeof(T) == 8) {
        if (span > UINT32_MAX) {
            return use(LemireSampler<T, true>{{}, low, span + 1, least});
        }
    }
    return use(LemireSampler<T, false>{{}, low, span + 1, least});
}

/// One digit, in lanes that each have a range of their own.
template <class X> struct ChangingDigitSampler : Sampler<u64, 1, true, Input::digit> {
    As<u64, X> low;
    X range;
    X base;

    Attempt<As<u64, X>, X> operator()(X u) const {
        const X offset = floor(digit_of(u, base) / floor(base / range));
        return {small_to_integer(offset) + low, offset < range};
    }
};

/// The same by Lemire's method. The least low word that is accepted is below R, so only a lane
/// whose low word is that small needs the division.
template <class Bits, Input In> struct ChangingLemireSampler : Sampler<u64, 1, true, In> {
    Bits low;
    Bits span;

    template <class Words> Attempt<Bits, As<double, Bits>> operator()(Words w) const {
        using X = As<double, Bits>;
        constexpr u64 sign = u64{1} << 63;
        Two<Bits> product;
        if constexpr (In == Input::word32) {
            const Bits whole = multiply_low_words(zero_extend(w), span) + zero_extend(w);
            product = {whole >> 32, whole & 0xffffffffU};
        } else {
            product = long_product(w, span + 1U);
        }
        const auto is_sure = is_below(span ^ sign, product.second ^ sign);
        if (mask_bits(is_sure) + 1 == u64{1} << Bits::size) [[likely]] {
            return {product.first + low, is_sure};
        }
        u64 spans[Bits::size];
        u64 bottoms[Bits::size];
        span.store(spans);
        product.second.store(bottoms);
        for (std::size_t lane = 0; lane < Bits::size; ++lane) {
            const u64 least = static_cast<InputType<In>>(~spans[lane]) % (spans[lane] + 1);
            bottoms[lane] = bit_cast<u64>(bottoms[lane] < least ? 0.0 : 1.0);
        }
        return {product.first + low, 0.0 < X::load(bottoms)};
    }
};

template <> struct Spec<Integers> {
    static constexpr const char* name = "integers";
    static constexpr const char* summary = "Unbiased integers from low to high, of any range";
    using Value = i64;

    template <class Visit> static void parameters(Integers& d, Visit& visit) {
        visit.optional("low", d.low, "Smallest value");
        visit.required("high", d.high, "Largest value");
    }

    template <class R> static Range range(const Integers& d) { return Range::whole(d.low, d.high); }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const Integers& d, Target target, Use use) {
        if (const Fault bad = check_bounds(d.low, d.high, target)) {
            return bad;
        }
        const u64 span = static_cast<u64>(d.high) - static_cast<u64>(d.low);
        if (target.draws.is_halved() && span <= UINT32_MAX) {
            return plan_from_words<T>(static_cast<u64>(d.low), static_cast<u32>(span), use);
        }
        if (target.draws.has_words()) {
            return plan_from_words<T>(static_cast<u64>(d.low), span, use);
        }
        const u32 base = target.draws.digit_base;
        if (span < base) {
            return use(integers_sampler<T, R, 1>(d.low, span, base));
        }
        if (target.draws.has_coarse_pairs) {
            return fault("high", "below low + 2147483646 on lehmer (mrg32k3a has no such limit)",
                         d.high);
        }
        if constexpr (sizeof(T) == 8) {
            if (span >= u64{base} * base) {
                return use(integers_sampler<T, R, 3>(d.low, span, base));
            }
        }
        return use(integers_sampler<T, R, 2>(d.low, span, base));
    }

    template <class V> static void plan_lanes(const V* p, Target target, auto& lanes) {
        using Bits = As<u64, V>;
        const Bits low = to_bits(p[0]);
        const Bits span = to_bits(p[1]) - low;
        require_bounds(p[0], p[1], target, lanes);
        const auto is_short = small_to_double(span >> 32) <= 0.0;
        if (!target.draws.has_words()) {
            const V base = static_cast<double>(target.draws.digit_base);
            const V range = small_to_double(span, 1);
            lanes.use(both(is_short, range <= base), [&] {
                return ChangingDigitSampler<V>{{}, low, range, base};
            });
            return;
        }
        if (target.draws.is_halved()) {
            lanes.use(is_short, [&] {
                return ChangingLemireSampler<Bits, Input::word32>{{}, low, span};
            });
        }
        lanes.use(0.0 < small_to_double(~span >> 12), [&] {
            return ChangingLemireSampler<Bits, Input::word64>{{}, low, span};
        });
    }
};

} // namespace detail
} // namespace lanerng
