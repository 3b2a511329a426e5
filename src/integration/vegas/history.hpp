// The iterations of a VEGAS run: their lengths, their sums, and the estimate that they make.
#pragma once

#include "block.hpp"
#include "integration/warnings.hpp"

namespace lanerng::detail::vegas {

/// What one iteration found.
struct Iteration {
    u64 samples = 0;
    u64 box_samples = 0; ///< Those that covered the whole box. A version 1 checkpoint's have none.
    double value = 0;
    Scatter error;
    Masses masses;
};

struct OpenTotals {
    u64 samples = 0; ///< All that the iteration will have, or 0 between iterations.
    u64 taken = 0;
    Tally stratum;     ///< The one that the last block ended inside, if any.
    double first = 0;  ///< The first cube's mean. The others are measured from it.
    double offset = 0; ///< The finished strata's part of the integral, so measured.
    Scatter error;
    Masses masses;
};

/// The iteration under way.
struct OpenIteration : OpenTotals {
    std::vector<double> deviations; ///< The standard deviation in each finished cube.
    Histogram histogram;
};

/// The length of the iteration that follows `done` samples, unless the budget ends near it. It does
/// not depend on the budget, so that all but the last iteration of a run start any longer run too.
u64 usual_length(std::size_t dimensions, u64 done);

/// The same with `left` samples in the budget, all of which the last iteration takes. It is 0 if
/// there are too few.
u64 next_length(std::size_t dimensions, u64 done, u64 left);

/// All that a run has learnt.
struct History {
    std::vector<Iteration> iterations;
    Map map; ///< As the last finished iteration left it.
    OpenIteration open;

    explicit History(std::size_t dimensions) : map(Map::even(dimensions)) {}

    /// For one of an integrand's later values. It only keeps sums, on the layouts of the first.
    static History follower() { return {}; }
    [[nodiscard]] bool adapts() const { return !map.shares.empty(); }

    [[nodiscard]] u64 finished_samples() const;

    /// The fewest samples after which a run may stop on a tolerance.
    [[nodiscard]] u64 samples_to_search() const;

    [[nodiscard]] Layout layout() const { return {map, open.samples, iterations.empty()}; }

    [[nodiscard]] Histogram empty_histogram() const;

    void start_iteration(u64 samples);

    /// Adds the next block. After the last of the iteration, it adapts the map.
    void add(const Layout& layout, const BlockResult& block);

    [[nodiscard]] Findings findings() const;
    /// Each finished iteration's, in the estimate.
    [[nodiscard]] std::vector<double> weights() const;

    /// Whether a run could go on from here. A checkpoint may hold anything.
    [[nodiscard]] bool is_valid(std::size_t dimensions) const;
    [[nodiscard]] bool can_follow(const History& first) const;

private:
    History() = default;

    /// The samples of a version 1 checkpoint, and whether too few have come since to leave them
    /// out.
    [[nodiscard]] std::pair<u64, bool> version_1_samples() const;
    void finish_stratum(const Layout& layout, std::size_t index);
    void finish_iteration(const Layout& layout);
};

} // namespace lanerng::detail::vegas
