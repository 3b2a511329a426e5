// xoshiro256++, from Blackman and Vigna, "Scrambled linear pseudorandom number generators" (2021).
// Its step is linear mod 2, so n steps are a polynomial in one: x^n mod the characteristic one.
#pragma once

#include <lanerng/detail/base/long_count.hpp>

namespace lanerng::detail::xoshiro {

inline constexpr unsigned lanes = 8;

// W is u64, or lanes of it.

template <class W> LANERNG_INLINE constexpr W rotate_left(const W& x, int n) {
    return (x << n) | (x >> (64 - n));
}

/// Packs overload this, since AVX-512 does it in one instruction.
template <class W> LANERNG_INLINE constexpr W xor_of(const W& a, const W& b, const W& c) {
    return (a ^ b) ^ c;
}

template <class W> LANERNG_INLINE constexpr W output(const W& s0, const W& s3) {
    return rotate_left(s0 + s3, 23) + s0;
}

template <class W> LANERNG_INLINE constexpr void step(W& s0, W& s1, W& s2, W& s3) {
    const W odd = s3 ^ s1;
    const W shifted = s1 << 17;
    s1 = xor_of(s2, s0, s1);
    s2 = xor_of(s2, s0, shifted);
    s0 = s0 ^ odd;
    s3 = rotate_left(odd, 45);
}

/// Word i of lane j is s[i][j].
template <unsigned Lanes> struct State {
    u64 s[4][Lanes];

    LANERNG_INLINE constexpr void step_all() {
        for (unsigned j = 0; j < Lanes; ++j) {
            step(s[0][j], s[1][j], s[2][j], s[3][j]);
        }
    }

    friend constexpr bool operator==(const State&, const State&) = default;
};

/// Bit i is the coefficient of x^i.
struct Polynomial {
    u64 word[4];

    LANERNG_INLINE constexpr Polynomial operator^(const Polynomial& b) const {
        return {
            {word[0] ^ b.word[0], word[1] ^ b.word[1], word[2] ^ b.word[2], word[3] ^ b.word[3]}};
    }

    /// Times x^n, for n from 1 to 63, without the terms from x^256 up.
    [[nodiscard]] LANERNG_INLINE constexpr Polynomial shifted(int n) const {
        return {{word[0] << n, word[1] << n | word[0] >> (64 - n),
                 word[2] << n | word[1] >> (64 - n), word[3] << n | word[2] >> (64 - n)}};
    }
};

/// x^256, modulo the characteristic polynomial.
LANERNG_INLINE constexpr Polynomial wrap() {
    return {{0x9d116f2bb0f0f001U, 0x0280002bcefd1a5eU, 0x04b4edcf26259f85U, 0x0003c03c3f3ecb19U}};
}

/// x^(2^192): the steps from one lane to the next.
LANERNG_INLINE constexpr Polynomial leap() {
    return {{0x76e15d3efefdcbbfU, 0xc5004e441c522fb3U, 0x77710069854ee241U, 0x39109bb02acbe635U}};
}

LANERNG_INLINE constexpr Polynomial times_x(const Polynomial& a) {
    return a.word[3] >> 63 != 0 ? a.shifted(1) ^ wrap() : a.shifted(1);
}

/// A polynomial times each one of degree below 4.
struct Multiples {
    Polynomial by[16] = {};

    LANERNG_HOST_DEVICE constexpr explicit Multiples(const Polynomial& a) {
        for (unsigned k = 1; k < 16; ++k) {
            by[k] = k % 2 == 0 ? times_x(by[k / 2]) : by[k - 1] ^ a;
        }
    }
};

LANERNG_HOST_DEVICE constexpr Polynomial multiply(const Polynomial& a, const Polynomial& b) {
    constexpr Multiples overflow(wrap());
    const Multiples of_a(a);
    Polynomial product{};
    for (unsigned digit = 64; digit-- > 0;) {
        product = product.shifted(4) ^ of_a.by[b.word[digit / 16] >> (digit % 16 * 4) & 15] ^
                  overflow.by[product.word[3] >> 60];
    }
    return product;
}

/// x^n, for devices and constant expressions, which cannot read the library's table.
LANERNG_HOST_DEVICE constexpr Polynomial power_by_squaring(const LongCount& n) {
    Polynomial power{{1}};
    bool has_started = false;
    for (unsigned bit = 192; bit-- > 0;) {
        power = has_started ? multiply(power, power) : power;
        if (((bit < 64 ? n.low : bit < 128 ? n.middle : n.high) >> (bit % 64) & 1) != 0) {
            power = times_x(power);
            has_started = true;
        }
    }
    return power;
}

/// Takes the steps that the polynomial stands for.
template <class W> LANERNG_INLINE constexpr void apply(const Polynomial& jump, W (&s)[4]) {
    W sum[4] = {};
    for (unsigned bit = 0; bit < 256; ++bit, step(s[0], s[1], s[2], s[3])) {
        const u64 mask = 0 - (jump.word[bit / 64] >> (bit % 64) & 1);
        for (unsigned i = 0; i < 4; ++i) {
            sum[i] ^= s[i] & mask;
        }
    }
    for (unsigned i = 0; i < 4; ++i) {
        s[i] = sum[i];
    }
}

template <unsigned Lanes>
LANERNG_HOST_DEVICE constexpr void apply(const Polynomial& jump, State<Lanes>& state) {
    for (unsigned j = 0; j < Lanes; ++j) {
        u64 s[4] = {state.s[0][j], state.s[1][j], state.s[2][j], state.s[3][j]};
        apply(jump, s);
        for (unsigned i = 0; i < 4; ++i) {
            state.s[i][j] = s[i];
        }
    }
}

// These two use the library's table of powers.
Polynomial power_on_host(const LongCount& steps);
void jump_on_host(State<lanes>& state, const LongCount& steps);

/// One copy serves all kernels, which would otherwise take several times as long to compile.
LANERNG_HOST_DEVICE LANERNG_OUTLINE_ON_DEVICE constexpr void jump(State<lanes>& state,
                                                                  const LongCount& steps) {
    if (steps.saturated() < 400) {
        for (u64 i = 0; i < steps.low; ++i) {
            state.step_all();
        }
        return;
    }
#ifndef __CUDA_ARCH__
    if (!__builtin_is_constant_evaluated()) {
        jump_on_host(state, steps);
        return;
    }
#endif
    apply(power_by_squaring(steps), state);
}

} // namespace lanerng::detail::xoshiro
