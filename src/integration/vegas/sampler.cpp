// A run's grid, and weighted points from it.
#include "integration/state.hpp"
#include "processor/float_mode.hpp"
#include "walker.hpp"

#include <lanerng/vegas_grid.hpp>

namespace lanerng {

VegasGrid Estimate::grid() const {
    if (!detail_state || !detail_state->is_vegas()) {
        throw std::invalid_argument("only the estimate of a VEGAS run has a grid");
    }
    return VegasGrid(detail_state);
}

VegasGrid::VegasGrid(std::string_view checkpoint, const detail::Domain& domain)
    : state_(std::make_shared<const detail::IntegrationState>(
          detail::load_vegas_state(checkpoint, domain))) {}

std::size_t VegasGrid::dimensions() const { return state_->dimensions; }

const detail::Domain& VegasGrid::detail_domain() const { return *state_->domain; }

WeightedPoints VegasGrid::sample(detail::Loan&& loan, std::size_t count,
                                 FillOptions options) const {
    using namespace detail;
    const StandardFloatMode mode;
    const std::size_t size = dimensions();
    check_point_count("sample: the count", count, size);
    Piece moved = *loan;
    advance(moved, moved.origin.draws_for_doubles({count * size}).low);
    WeightedPoints made{std::vector<double>(count * size), std::vector<double>(count)};
    for_each_grid_block(
        (*loan).cursor.engine, divide_up<u64>(count, block_samples), block_samples * size,
        options.threads,
        [&] { return GridWalker(*state_->domain, state_->history().map.grid, options.isa, false); },
        [&](GridWalker& walker, AnyEngine& engine, u64 block) {
            const std::size_t start = block * block_samples;
            walker.walk(engine, smaller<std::size_t>(block_samples, count - start),
                        [&](std::size_t first, std::span<const double> weights) {
                            std::ranges::copy(weights, &made.weights[start + first]);
                            std::copy_n(walker.points().by_point(), weights.size() * size,
                                        &made.points[(start + first) * size]);
                        });
            return true;
        });
    *loan = moved;
    return made;
}

} // namespace lanerng
