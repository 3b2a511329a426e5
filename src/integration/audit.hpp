// Tests of an estimate at places that did not make it. They never change its value, and together
// they call the integrand at most 1% more often.
#pragma once

#include "state.hpp"

namespace lanerng::detail {

/// The integrand's values at some fixed places: a row for each of its parts. They show whether a
/// later call is given the same integrand. `samples` limits how many there are.
std::vector<double> find_witnesses(Evaluator& evaluator, const IntegrationState& state,
                                   u64 samples);

enum class Verdict { same, different, unknown };

/// Compares the integrand's first `parts` values with the state's witnesses. One that has
/// randomness of its own is unknown.
Verdict compare_witnesses(Evaluator& evaluator, const IntegrationState& state, std::size_t parts);

// These two throw std::invalid_argument if a run was resumed with another integrand.
void require_same_witnesses(Evaluator& evaluator, const IntegrationState& resumed);
/// The witnesses may all miss where two integrands differ, but then the new samples show it.
void require_same_mean(const IntegrationState& resumed, const IntegrationState& now);

/// Looks for jumps along closed curves, each of which crosses the whole range of every axis.
class JumpFinder {
public:
    /// The places that it takes for a run of so many samples.
    static u64 places_for(u64 samples);

    /// An upper bound on any jump of that value, or infinity if the run is too short to look.
    double largest(Evaluator& evaluator, const IntegrationState& state, u64 samples,
                   std::size_t part);

private:
    std::vector<std::vector<double>> jumps_; ///< For each curve so far, and each part.
};

/// What the places near the limits show of one of the integrand's values.
struct Unseen {
    double mass = 0;  ///< The part of the integral that lies beyond the largest sample's value.
    double swing = 0; ///< The largest difference within an antithetic pair.
};

/// Closes in on each limit, and on 0, by ratios, with at most so many places.
std::vector<Unseen> audit_limits(Evaluator& evaluator, const IntegrationState& state,
                                 const Domain& domain, u64 places);

} // namespace lanerng::detail
