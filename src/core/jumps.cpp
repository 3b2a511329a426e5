// The engines' jumps on the host, and their tables.
#include <lanerng/engines/detail/list.hpp>

namespace lanerng::detail {

constinit const mrg::JumpTable mrg::host_jump_table = mrg::make_jump_table();

void mrg::jump_on_host(State& state, const LongCount& steps) { jump_by_words(state, steps); }

void xoshiro::jump_on_host(State<lanes>& state, const LongCount& steps) {
    // Entry [i][d] is x^(d 16^i), for each hexadecimal digit of a count.
    static const auto table = [] {
        std::array<std::array<Polynomial, 16>, 48> powers{};
        Polynomial unit{{2}};
        for (auto& row : powers) {
            row[1] = unit;
            for (std::size_t d = 2; d < row.size(); ++d) {
                row[d] = multiply(row[d - 1], unit);
            }
            unit = multiply(row.back(), unit);
        }
        return powers;
    }();
    const u64 words[] = {steps.low, steps.middle, steps.high};
    Polynomial power{{1}};
    bool is_one = true;
    for (std::size_t place = 0; place < table.size(); ++place) {
        if (const u64 digit = words[place / 16] >> (place % 16 * 4) & 15; digit != 0) {
            power = is_one ? table[place][digit] : multiply(power, table[place][digit]);
            is_one = false;
        }
    }
    apply(power, state);
}

} // namespace lanerng::detail
