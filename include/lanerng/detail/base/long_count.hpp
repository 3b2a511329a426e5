#pragma once

#include <lanerng/detail/base/config.hpp>

namespace lanerng::detail {

__extension__ using u128 = unsigned __int128;

/// A number of draws: 192 bits, enough for MRG32k3a's period.
struct LongCount {
    u64 low = 0;
    u64 middle = 0;
    u64 high = 0;

    LANERNG_INLINE static constexpr LongCount power_of_two(unsigned exponent) {
        const u64 bit = u64{1} << (exponent % 64);
        return {exponent < 64 ? bit : 0, exponent / 64 == 1 ? bit : 0, exponent >= 128 ? bit : 0};
    }

    /// The count, or 2^64 - 1 if it is larger.
    [[nodiscard]] LANERNG_INLINE constexpr u64 saturated() const {
        return (middle | high) != 0 ? ~u64{0} : low;
    }

    /// Takes n away if that many are there.
    [[nodiscard]] LANERNG_INLINE constexpr bool take(u64 n) {
        if (low < n) {
            if ((middle | high) == 0) {
                return false;
            }
            high -= middle == 0 ? 1 : 0;
            --middle;
        }
        low -= n;
        return true;
    }

    /// The count over 2^bits, for bits from 1 to 63.
    [[nodiscard]] LANERNG_INLINE constexpr LongCount shifted_down(unsigned bits) const {
        return join(low_half() >> bits | u128{high} << (128 - bits), high >> bits);
    }

    friend constexpr bool operator==(const LongCount&, const LongCount&) = default;

    LANERNG_INLINE friend constexpr bool operator<(const LongCount& a, const LongCount& b) {
        return a.high != b.high ? a.high < b.high : a.low_half() < b.low_half();
    }

    LANERNG_INLINE friend constexpr LongCount operator+(const LongCount& a, const LongCount& b) {
        const u128 sum = a.low_half() + b.low_half();
        return join(sum, a.high + b.high + (sum < a.low_half() ? 1 : 0));
    }

    LANERNG_INLINE friend constexpr LongCount operator-(const LongCount& a, const LongCount& b) {
        return join(a.low_half() - b.low_half(),
                    a.high - b.high - (a.low_half() < b.low_half() ? 1 : 0));
    }

    /// The product must fit: lengths below 2^128 always do.
    LANERNG_INLINE friend constexpr LongCount operator*(const LongCount& a, u64 k) {
        const u128 first = u128{a.low} * k;
        const u128 second = u128{a.middle} * k + (first >> 64);
        return {static_cast<u64>(first), static_cast<u64>(second),
                a.high * k + static_cast<u64>(second >> 64)};
    }

private:
    [[nodiscard]] LANERNG_INLINE constexpr u128 low_half() const {
        return (u128{middle} << 64) | low;
    }
    LANERNG_INLINE static constexpr LongCount join(u128 half, u64 high) {
        return {static_cast<u64>(half), static_cast<u64>(half >> 64), high};
    }
};

} // namespace lanerng::detail
