// The engines' jumps on the host, and their tables.
#include <lanerng/engines/detail/list.hpp>

namespace lanerng::detail {

constinit const mrg::JumpTable mrg::host_jump_table = mrg::make_jump_table();

void mrg::jump_on_host(State& state, const LongCount& steps) { jump_by_words(state, steps); }

namespace {

/// Entry [i][d] is x^(d 64^i), for each digit of a count in base 64. This is not constexpr, because
/// a compiler takes half a minute over it.
auto make_powers() {
    std::array<std::array<xoshiro::Polynomial, 64>, 32> powers{};
    xoshiro::Polynomial unit{{2}};
    for (auto& row : powers) {
        row[1] = unit;
        for (std::size_t d = 2; d < row.size(); ++d) {
            row[d] = multiply(row[d - 1], unit);
        }
        unit = multiply(row.back(), unit);
    }
    return powers;
}

} // namespace

void xoshiro::jump_on_host(State<lanes>& state, const LongCount& steps) {
    static const auto table = make_powers();
    Polynomial power{{1}};
    bool is_one = true;
    LongCount left = steps;
    for (std::size_t place = 0; left != LongCount{}; ++place, left = left.shifted_down(6)) {
        if (const u64 digit = left.low % 64; digit != 0) {
            power = is_one ? table[place][digit] : multiply(power, table[place][digit]);
            is_one = false;
        }
    }
    // Two lanes at a time stay in the registers that every CPU has.
    using Pair [[gnu::vector_size(16)]] = u64;
    for (unsigned j = 0; j < lanes; j += 2) {
        Pair s[4];
        for (unsigned i = 0; i < 4; ++i) {
            s[i] = Pair{state.s[i][j], state.s[i][j + 1]};
        }
        apply(power, s);
        for (unsigned i = 0; i < 4; ++i) {
            state.s[i][j] = s[i][0];
            state.s[i][j + 1] = s[i][1];
        }
    }
}

} // namespace lanerng::detail
