// One block of a VEGAS iteration: where its points lie, and what their values show.
#pragma once

#include "integration/tally.hpp"
#include "layout.hpp"

#include <lanerng/integration/detail/evaluator.hpp>

#include <array>

namespace lanerng::detail::vegas {

/// A block's report is plain numbers, for MPI: these sums; a term for each sample, as Histogram has
/// them; and a StratumReport for each stratum that the block has samples of.
struct Masses {
    double mass = 0;      ///< The integral of |f|.
    double edge_mass = 0; ///< The part of it from points at the edge of what can be reached.
    double box_mass = 0;  ///< The integral of |f|, as the points that cover the whole box find it.
};
inline constexpr std::size_t mass_cells = sizeof(Masses) / sizeof(double);

struct StratumReport {
    double mean;
    Scatter scatter;
};
inline constexpr std::size_t stratum_cells = sizeof(StratumReport) / sizeof(double);

/// For each axis, how near to 0 or 1 a point may come.
std::vector<double> nearest_approaches(const Domain& domain);

/// Places and weighs the samples of one block at a time. Each thread has its own.
class Block {
public:
    explicit Block(const Domain& domain);

    /// Starts on `count` samples, from sample `first` of the iteration.
    void start(const Layout& layout, u64 first, u32 count);

    /// Turns the draws of the block's points `from` to `from + count`, which lie point after point,
    /// into points of the unit cube, in place.
    void place(double* u, std::size_t from, std::size_t count);

    /// Multiplies the integrand's values by their weights, and keeps what it needs of them.
    void weigh(const double* values, double* y);

    /// From the weighted values, which must be finite.
    void report(const double* y, BlockResult& result) const;

    /// Each weighted value's part in the iteration's error: its distance from the mean of its
    /// stratum's samples in this block, times its weight. The correlations are found from these.
    void find_deviations(const double* y, double* deviations) const;

private:
    template <class T> using Row = std::array<T, block_samples>;

    void place_in_cubes(double* x, std::size_t first, std::size_t last);
    void place_in_box(double* u, std::size_t first, std::size_t last);

    std::size_t dimensions_;
    std::vector<double> nearest_;

    const Layout* layout_ = nullptr;
    u32 count_ = 0;
    u32 in_cubes_ = 0;             ///< The samples before those that cover the whole box.
    std::vector<u32> ends_;        ///< Of the block's strata.
    std::vector<double> weights_;  ///< For each of them, its volume over all its samples.
    std::vector<double> corners_;  ///< For each of them, the cube's first position on each axis.
    Row<std::uint16_t> stratum_{}; ///< Each sample's, among the block's.
    Row<double> factors_{};        ///< What weigh() multiplies each value by.
    Row<bool> is_at_edge_{};
    std::vector<Bin> bins_; ///< Point after point.
    double box_mass_ = 0;
};

} // namespace lanerng::detail::vegas
