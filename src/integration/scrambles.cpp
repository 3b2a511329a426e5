#include "scrambles.hpp"

#include <bit>
#include <cmath>
#include <numeric>

namespace lanerng::detail {
namespace {

/// The spread of the scrambles can hide an error of a few samples' worth. They may all count a step
/// alike, if it lies near an edge of their cells, or all miss the top of a pole. So the error is
/// never taken to be less than a few of the larger deviations, divided by the samples. The heavier
/// the integrand's tail is, the more of them it takes, up to the error of independent points.
/// A smooth integrand hides nothing, so its largest jump takes the place of those deviations.
double least_error(const Tally& tally, double jump) {
    const auto samples = static_cast<double>(tally.count);
    const double kurtosis = tally.scatter.concentration * samples;
    const double large_deviation = tally.scatter.size * std::sqrt(tally.scatter.concentration);
    const double count = std::max(2.0, 0.5 * std::sqrt(kurtosis));
    return std::min(count * std::min(large_deviation, jump), tally.scatter.size) / samples;
}

} // namespace

u64 take_seed(Piece& piece) {
    AnyEngine engine = piece.cursor.engine;
    advance(piece, engine.draws_for_doubles({seed_uniforms}).low);
    u64 seed = 0;
    for (u64 i = 0; i < seed_uniforms; ++i) {
        seed = SplitMix64{seed ^
                          to_bits(engine.next<Input::uniform64, Scalar<double, Scrambles>>()).value}
                   .next();
    }
    return seed;
}

void Scrambles::add(const BlockResult& block, const Tally& all) {
    const double mean = std::accumulate(block.report.begin(), block.report.end(), 0.0) / scrambles;
    for (std::size_t r = 0; r < scrambles; ++r) {
        gaps[r] += block.report[r] - mean;
    }
    if (std::has_single_bit(all.count)) {
        settled = all;
        settled_gaps = gaps;
    }
}

Findings Scrambles::findings(double jump) const {
    Findings found = Findings::of(settled);
    if (settled.count == 0) {
        return found;
    }
    const auto samples = static_cast<double>(settled.count);
    const double spread = summarise_block(settled_gaps.data(), scrambles).spread;
    const double error = spread / samples * std::sqrt(scrambles / (scrambles - 1.0));

    const double stddev = settled.scatter.size / std::sqrt(samples);
    const double rounding = stddev == 0
                                ? 0
                                : 0x1p-51 * (std::abs(found.value) +
                                             stddev * std::sqrt(1 + samples / block_samples / 16));
    found.measured_error = std::max(error, rounding);
    found.least_error = least_error(settled, jump);
    found.error.size = std::max(found.measured_error, found.least_error);
    return found;
}

bool Scrambles::is_valid(const Tally& all) const {
    const auto is_number = [](double x) { return is_finite(x); };
    return settled.is_valid() && settled.count == std::bit_floor(all.count) &&
           std::ranges::all_of(gaps, is_number) && std::ranges::all_of(settled_gaps, is_number);
}

} // namespace lanerng::detail
