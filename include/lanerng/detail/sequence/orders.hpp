// Shuffles, and samples without replacement. docs/sequences.md gives their exact steps.
#pragma once

#include <lanerng/detail/sequence/request.hpp>

#include <functional>
#include <span>
#include <vector>

namespace lanerng::detail {

/// Item first + i is to change places with item picks[i].
using Swaps = std::function<void(u64 first, std::span<const u64> picks)>;

/// The first `steps` steps of a Fisher-Yates shuffle of that many items. The piece moves only on
/// success.
void shuffle(Piece& piece, u64 items, u64 steps, const Swaps& swap);

// These throw std::invalid_argument if there are too few items, or a weight is bad.

std::vector<u64> sample(Piece& piece, u64 population, u64 count);
std::vector<u64> sample(Piece& piece, std::span<const double> weights, u64 count);

} // namespace lanerng::detail
