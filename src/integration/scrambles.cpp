#include "scrambles.hpp"

#include <bit>
#include <cmath>
#include <numeric>

namespace lanerng::detail {

u64 take_seed(Piece& piece) {
    AnyEngine engine = piece.cursor.engine;
    discard(piece, seed_draws);
    u64 seed = 0;
    for (u64 i = 0; i < seed_draws; ++i) {
        seed = SplitMix64{seed ^ to_bits(engine.next<Scalar<double, Scrambles>>()).value}.next();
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

Findings Scrambles::findings() const {
    Findings found = Findings::of(settled);
    if (settled.count == 0) {
        return found;
    }
    const auto samples = static_cast<double>(settled.count);
    const double spread = summarise_block(settled_gaps.data(), scrambles).spread;
    const double error = spread / samples * std::sqrt(scrambles / (scrambles - 1.0));

    // If the scrambles agree to within rounding, the rule may be exact. Or the integrand may have a
    // step that each has so far counted alike, which can be wrong by a sample or two in all.
    const double stddev = settled.scatter.size / std::sqrt(samples);
    const double rounding = stddev == 0
                                ? 0
                                : 0x1p-51 * (std::abs(found.value) +
                                             stddev * std::sqrt(1 + samples / block_samples / 16));
    const bool do_all_agree = error <= 0x1p-50 * stddev || error <= rounding / samples;
    found.error.size = std::max({error, rounding, do_all_agree ? 2 * stddev / samples : 0});
    return found;
}

bool Scrambles::is_valid(const Tally& all) const {
    const auto is_number = [](double x) { return is_finite(x); };
    return settled.is_valid() && settled.count == std::bit_floor(all.count) &&
           std::ranges::all_of(gaps, is_number) && std::ranges::all_of(settled_gaps, is_number);
}

} // namespace lanerng::detail
