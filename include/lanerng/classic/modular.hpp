// What the classic engines share: arithmetic modulo any m up to 2^64, and a standard interface.
#pragma once

#include <lanerng/detail/base/long_count.hpp>
#include <lanerng/detail/base/seeding.hpp>

namespace lanerng::classic {

/// Wide enough for a modulus or a period of 2^64.
using Wide = detail::u128;

inline constexpr Wide two_to_the_64 = Wide{1} << 64;

/// (a x + c) mod m.
constexpr std::uint64_t multiply_add(std::uint64_t a, std::uint64_t x, std::uint64_t c, Wide m) {
    const Wide sum = Wide{a} * x + c;
    return static_cast<std::uint64_t>((m & (m - 1)) == 0 ? sum & (m - 1) : sum % m);
}

/// x -> a x + c mod m.
struct AffineMap {
    std::uint64_t a;
    std::uint64_t c;
    Wide m;

    constexpr std::uint64_t operator()(std::uint64_t x) const { return multiply_add(a, x, c, m); }

    /// The map applied n times, in O(log n). Its a is the jump multiplier.
    [[nodiscard]] constexpr AffineMap repeated(Wide n) const {
        AffineMap result{1, 0, m};
        for (AffineMap square = *this; n != 0; n >>= 1, square = square.after(square)) {
            result = (n & 1) != 0 ? square.after(result) : result;
        }
        return result;
    }

private:
    [[nodiscard]] constexpr AffineMap after(const AffineMap& first) const {
        return {multiply_add(a, first.a, 0, m), (*this)(first.c), m};
    }
};

/// Computes a x mod m by Schrage's method, in which every term stays within (-m, m). With
/// m = a q + r, it needs r < q.
struct Schrage {
    std::int64_t a;
    std::int64_t m;
    std::int64_t q;
    std::int64_t r;

    /// Throws std::invalid_argument unless 0 < a < m and r < q.
    constexpr Schrage(std::int64_t multiplier, std::int64_t modulus)
        : a(multiplier), m(modulus), q(a > 0 ? m / a : 0), r(a > 0 ? m % a : 0) {
        if (a >= m || r >= q) {
            detail::throw_bad_word("schrage: the multiplier",
                                   "in (0, m), with m mod a below m div a",
                                   static_cast<std::uint64_t>(a));
        }
    }

    /// For x in [0, m).
    [[nodiscard]] constexpr std::int64_t times(std::int64_t x) const {
        const std::int64_t difference = a * (x % q) - r * (x / q);
        return difference < 0 ? difference + m : difference;
    }
};

/// The base of an engine whose step() gives integers in [0, modulus()).
///
/// The standard wants a bit generator's range at compile time, so the call operator gives the
/// fraction step() / modulus(), scaled to 64 bits. Use step() for the textbook's numbers.
template <class Engine> class Modular {
public:
    using result_type = std::uint64_t;

    static constexpr result_type min() { return 0; }
    static constexpr result_type max() { return ~result_type{0}; }

    constexpr result_type operator()() {
        return static_cast<result_type>((Wide{static_cast<Engine*>(this)->step()} << 64) / m_);
    }

    /// By stepping, unless the engine has a jump of its own.
    constexpr void discard(std::uint64_t steps) {
        for (; steps != 0; --steps) {
            static_cast<Engine*>(this)->step();
        }
    }

    [[nodiscard]] constexpr Wide modulus() const { return m_; }

protected:
    constexpr explicit Modular(Wide m) : m_(m) {
        if (m < 2 || m > two_to_the_64) {
            detail::throw_bad_word("the modulus", "from 2 to 2^64", static_cast<std::uint64_t>(m));
        }
    }

    constexpr std::uint64_t below_modulus(const char* subject, std::uint64_t word) const {
        if (word >= m_) {
            detail::throw_bad_word(subject, "below the modulus", word);
        }
        return word;
    }

private:
    Wide m_;
};

} // namespace lanerng::classic
