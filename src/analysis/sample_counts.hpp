#pragma once

#include "extended.hpp"

#include <array>

namespace lanerng::detail {

/// All that the tests need of a sample. v is each value's place in its distribution, from 0 to 1:
/// for a good sample, independent uniforms.
struct SampleCounts {
    static constexpr std::size_t most_kept = 1 << 23;
    static constexpr unsigned fine_bits = 23;
    static constexpr unsigned pair_bits = 8;
    static constexpr unsigned triple_bits = 6;
    static constexpr std::size_t lags = 8;

    void add(Extended value, double v);

    u64 count = 0;
    Extended first{}; ///< The raw sums are taken from here, so that an offset cancels nothing.
    long double sum = 0;
    long double squares = 0;

    u64 impossible = 0;
    u64 first_impossible = 0;
    double least = 1;
    double most = 0;

    double centred_sum = 0; ///< Of v - 1/2.
    double centred_squares = 0;
    std::array<double, lags> products{};
    std::array<double, lags> opening{}; ///< The first few v - 1/2.
    std::array<double, lags> recent{};  ///< The last few, newest first.
    u64 turns = 0;

    std::vector<double> kept; ///< Every v, until there are too many; then `fine` counts them.
    std::vector<u64> fine;
    std::vector<u64> pairs = std::vector<u64>(std::size_t{1} << (2 * pair_bits));
    std::vector<u64> triples = std::vector<u64>(std::size_t{1} << (3 * triple_bits));
};

inline std::size_t cell_of(double v, unsigned bits) {
    const i64 cells = i64{1} << bits;
    return static_cast<std::size_t>(
        smaller(static_cast<i64>(v * static_cast<double>(cells)), cells - 1));
}

analysis::SampleReport make_report(SampleCounts& counts);

} // namespace lanerng::detail
