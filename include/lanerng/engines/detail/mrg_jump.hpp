#pragma once

#include <lanerng/detail/base/long_count.hpp>
#include <lanerng/engines/detail/mrg_arithmetic.hpp>

namespace lanerng::detail::mrg {

/// A jump multiplier: some power of each component's step matrix. It is kept by columns, since
/// column j is where the jump takes the state that has 1 in word j of each component.
struct Jump {
    State column[3];
};

template <u32 M>
LANERNG_INLINE constexpr u32 row_times(const Jump& jump, unsigned row, const u32* s) {
    u64 sum = 0;
    for (unsigned j = 0; j < 3; ++j) {
        sum += fold<M>(wide_product(jump.column[j].s[row], s[j]));
    }
    return reduce<M>(sum);
}

LANERNG_INLINE constexpr State apply(const Jump& jump, const State& from) {
    State to{};
    for (unsigned i = 0; i < 3; ++i) {
        to.s[i] = row_times<m1>(jump, i, from.s);
        to.s[i + 3] = row_times<m2>(jump, i + 3, from.s + 3);
    }
    return to;
}

LANERNG_INLINE constexpr Jump compose(const Jump& a, const Jump& b) {
    return {{apply(a, b.column[0]), apply(a, b.column[1]), apply(a, b.column[2])}};
}

/// The jump over a few steps, by taking them.
LANERNG_INLINE constexpr Jump short_jump(unsigned steps) {
    Jump jump{{{{1, 0, 0, 1, 0, 0}}, {{0, 1, 0, 0, 1, 0}}, {{0, 0, 1, 0, 0, 1}}}};
    for (State& column : jump.column) {
        for (unsigned i = 0; i < steps; ++i) {
            step(column);
        }
    }
    return jump;
}

/// Entry [i][d - 1] jumps d 16^i steps, for each hexadecimal digit of a LongCount.
struct JumpTable {
    Jump entry[48][15];
};

/// A template only so that files which never use the table do not compute it.
template <class = void> LANERNG_HOST_DEVICE constexpr JumpTable make_jump_table() {
    JumpTable table{};
    Jump unit = short_jump(1);
    for (auto& row : table.entry) {
        Jump jump = unit;
        for (Jump& cell : row) {
            cell = jump;
            jump = compose(jump, unit);
        }
        unit = jump;
    }
    return table;
}

extern const JumpTable host_jump_table;

LANERNG_INLINE const JumpTable& jump_table() {
#ifdef __CUDA_ARCH__
    static constexpr JumpTable table = make_jump_table();
    return table;
#else
    return host_jump_table;
#endif
}

/// Jumps `steps` 2^(64 word) steps, with one product for each hexadecimal digit that is not 0.
LANERNG_INLINE void jump_by_table(State& state, u64 steps, unsigned word = 0) {
    for (unsigned place = 16 * word; steps != 0; steps >>= 4, ++place) {
        if ((steps & 15) != 0) {
            state = apply(jump_table().entry[place][(steps & 15) - 1], state);
        }
    }
}

LANERNG_INLINE void jump_by_words(State& state, const LongCount& steps) {
    for (unsigned word = 0; word < 3; ++word) {
        jump_by_table(state, word == 0 ? steps.low : word == 1 ? steps.middle : steps.high, word);
    }
}

/// The library's copy, which is optimised whatever the caller's flags are.
void jump_on_host(State& state, const LongCount& steps);

LANERNG_HOST_DEVICE inline void jump(State& state, const LongCount& steps) {
#ifdef __CUDA_ARCH__
    jump_by_words(state, steps);
#else
    jump_on_host(state, steps);
#endif
}

/// The same for constant expressions, which cannot read the library's table.
LANERNG_HOST_DEVICE constexpr void jump_by_squaring(State& state, u128 steps) {
    for (Jump power = short_jump(1); steps != 0; steps >>= 1, power = compose(power, power)) {
        if ((steps & 1) != 0) {
            state = apply(power, state);
        }
    }
}

} // namespace lanerng::detail::mrg
