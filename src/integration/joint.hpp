// What an integrand with several values adds. Each value is a "part", with the statistics that it
// would have alone. Only the correlations belong to them all.
#pragma once

#include "tally.hpp"

#include <lanerng/integration/detail/evaluator.hpp>

namespace lanerng::detail {

/// A set of deviations of every part. It holds sizes and correlations, which cannot overflow where
/// sums of products would.
struct Joint {
    std::vector<double> sizes; ///< For each part, the root of its sum of squares. Empty if no set.
    std::vector<double> pairs; ///< The correlations of parts (1, 0), (2, 0), (2, 1) and so on.

    /// From each part's deviations in turn, which it scales.
    static Joint of(std::span<double> deviations, std::size_t parts);

    /// Joins another set, times `weight`, and perhaps one more deviation of each part.
    void merge(const Joint& other, double weight = 1, std::span<const double> extra = {});

    /// The whole matrix. A part that does not vary is uncorrelated.
    [[nodiscard]] std::vector<double> correlation(std::size_t parts) const;

    [[nodiscard]] bool is_valid(std::size_t parts) const;
};

// BlockResult::more is plain numbers, for MPI: the BlockSum and report of each part after the
// first, and then the block's Joint, if the method has one.

void append_part(BlockResult& whole, const BlockResult& part);
void append_joint(BlockResult& whole, const Joint& joint);

/// For an index from 1.
BlockResult part_of(const BlockResult& whole, std::size_t index);
Joint joint_of(const BlockResult& whole);

} // namespace lanerng::detail
