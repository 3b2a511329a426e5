#pragma once

#include <lanerng/classic/modular.hpp>

namespace lanerng::classic {

/// x = a x + c mod m, for any m up to two_to_the_64.
class Lcg : public Modular<Lcg> {
public:
    /// Throws std::invalid_argument unless a, c and the state are below m, and the engine can move.
    constexpr Lcg(std::uint64_t a, std::uint64_t c, Wide m, std::uint64_t state = 1)
        : Modular(m), map_{below_modulus("lcg: a", a), below_modulus("lcg: c", c), m},
          x_(below_modulus("lcg: the state", state)) {
        if (a == 0 || (c == 0 && state == 0)) {
            detail::throw_bad_word(a == 0 ? "lcg: a" : "lcg: with c = 0, the state", "above 0", 0);
        }
    }

    /// IBM's RANDU, whose triples lie on 15 planes. Its full period needs an odd state.
    static constexpr Lcg randu(std::uint64_t state = 1) { return {65539, 0, Wide{1} << 31, state}; }
    static constexpr Lcg imsl(std::uint64_t state = 1) { return {16807, 0, 2147483647, state}; }
    static constexpr Lcg simscript(std::uint64_t state = 1) {
        return {630360016, 0, 2147483647, state};
    }
    /// The generator that Lehmer published in 1951.
    static constexpr Lcg lehmer_1951(std::uint64_t state = 1) { return {23, 0, 100000001, state}; }
    /// frac(9821 u + 0.211327) of old spreadsheets, in exact millionths.
    static constexpr Lcg spreadsheet(std::uint64_t state = 500000) {
        return {9821, 211327, 1000000, state};
    }
    /// new java.util.Random(seed). Its nextInt() is step() >> 16.
    static constexpr Lcg java(std::uint64_t seed) {
        constexpr std::uint64_t a = 0x5deece66d;
        return {a, 11, Wide{1} << 48, (seed ^ a) & 0xffffffffffff};
    }

    constexpr std::uint64_t step() { return x_ = map_(x_); }

    /// In O(log n).
    constexpr void discard(std::uint64_t steps) { x_ = map_.repeated(steps)(x_); }

    [[nodiscard]] constexpr const AffineMap& map() const { return map_; }
    [[nodiscard]] constexpr std::uint64_t state() const { return x_; }

private:
    AffineMap map_;
    std::uint64_t x_;
};

} // namespace lanerng::classic
