// The cases of formulas that have golden hashes: each operation, and whole simulations. No floating
// point runs here, since tests build this with every flag.
#pragma once

#include "cases.hpp"

#include <algorithm>
#include <iterator>

namespace lanerng::detail::golden {

/// In turn: any bits, a size from 2^-12 to 2^10, one below 1, and a special value.
inline double golden_operand(std::size_t i, u64 operand) {
    constexpr u64 special[] = {0,
                               1,
                               0x0010000000000000,
                               0x3fe0000000000000,
                               0x3ff0000000000000,
                               0x4008000000000000,
                               0x7fefffffffffffff,
                               0x7ff0000000000000,
                               0x7ff8000000000123};
    SplitMix64 words{4 * i + operand};
    const u64 word = words.next();
    const u64 choice = words.next();
    const u64 sign = word & u64{1} << 63;
    const u64 mantissa = word % (u64{1} << 52);
    const u64 forms[] = {word, sign | (1011 + choice % 22) << 52 | mantissa,
                         (1022 - choice % 4) << 52 | mantissa,
                         sign | special[choice % std::size(special)]};
    return bit_cast<double>(forms[operand == 0 ? i % 4 : (i + i / 16 * operand) % 4]);
}

inline std::array<std::vector<double>, 3> golden_operands(std::size_t count) {
    std::array<std::vector<double>, 3> x;
    for (std::size_t i = 0; i < count; ++i) {
        for (u64 k = 0; k < 3; ++k) {
            x[k].push_back(golden_operand(i, k));
        }
    }
    return x;
}

inline Formula formula_of(Op op) {
    return Formula([op](Real a, Real b, Real c) { return apply(op, a, b, c); });
}

/// With no instruction set, each value comes from constants.
inline void make_operation(Op op, std::span<double> out, std::optional<Isa> isa) {
    const auto x = golden_operands(out.size());
    const Formula formula = formula_of(op);
    const std::span<const double> columns[] = {x[0], x[1], x[2]};
    if (isa || op == Op::pow) { // Some constant exponents become products.
        formula(columns, out, {.isa = isa.value_or(Isa::automatic)});
        return;
    }
    for (std::size_t i = 0; i < out.size(); ++i) {
        out[i] = apply(op, x[0][i], x[1][i], x[2][i]).value();
    }
}

/// An Asian option with jumps, whose draws are of every sort. Python's tests have it too.
inline Formula golden_model() {
    return Formula([](Draws& rng) {
        const Real volatility = rng.draw(Uniform{0.125, 0.25});
        const Real rate = rng.draw(Gamma{2, 0.125});
        Real s = 100;
        Real total = 0;
        for (int t = 0; t < 9; ++t) {
            const Real jumps = rng.draw<Poisson>(rate);
            s *= lanerng::exp(rng.draw<Normal>(0.015625, volatility) -
                              jumps * rng.draw(Exponential{0.0625}));
            total += s;
        }
        return lanerng::max(total / 9 - 100, 0);
    });
}

inline void make_samples(std::span<double> out, std::optional<Isa> isa) {
    Generator rng{golden_seed};
    for (std::size_t done = 0, some = isa ? out.size() : 101; done < out.size(); done += some) {
        rng.fill(out.subspan(done, std::min(some, out.size() - done)), golden_model(),
                 {.isa = isa.value_or(Isa::automatic)});
    }
}

/// run(rng, options) gives the model's estimate.
template <class Run> void make_estimates_by(std::span<double> out, Run run) {
    std::ranges::fill(out, 0);
    for (const std::size_t method : {0, 1, 2, 3}) {
        Generator rng{golden_seed};
        const Estimate found = run(rng, {.samples = 30000,
                                         .method = static_cast<IntegrationMethod>(method),
                                         .allow_doubtful = true});
        out[2 * method] = found.value;
        out[2 * method + 1] = found.standard_error;
    }
}

inline void make_estimates(std::span<double> out, std::optional<Isa> isa) {
    make_estimates_by(out, [&](auto& rng, IntegrationOptions options) {
        options.threads = isa ? 1 : 2;
        options.isa = isa.value_or(Isa::automatic);
        return expectation(rng, golden_model(), options);
    });
}

} // namespace lanerng::detail::golden
