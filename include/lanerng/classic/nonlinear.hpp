// Engines with no lattice structure.
#pragma once

#include <lanerng/classic/modular.hpp>

namespace lanerng::classic {

/// x = a x^2 + b x + c mod m.
class Quadratic : public Modular<Quadratic> {
public:
    /// Throws std::invalid_argument unless all are below m.
    constexpr Quadratic(std::uint64_t a, std::uint64_t b, std::uint64_t c, Wide m,
                        std::uint64_t state = 1)
        : Modular(m), a_(below_modulus("quadratic: a", a)), b_(below_modulus("quadratic: b", b)),
          c_(below_modulus("quadratic: c", c)), x_(below_modulus("quadratic: the state", state)) {}

    constexpr std::uint64_t step() {
        return x_ = multiply_add(multiply_add(a_, x_, b_, modulus()), x_, c_, modulus());
    }

private:
    std::uint64_t a_;
    std::uint64_t b_;
    std::uint64_t c_;
    std::uint64_t x_;
};

/// The Miller-Rabin test, with the twelve bases that make it exact below 2^64.
constexpr bool is_prime(Wide n) {
    constexpr std::uint64_t bases[] = {2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37};
    for (const std::uint64_t base : bases) {
        if (n < 2 || n % base == 0) {
            return n == base;
        }
    }
    const int twos = __builtin_ctzll(static_cast<std::uint64_t>(n - 1));
    for (const std::uint64_t base : bases) {
        std::uint64_t x = AffineMap{base, 0, n}.repeated((n - 1) >> twos).a;
        bool passes = x == 1;
        for (int i = 0; i < twos; ++i, x = multiply_add(x, x, 0, n)) {
            passes = passes || x == n - 1;
        }
        if (!passes) {
            return false;
        }
    }
    return true;
}

/// Output k is the inverse of a k + c modulo the prime m, or 0 where that has none. The period is
/// m.
class ExplicitInversive : public Modular<ExplicitInversive> {
public:
    /// The first output is that of k = state + 1. Throws std::invalid_argument unless m is prime,
    /// and the rest are below it, with a above 0.
    constexpr ExplicitInversive(std::uint64_t a, std::uint64_t c, Wide m, std::uint64_t state = 0)
        : Modular(m), line_{below_modulus("inversive: a", a), below_modulus("inversive: c", c), m},
          k_(below_modulus("inversive: the state", state)) {
        if (a == 0) {
            detail::throw_bad_word("inversive: a", "above 0", a);
        }
        if (!is_prime(m)) {
            detail::throw_bad_word("inversive: the modulus", "prime",
                                   static_cast<std::uint64_t>(m));
        }
    }

    constexpr std::uint64_t step() {
        discard(1);
        const std::uint64_t x = line_(k_);
        return x == 0 ? 0 : AffineMap{x, 0, modulus()}.repeated(modulus() - 2).a;
    }

    constexpr void discard(std::uint64_t steps) { k_ = multiply_add(1, k_, steps, modulus()); }

private:
    AffineMap line_;
    std::uint64_t k_;
};

} // namespace lanerng::classic
