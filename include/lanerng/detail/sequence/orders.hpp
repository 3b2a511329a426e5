// Shuffles, and samples without replacement. docs/sequences.md gives their exact steps.
#pragma once

#include <lanerng/detail/sequence/request.hpp>

#include <functional>
#include <span>
#include <vector>

namespace lanerng::detail {

/// Item first + i is to change places with item picks[i]. With several runs, the steps are counted
/// on from one run into the next.
using Swaps = std::function<void(u64 first, std::span<const u64> picks)>;

/// The first `steps` steps of a Fisher-Yates shuffle of that many items, for each of `runs` in
/// turn. The piece moves only on success.
void shuffle(Piece& piece, u64 items, u64 steps, const Swaps& swap, u64 runs = 1);

// These throw std::invalid_argument if there are too few items, or a weight is bad.

std::vector<u64> sample(Piece& piece, u64 population, u64 count);
std::vector<u64> sample(Piece& piece, std::span<const double> weights, u64 count);

/// Places among the weights, with replacement. It is for more weights than Discrete takes.
void choose_by_search(Piece& piece, std::span<const double> weights, std::span<i64> out);

} // namespace lanerng::detail
