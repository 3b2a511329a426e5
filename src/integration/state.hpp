#pragma once

#include "tally.hpp"

#include <lanerng/detail/integration.hpp>

namespace lanerng::detail {

/// All that a run has learnt, after a whole number of blocks. A checkpoint is this, as text.
struct IntegrationState {
    Piece piece;
    IntegrationMethod method;
    u64 dimensions;
    u64 fingerprint;               ///< Of the domain.
    std::vector<Tally> iterations; ///< The last is open. Only VEGAS has more than one.
    std::vector<double> grid;
    std::vector<double> histogram;

    [[nodiscard]] u64 samples() const;
};

IntegrationState start_state(const Piece& piece, const Domain& domain, IntegrationMethod method);

/// Throws std::invalid_argument if the text is damaged, or is not a run of the same kind as
/// `fresh`.
IntegrationState load_state(std::string_view text, const IntegrationState& fresh);

} // namespace lanerng::detail
