#pragma once

#include "joint.hpp"
#include "scrambles.hpp"
#include "vegas/history.hpp"

namespace lanerng::detail {

/// The sums of one of the integrand's values.
struct Part {
    Tally tally;                         ///< For every method but VEGAS.
    Scrambles sobol;                     ///< For Sobol points.
    std::optional<vegas::History> vegas; ///< For VEGAS. Only the first part's adapts.
};

/// All that a run has learnt, after a whole number of blocks. A checkpoint is this, as text.
struct IntegrationState {
    Piece piece;
    IntegrationMethod method;
    u64 dimensions;
    u64 fingerprint; ///< Of the domain.
    u64 seed;        ///< Of Sobol's scrambles.
    std::vector<Part> parts;
    /// With several parts: one for plain and antithetic sampling, or one for each VEGAS iteration.
    std::vector<Joint> joints;
    u64 formula = 0;                        ///< As in Domain.
    std::vector<double> witnesses{};        ///< See audit.hpp.
    std::shared_ptr<const Domain> domain{}; ///< For VEGAS's grid. A checkpoint does not hold it.

    [[nodiscard]] bool is_vegas() const { return method == IntegrationMethod::vegas; }
    [[nodiscard]] bool is_sobol() const { return method == IntegrationMethod::sobol; }
    [[nodiscard]] const vegas::History& history() const { return *parts[0].vegas; }

    [[nodiscard]] u64 samples() const {
        return is_vegas() ? history().finished_samples() + history().open.taken
                          : parts[0].tally.count;
    }
    /// The draws that so many samples take from the generator.
    [[nodiscard]] LongCount draws_for(u64 count) const {
        return piece.origin.draws_for_doubles(LongCount{count} * (is_sobol() ? 0 : dimensions));
    }

    /// Adds the next block, and returns false if a sum, times the volume, overflows. The first
    /// block sets the number of parts. The layout is for VEGAS.
    [[nodiscard]] bool add(const BlockResult& block, const vegas::Layout* layout, double volume);

    /// The state as it was before VEGAS's open iteration.
    [[nodiscard]] IntegrationState before_iteration() const;

    /// For Sobol points, `jump` is as in Scrambles::findings.
    [[nodiscard]] Findings findings(std::size_t part, double jump = HUGE_VAL) const;
    [[nodiscard]] std::vector<double> correlation() const;
};

IntegrationState start_state(const Piece& piece, const Domain& domain, IntegrationMethod method);

/// Throws std::invalid_argument if the text is damaged, or is not a run of the same kind as
/// `fresh`.
IntegrationState load_state(std::string_view text, const IntegrationState& fresh);
/// The same for a VEGAS run on any engine.
IntegrationState load_vegas_state(std::string_view text, const Domain& domain);

} // namespace lanerng::detail
