// Points of equal weight, by accepting each trial with the chance term / bound.
//
// The first try takes its trials from the grid alone, and its bound from a pilot run. A grid is a
// product over the axes, so it may almost never reach a second peak, and then the trials show
// nothing amiss. So that try is audited with trials from the run's cubes, which do know of every
// peak that the run found. If too much is missing, the events are made again from those cubes.
#include "distributions/names.hpp"
#include "integration/audit.hpp"
#include "processor/float_mode.hpp"
#include "walker.hpp"

#include <lanerng/vegas_grid.hpp>

#include <cmath>
#include <iterator>
#include <numeric>

namespace lanerng {
namespace detail {
namespace {

/// What one block of trials found.
struct Trials {
    struct Trial {
        double term;       ///< f times its weight.
        double plain_term; ///< The same with the weight that the grid for events would give it.
        std::size_t cube;
    };
    std::vector<Trial> all;
    std::vector<double> points; ///< Those that were accepted,
    std::vector<u32> places;    ///< and their places in the block.
    std::exception_ptr thrown;
};

/// Sums over trials, in units of a bound, so that each is a number of events.
struct TrialSums {
    u64 trials = 0;
    double due = 0;
    double squares = 0;
    double missing = 0;  ///< The events that the bound loses,
    double affected = 0; ///< out of so many that are due from the trials above it.

    /// `share_kept` is below 1 for a trial that is above the bound.
    void add(double events, double share_kept) {
        ++trials;
        due += events;
        squares += events * events;
        missing += share_kept < 1 ? events * (1 - share_kept) : 0;
        affected += share_kept < 1 ? events : 0;
    }

    /// Whether a sample of that size would lose no more than the sampling error of their count.
    [[nodiscard]] bool loses_little(std::size_t count) const {
        const double scale = due == 0 ? 0 : static_cast<double>(count) / due;
        return missing * scale <= std::sqrt(affected * scale) + 0.5;
    }
};

/// A source of trials.
class TrialMaker {
public:
    /// With `chances`, the trials come from the run's own grid, and otherwise from `plain`.
    TrialMaker(const IntegrationState& state, const vegas::Grid& plain, const CubeChances* chances,
               Piece& piece, const Integrand& f, unsigned threads, Loan& loan)
        : domain_(*state.domain), plain_(plain),
          grid_(chances == nullptr ? plain : state.history().map.grid), chances_(chances),
          piece_(piece), f_(f), threads_(threads), loan_(loan),
          doubles_in_block_(block_samples * (state.dimensions + 1)) {}

    /// Runs whole blocks, and calls take(trials) for each in turn until that returns false. It
    /// plans each round for trials_left() more. The piece moves past the blocks that were taken.
    template <class Left, class Take> void run(double bound, Left trials_left, Take take) {
        const u64 draws = piece_.origin.draws_for_doubles({doubles_in_block_}).low;
        const u64 threads = thread_count(threads_);
        for (bool goes_on = true; goes_on;) {
            if (piece_.cursor.left < LongCount{draws}) {
                throw_exhausted(*loan_);
            }
            const u64 blocks = std::clamp<u64>(trials_left() / block_samples + 1, threads,
                                               larger<u64>(threads, 512 / grid_.dimensions));
            const std::vector<Trials> all =
                run_blocks(smaller(blocks, piece_.cursor.left.saturated() / draws), bound);
            u64 taken = 0;
            while (goes_on && taken < all.size()) {
                if (all[taken].thrown) {
                    std::rethrow_exception(all[taken].thrown);
                }
                goes_on = take(all[taken++]);
            }
            advance(piece_, taken * draws);
            loan_.require_unused("events: f");
        }
    }

    /// Shows see(trial) at least so many trials, and accepts none.
    template <class See> void look(u64 trials, See see) {
        u64 blocks = divide_up<u64>(trials, block_samples);
        run(
            HUGE_VAL, [&] { return blocks * block_samples - 1; },
            [&](const Trials& found) {
                std::ranges::for_each(found.all, std::ref(see));
                return --blocks != 0;
            });
    }

private:
    [[nodiscard]] std::vector<Trials> run_blocks(u64 blocks, double bound) const {
        std::vector<Trials> all(blocks);
        const bool by_coordinate = f_.by_batch || f_.several_by_batch;
        for_each_grid_block(
            piece_.cursor.engine, blocks, doubles_in_block_, threads_,
            [&] { return GridWalker(domain_, grid_, Isa::automatic, by_coordinate, chances_); },
            [&](GridWalker& walker, AnyEngine& engine, u64 i) {
                try {
                    try_block(walker, engine, bound, all[i]);
                } catch (...) {
                    all[i].thrown = std::current_exception();
                }
                return !all[i].thrown;
            });
        return all;
    }

    void try_block(GridWalker& walker, AnyEngine& engine, double bound, Trials& found) const {
        Tile tile;
        walker.points().source(engine).fill(tile.bytes, block_samples);
        BatchValues values;
        found.all.reserve(block_samples);
        walker.walk(engine, block_samples, [&](std::size_t first, std::span<const double> weights) {
            evaluate(f_, walker.points(), weights.size(), values);
            const std::span<const double> y = values[0];
            for (std::size_t i = 0; i < y.size(); ++i) {
                const double term = y[i] == 0 ? 0 : y[i] * weights[i];
                if (!(y[i] >= 0 && is_finite(term))) {
                    std::vector<double> point;
                    walker.append_point(i, point);
                    throw IntegrandError("events: f must be finite and not negative, got " +
                                             (std::isnan(y[i]) ? "NaN" : to_text(y[i])) + " at " +
                                             text_of_point(point),
                                         point);
                }
                found.all.push_back({term, plain_term(walker, i, term), walker.cube_of(i)});
                if (tile.as<double>()[first + i] * bound < term) {
                    walker.append_point(i, found.points);
                    found.places.push_back(static_cast<u32>(first + i));
                }
            }
        });
    }

    double plain_term(GridWalker& walker, std::size_t i, double term) const {
        return chances_ == nullptr || term == 0 ? term
                                                : term * chances_->gain(walker.cube_of(i)) *
                                                      (plain_.weight_at(walker.place_of(i)) /
                                                       grid_.weight_at(walker.place_of(i)));
    }

    const Domain& domain_;
    const vegas::Grid& plain_;
    const vegas::Grid& grid_;
    const CubeChances* chances_;
    Piece& piece_;
    const Integrand& f_;
    unsigned threads_;
    Loan& loan_;
    u64 doubles_in_block_;
};

/// One try at all the events.
struct EventTry {
    Events events;
    TrialSums sums;

    /// see(trial) is shown every trial.
    template <class See>
    EventTry(TrialMaker& maker, double bound, std::size_t count, std::size_t size, See see)
        : events{.points = {}, .bound = bound} {
        events.points.reserve(count * size);
        u64 left = count;
        u64 last_accepted = 0;
        // Each event takes at least one trial, and a round at most doubles the trials so far.
        const auto trials_left = [&] {
            const double each =
                static_cast<double>(sums.trials + 1) / static_cast<double>(count - left + 1);
            return smaller(static_cast<u64>(smaller(each * static_cast<double>(left), 0x1p40)),
                           larger(left, sums.trials));
        };
        maker.run(bound, trials_left, [&](const Trials& found) {
            const std::size_t some = smaller<u64>(left, found.places.size());
            std::copy_n(found.points.begin(), some * size, std::back_inserter(events.points));
            last_accepted = some == 0 ? last_accepted : sums.trials + found.places[some - 1] + 1;
            for (const Trials::Trial& trial : found.all) {
                sums.add(trial.term / bound, trial.term > bound ? bound / trial.term : 1);
                see(trial);
            }
            if (sums.trials - last_accepted > u64{1} << 26) {
                throw std::domain_error("events: none of 2^26 trials in a row was accepted, so "
                                        "the bound is far too high");
            }
            left -= some;
            return left != 0;
        });
        events.efficiency = static_cast<double>(count) / static_cast<double>(last_accepted);
        events.excess = sums.missing / sums.due;
    }
};

/// Makes events with no bound from the user.
class EventSearch {
public:
    EventSearch(const IntegrationState& state, const vegas::Grid& plain, const Integrand& f,
                std::size_t count, unsigned threads, Loan& loan)
        : state_(state), count_(count), map_(state.history().map), chances_{map_.strata, {}},
          highest_(map_.shares.size()), side_(side_piece(*loan)),
          by_cubes_(state, plain, &chances_, side_, f, threads, loan),
          pilot_trials_(std::clamp<u64>(larger<u64>(count, state.samples() / 4), 1 << 14, 1 << 22)),
          most_trials_(larger(0x1p26, 4096 * static_cast<double>(count))) {
        // The run's integral says how much there is to find, unless f is another function.
        const auto evaluator = cpu_evaluator(f, *state.domain, options_);
        knows_integral_ = compare_witnesses(*evaluator, state, 1) == Verdict::same;
    }

    Events run(TrialMaker& by_grid) {
        double bound = 0;
        double sum = 0;
        const u64 trials = std::clamp<u64>(count_ / block_samples, 16, 1024) * block_samples;
        by_grid.look(trials, [&](const Trials::Trial& trial) {
            bound = larger(bound, trial.term);
            sum += trial.term / static_cast<double>(trials);
        });
        const TrialSums audit = look_by_cubes(bound);
        if (bound != 0 && audit.loses_little(count_) &&
            trials_for(bound, sum) <= most_trials_ / 8) {
            EventTry first(by_grid, bound, count_, state_.dimensions, [](const Trials::Trial&) {});
            if (is_whole(first)) {
                first.events.excess =
                    larger(first.events.excess, audit.due == 0 ? 0 : audit.missing / audit.due);
                return std::move(first.events);
            }
        }
        if (pilot_sum_ == 0) {
            throw std::domain_error("events: f was 0 at every point of the pilot run");
        }
        return run_by_cubes();
    }

private:
    /// Draws for the trials from the cubes. They are seeded by the pilot run's first, so that the
    /// audit moves the user's generator no further.
    static Piece side_piece(Piece start) {
        return Piece::root(AnyEngine::from(DefaultEngine::from_seed(take_seed(start))));
    }

    [[nodiscard]] double trials_for(double bound, double mean) const {
        return static_cast<double>(count_) * (bound / mean);
    }

    void note(const Trials::Trial& trial) {
        highest_[trial.cube] = larger(highest_[trial.cube], trial.term * chances_.gain(trial.cube));
        highest_plain_ = larger(highest_plain_, trial.plain_term);
    }

    /// A cube's chance follows the highest term that it has given. Some of it follows the run's own
    /// shares, and some is even, so that no cube is abandoned.
    void set_chances() {
        const double highest = std::accumulate(highest_.begin(), highest_.end(), 0.0);
        const double shares = std::accumulate(map_.shares.begin(), map_.shares.end(), 0.0);
        const auto cubes = static_cast<double>(highest_.size());
        chances_.totals.assign(1, 0);
        for (std::size_t i = 0; i < highest_.size(); ++i) {
            chances_.totals.push_back(chances_.totals.back() +
                                      (highest == 0 ? 0 : 3 * highest_[i] / highest) +
                                      map_.shares[i] / shares + 0.5 / cubes);
        }
        const double total = chances_.totals.back();
        for (double& each : chances_.totals) {
            each /= total;
        }
    }

    /// A pilot run on the cubes. It returns what that bound on the grid alone would lose.
    TrialSums look_by_cubes(double bound) {
        set_chances();
        TrialSums sums;
        by_cubes_.look(pilot_trials_, [&](const Trials::Trial& trial) {
            note(trial);
            pilot_sum_ += trial.term;
            sums.add(bound == 0 ? 0 : trial.term / bound,
                     trial.plain_term > bound ? bound / trial.plain_term : 1);
        });
        spent_ += static_cast<double>(sums.trials);
        looked_ += static_cast<double>(sums.trials);
        return sums;
    }

    /// Whether little is missing, both above the bound and from the run's integral.
    [[nodiscard]] bool is_whole(const EventTry& made) const {
        const Findings run = state_.findings(0);
        const double unit =
            made.events.bound / static_cast<double>(made.sums.trials) / state_.domain->volume;
        const double error = root_sum_square(run.error.size, unit * std::sqrt(made.sums.squares));
        return made.sums.loses_little(count_) &&
               (!knows_integral_ || run.value - unit * made.sums.due <= 4 * error);
    }

    Events run_by_cubes() {
        pilot_trials_ = larger<u64>(pilot_trials_, 4 * highest_.size());
        for (double margin = 1;; margin *= 1.25, pilot_trials_ += pilot_trials_ / 2) {
            look_by_cubes(0);
            set_chances();
            double bound = 0;
            for (std::size_t i = 0; i < highest_.size(); ++i) {
                bound = larger(bound, margin * highest_[i] / chances_.gain(i));
            }
            if (!(spent_ + trials_for(bound, pilot_sum_ / looked_) <= most_trials_)) {
                throw std::domain_error(
                    "events: the grid fits f too poorly to give its law within " +
                    to_text(most_trials_) +
                    " trials. Integrate f with more samples, change variables to flatten it, or "
                    "use weighted points");
            }
            EventTry made(by_cubes_, bound, count_, state_.dimensions,
                          [&](const Trials::Trial& trial) { note(trial); });
            spent_ += static_cast<double>(made.sums.trials);
            if (is_whole(made)) {
                made.events.bound = highest_plain_;
                return std::move(made.events);
            }
        }
    }

    const IntegrationState& state_;
    std::size_t count_;
    const vegas::Map& map_;
    CubeChances chances_;
    std::vector<double> highest_; ///< For each cube, the highest term, as if all had equal chances.
    double highest_plain_ = 0;
    Piece side_;
    TrialMaker by_cubes_;
    IntegrationOptions options_;
    bool knows_integral_ = false;
    u64 pilot_trials_;
    double most_trials_;
    double spent_ = 0;
    double looked_ = 0;    ///< The pilot trials on the cubes,
    double pilot_sum_ = 0; ///< and the sum of their terms.
};

} // namespace
} // namespace detail

Events VegasGrid::events(detail::Loan&& loan, const detail::Integrand& f, std::size_t count,
                         EventOptions options) const {
    using namespace detail;
    const StandardFloatMode mode;
    check_point_count("events: the count", count, dimensions());
    if (!(options.bound >= 0 && is_finite(options.bound))) {
        throw_fault("events", fault("the bound", "finite and not negative", options.bound));
    }
    if (count == 0) {
        return {.points = {}, .bound = options.bound};
    }
    Piece moved = *loan;
    const vegas::Grid plain = state_->history().map.grid.for_events();
    TrialMaker by_grid(*state_, plain, nullptr, moved, f, options.threads, loan);
    Events made =
        options.bound == 0
            ? EventSearch(*state_, plain, f, count, options.threads, loan).run(by_grid)
            : EventTry(by_grid, options.bound, count, dimensions(), [](const Trials::Trial&) {
              }).events;
    if (loan.was_used(moved)) {
        loan.refuse_use("events: f");
    }
    *loan = moved;
    return made;
}

} // namespace lanerng
