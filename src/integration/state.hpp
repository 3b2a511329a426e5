#pragma once

#include "vegas/history.hpp"

#include <lanerng/integration/detail/evaluator.hpp>

namespace lanerng::detail {

/// All that a run has learnt, after a whole number of blocks. A checkpoint is this, as text.
struct IntegrationState {
    Piece piece;
    IntegrationMethod method;
    u64 dimensions;
    u64 fingerprint;                     ///< Of the domain.
    Tally tally;                         ///< For the plain and antithetic methods.
    std::optional<vegas::History> vegas; ///< For VEGAS.

    [[nodiscard]] u64 samples() const {
        return vegas ? vegas->finished_samples() + vegas->open.taken : tally.count;
    }
};

IntegrationState start_state(const Piece& piece, const Domain& domain, IntegrationMethod method);

/// Throws std::invalid_argument if the text is damaged, or is not a run of the same kind as
/// `fresh`.
IntegrationState load_state(std::string_view text, const IntegrationState& fresh);

} // namespace lanerng::detail
