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

using Pair [[gnu::vector_size(16)]] = u64;

/// The jump from one substream to the next, which substreams side by side make for every column.
/// It is linear, so a lane's new state is the sum of what each of its 32 bytes would become alone.
class SubstreamJump {
public:
    static constexpr LongCount steps =
        EngineTraits<Xoshiro256x8>::lengths().substream.shifted_down(3);

    SubstreamJump() {
        const xoshiro::Polynomial power = xoshiro::power_by_squaring(steps);
        for (unsigned bit = 0; bit < 256; ++bit) {
            u64 s[4] = {};
            s[bit / 64] = u64{1} << (bit % 64);
            xoshiro::apply(power, s);
            auto& row = images_[bit / 8];
            for (unsigned top = 1U << (bit % 8), rest = 0; rest < top; ++rest) {
                row[top + rest] = {row[rest].low ^ Pair{s[0], s[1]},
                                   row[rest].high ^ Pair{s[2], s[3]}};
            }
        }
    }

    void operator()(xoshiro::State<xoshiro::lanes>& state) const {
        for (unsigned j = 0; j < xoshiro::lanes; ++j) {
            Image sum{};
            for (unsigned byte = 0; byte < 32; ++byte) {
                const Image& image = images_[byte][state.s[byte / 8][j] >> (byte % 8 * 8) & 255];
                sum = {sum.low ^ image.low, sum.high ^ image.high};
            }
            for (unsigned i = 0; i < 2; ++i) {
                state.s[i][j] = sum.low[i];
                state.s[i + 2][j] = sum.high[i];
            }
        }
    }

private:
    struct alignas(32) Image {
        Pair low;
        Pair high;
    };
    Image images_[32][256] = {};
};

} // namespace

xoshiro::Polynomial xoshiro::power_on_host(const LongCount& steps) {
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
    return power;
}

void xoshiro::jump_on_host(State<lanes>& state, const LongCount& steps) {
    if (steps == SubstreamJump::steps) {
        static const SubstreamJump jump;
        jump(state);
        return;
    }
    const Polynomial power = power_on_host(steps);
    // Two lanes at a time stay in the registers that every CPU has.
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
