// Merges blocks in order, and decides when to stop. Where a run stops depends on the blocks alone,
// never on how they were grouped into rounds, so no back end or clock can change a result.
#include "audit.hpp"
#include "distributions/names.hpp"
#include "failures.hpp"
#include "processor/float_mode.hpp"
#include "sobol/directions.hpp"
#include "state.hpp"

#include <algorithm>
#include <bit>
#include <chrono>
#include <cmath>
#include <iterator>
#include <utility>

namespace lanerng::detail {
namespace {

class Run {
public:
    Run(Loan& loan, Evaluator& evaluator, const Domain& domain, const IntegrationOptions& options)
        : evaluator_(evaluator), domain_(domain), options_(options),
          sides_(options.method == IntegrationMethod::antithetic ? 2 : 1),
          has_tolerance_(options.absolute_tolerance > 0 || options.relative_tolerance > 0),
          limit_(options.samples.value_or(has_tolerance_ ? 10'000'000'000 : 1'000'000) / sides_),
          state_(start_state(*loan, domain, options.method)) {
        check_options();
        if (!options.resume.empty()) {
            state_ = load_state(options.resume, state_);
            if (const EngineKind own = state_.piece.origin.kind; !loan.can_hold(own)) {
                throw std::invalid_argument(std::string("checkpoint: its engine is ") +
                                            name_of(own) +
                                            ", so give it a generator on that engine");
            }
        } else if (state_.is_sobol()) {
            state_.seed = take_seed(state_.piece);
        }
        if (state_.is_sobol()) {
            limit_ = std::bit_floor(std::min(limit_, u64{scrambles} << sobol_bits));
            sobol_ = sobol::make_table(sobol::directions(state_.dimensions), state_.seed, scrambles,
                                       std::countr_zero(limit_ / scrambles));
        }
        if (!state_.is_sobol() && draws_of(state_.piece.origin.kind).is_coarse) {
            for (const OwnedRequest& variate : domain.variates.list) {
                shape_of(variate.request, one_uniform_each(draws_of(state_.piece.origin.kind)));
            }
        }
        if (limit_ < done()) {
            throw_bad_word("integrate: samples",
                           ("at least the checkpoint's " + std::to_string(done() * sides_)).c_str(),
                           limit_ * sides_);
        }
        if (!has_tolerance_ && state_.piece.cursor.left < state_.draws_for(limit_ - done())) {
            throw_exhausted(state_.piece);
        }
        if (state_.is_vegas() && state_.history().open.samples != next_iteration()) {
            // The open iteration was planned for another number of samples, so it starts again.
            state_ = state_.before_iteration();
        }
    }

    Estimate finish(Loan& loan) {
        const IntegrationState resumed = state_;
        require_same_witnesses(evaluator_, state_);
        u64 blocks = evaluator_.width();
        while (!is_over() && blocks != 0) {
            const auto start = std::chrono::steady_clock::now();
            run_round(blocks);
            const bool was_quick =
                std::chrono::steady_clock::now() - start < std::chrono::milliseconds(50);
            // Ranks must agree on this, since each snapshot needs the witnesses.
            if (evaluator_.agree(options_.progress ? 0 : 1) == 0) {
                keep_witnesses();
                static_cast<void>(findings(0));
            }
            const bool go_on = !options_.progress || is_over() || options_.progress(snapshot());
            blocks = evaluator_.agree(!go_on      ? 0
                                      : was_quick ? std::min(2 * blocks, most_blocks())
                                                  : blocks);
            require_unused(loan);
        }
        const bool cancelled = blocks == 0;
        require_same_mean(resumed, state_);
        keep_witnesses();
        if (const Domain* trials = domain_.of_trials();
            !cancelled && domain_.volume != 0 && trials != nullptr) {
            const u64 taken = state_.witnesses.size() / state_.parts.size() +
                              (state_.is_sobol() ? JumpFinder::places_for(done()) : 0);
            // A place by inversion costs several times as much as a sample from seeds.
            const u64 allowed =
                std::min<u64>(done() * sides_ / 100,
                              domain_.has_seeds ? (1 << 16) / trials->dimensions() : most_samples);
            unseen_ = audit_limits(evaluator_, state_, *trials, allowed - std::min(taken, allowed));
        }
        Estimate result = snapshot();
        result.cancelled = cancelled;
        require_unused(loan);
        if (!result.warning.empty() && !cancelled && !options_.allow_doubtful) {
            throw DoubtfulEstimate(std::move(result));
        }
        *loan = state_.piece;
        return result;
    }

private:
    void require_unused(Loan& loan) const {
        if (evaluator_.agree(loan.was_used(state_.piece) ? 0 : 1) == 0) {
            loan.refuse_use("integrate: an integrand, or a progress callback,");
        }
    }

    void keep_witnesses() {
        if (state_.witnesses.empty() && !domain_.has_seeds) {
            state_.witnesses = find_witnesses(evaluator_, state_, limit_ * sides_);
        }
    }

    [[nodiscard]] Findings findings(std::size_t part) const {
        const u64 settled = state_.is_sobol() ? state_.parts[part].sobol.settled.count : 0;
        Findings found = state_.findings(part, jumps_.largest(evaluator_, state_, settled, part));
        if (unseen_.empty()) {
            return found;
        }
        found.unseen_mass = unseen_[part].mass;
        // Samples that all agree have no spread to give an error. They can still have missed a few
        // samples' worth of a step, which an antithetic pair hides if it lies near the middle.
        const double sample = 1 / static_cast<double>(done());
        const double swing = unseen_[part].swing;
        if (found.is_constant &&
            found.unseen_mass <= 10 * sample * (std::abs(found.value) + swing)) {
            found.error.size = std::max({found.error.size, found.unseen_mass, swing * sample});
        }
        return found;
    }

    [[nodiscard]] u64 done() const { return state_.samples(); }
    [[nodiscard]] bool is_spent() const {
        return state_.is_vegas() ? next_iteration() == 0 : done() == limit_;
    }
    [[nodiscard]] bool is_over() const { return is_spent() || may_stop(); }

    void check_options() const {
        for (const double tolerance : {options_.absolute_tolerance, options_.relative_tolerance}) {
            if (!(tolerance >= 0 && is_finite(tolerance))) {
                throw_fault("integrate",
                            fault("a tolerance", "finite and not negative", tolerance));
            }
        }
        if (static_cast<u32>(options_.method) > static_cast<u32>(IntegrationMethod::sobol)) {
            throw_bad_word("integrate: the method", "one of IntegrationMethod's",
                           static_cast<u32>(options_.method));
        }
        const u64 fewest = state_.is_vegas()   ? 4 * vegas::usual_length(state_.dimensions, 0)
                           : state_.is_sobol() ? 2 * scrambles
                                               : 2;
        if (limit_ < fewest || limit_ > most_samples) {
            const std::string allowed = "at least " + std::to_string(fewest * sides_) +
                                        " for this method to estimate its error, and at most 2^61";
            throw_bad_word("integrate: samples", allowed.c_str(),
                           options_.samples.value_or(limit_));
        }
    }

    /// So that a round's results take a few megabytes, and a tolerance wastes little of it.
    [[nodiscard]] u64 most_blocks() const {
        const u64 parts = state_.parts.size();
        const u64 report = state_.is_vegas()   ? (state_.dimensions / 4 + 2 * parts) * block_samples
                           : state_.is_sobol() ? parts * scrambles
                                               : 0;
        const u64 by_memory = (u64{1} << 20) / (parts * (16 + parts / 2) + report);
        return std::max(
            2 * evaluator_.width(),
            std::min(by_memory, has_tolerance_ ? done() / block_samples / 8 : by_memory));
    }

    /// The length that this budget gives to VEGAS's open iteration, or else to its next.
    [[nodiscard]] u64 next_iteration() const {
        const u64 before = state_.history().finished_samples();
        return vegas::next_length(state_.dimensions, before, limit_ - before);
    }

    /// The samples that a round may take, once VEGAS has an iteration laid out.
    u64 prepare_round() {
        if (state_.is_sobol() && has_tolerance_) { // The run may end at the next power of two.
            return std::min(limit_, std::bit_ceil(done() + block_samples)) - done();
        }
        if (!state_.is_vegas()) {
            return limit_ - done();
        }
        vegas::History& history = *state_.parts[0].vegas;
        if (history.open.samples == 0) {
            history.start_iteration(next_iteration());
            layout_.reset();
        }
        if (!layout_) {
            layout_ = history.layout();
            if (history.finished_samples() + history.open.samples == limit_) {
                before_last_ = std::make_shared<const IntegrationState>(state_.before_iteration());
            }
        }
        return history.open.samples - history.open.taken;
    }

    void run_round(u64 blocks) {
        u64 samples = std::min(blocks * block_samples, prepare_round());
        if (state_.piece.cursor.left < state_.draws_for(samples)) {
            const u64 room = state_.piece.cursor.left.low / state_.draws_for(1).low;
            samples = room - room % block_samples;
        }
        if (samples == 0) {
            throw_exhausted(state_.piece);
        }
        const std::vector<BlockResult> results = evaluator_.run(
            {state_.piece.cursor.engine, samples, layout_ ? &*layout_ : nullptr,
             layout_ ? state_.history().open.taken : done(), sobol_ ? &*sobol_ : nullptr});
        u64 behind = 0; // Samples merged, but not yet skipped in the generator.
        for (const BlockResult& result : results) {
            if (result.thrown || result.sum.bad != BlockSum::none) {
                skip(behind);
                throw_failure(result, state_, domain_, layout_ ? &*layout_ : nullptr,
                              sobol_ ? &*sobol_ : nullptr);
            }
            if (result.sum.count < block_samples && !state_.is_vegas()) {
                skip(std::exchange(behind, 0));
                before_last_ = std::make_shared<const IntegrationState>(state_);
            }
            merge(result);
            behind += result.sum.count;
            if (may_stop()) {
                break;
            }
        }
        skip(behind);
    }

    void skip(u64 samples) { advance(state_.piece, state_.draws_for(samples).low); }

    void merge(const BlockResult& result) {
        if (!state_.add(result, layout_ ? &*layout_ : nullptr, domain_.volume)) {
            throw std::overflow_error(
                "integrate: the sums overflow a double; scale the integrand down");
        }
    }

    /// Whether the error is within that share of a tolerance. A value of 0 has no relative one.
    [[nodiscard]] bool is_within(const Findings& found, double share = 1) const {
        const double allowed =
            std::max(options_.absolute_tolerance,
                     options_.relative_tolerance * std::abs(found.value * domain_.volume));
        return (allowed > 0 || (has_tolerance_ && domain_.volume == 0)) &&
               found.error.size * domain_.volume <= share * allowed;
    }

    [[nodiscard]] std::string warning(const Findings& found) const {
        return domain_.volume == 0 ? "" : warning_for(found);
    }

    /// Whether a run with a tolerance has gone far enough.
    [[nodiscard]] bool may_stop() const {
        if (!has_tolerance_ ||
            done() <
                (state_.is_vegas() ? state_.history().samples_to_search() : 4 * block_samples) ||
            (state_.is_vegas() && state_.history().open.samples != 0) ||
            (state_.is_sobol() && !std::has_single_bit(done()))) {
            return false;
        }
        for (std::size_t j = 0; j < state_.parts.size(); ++j) {
            if (!may_stop(findings(j))) {
                return false;
            }
        }
        return true;
    }

    [[nodiscard]] bool may_stop(const Findings& found) const {
        const bool is_long = done() >= u64{1} << 20;
        const bool is_very_long = done() >= u64{1} << 26 && !options_.samples;
        if (!is_within(found) && !is_very_long) {
            return false;
        }
        if (warning(found).empty()) {
            // A short run warns less readily than it should be believed.
            const bool is_sure = !found.is_constant && found.error.size * domain_.volume > 0 &&
                                 found.error.concentration * enough_points <= 1;
            return is_within(found) ? is_sure || is_long : found.is_constant;
        }
        // Some warnings never pass, so the run gives up in the end.
        return is_very_long || (is_long && is_within(found, found.is_constant ? 1 : 0.25));
    }

    /// What was added to an error is not known to be shared with any other value.
    void widen_correlation(Estimate& now) const {
        const std::size_t parts = state_.parts.size();
        std::vector<double> least;
        for (std::size_t j = 0; j < parts; ++j) {
            const Findings found = findings(j);
            now.detail_measured.push_back(found.measured_error * domain_.volume);
            least.push_back(found.least_error * domain_.volume);
        }
        std::ranges::copy(now.correlation, std::back_inserter(now.detail_measured));
        std::ranges::copy(least, std::back_inserter(now.detail_measured));
        const auto share = [&](std::size_t j) {
            return least[j] > now.detail_measured[j] ? now.detail_measured[j] / least[j] : 1;
        };
        for (std::size_t i = 0; i < parts; ++i) {
            for (std::size_t j = 0; j < parts; ++j) {
                now.correlation[i * parts + j] *= i == j ? 1 : share(i) * share(j);
            }
        }
    }

    [[nodiscard]] Estimate snapshot() const {
        const std::size_t parts = state_.parts.size();
        Estimate now{.samples = done() * sides_, .tolerance_met = is_over()};
        for (std::size_t j = 0; j < parts; ++j) {
            const Findings found = findings(j);
            now.values.push_back(found.value * domain_.volume);
            now.standard_errors.push_back(found.error.size * domain_.volume);
            const std::string doubt = warning(found);
            now.tolerance_met = now.tolerance_met && is_within(found) && doubt.empty();
            if (j == 0) {
                now.chi_square_per_dof = found.chi_square / std::max(found.degrees_of_freedom, 1.0);
            }
            if (!doubt.empty() && now.warning.empty()) {
                now.warning = parts == 1 ? doubt : "Value " + std::to_string(j) + ": " + doubt;
            }
        }
        now.value = now.values[0];
        now.standard_error = now.standard_errors[0];
        now.correlation = state_.correlation();
        if (state_.is_sobol()) {
            widen_correlation(now);
        }
        now.covariance = now.correlation;
        for (std::size_t i = 0; i < parts; ++i) {
            for (std::size_t j = 0; j < parts; ++j) {
                now.covariance[i * parts + j] *= now.standard_errors[i] * now.standard_errors[j];
            }
        }
        now.degrees_of_freedom = static_cast<double>(state_.is_sobol() ? scrambles : done()) - 1;
        IntegrationState saved = before_last_ && is_spent() ? *before_last_ : state_;
        saved.witnesses = saved.samples() == 0 ? std::vector<double>{} : state_.witnesses;
        now.detail_state = std::make_shared<const IntegrationState>(std::move(saved));
        return now;
    }

    Evaluator& evaluator_;
    const Domain& domain_;
    const IntegrationOptions& options_;
    u64 sides_;
    bool has_tolerance_;
    u64 limit_;
    IntegrationState state_;
    std::optional<vegas::Layout> layout_; ///< Of VEGAS's open iteration.
    std::optional<SobolTable> sobol_;
    /// The state before a last block or iteration that was cut to fit the budget. A longer run has
    /// to do that one again.
    std::shared_ptr<const IntegrationState> before_last_;
    mutable JumpFinder jumps_;
    std::vector<Unseen> unseen_; ///< For each value, once the run has been audited.
};

} // namespace

Estimate integrate(Loan&& loan, Evaluator& evaluator, const Domain& domain,
                   const IntegrationOptions& options) {
    const StandardFloatMode mode;
    return Run(loan, evaluator, domain, options).finish(loan);
}

} // namespace lanerng::detail

lanerng::DoubtfulEstimate::DoubtfulEstimate(Estimate doubtful)
    : std::runtime_error(
          "integrate: the estimate " + detail::to_text(doubtful.value) + " +- " +
          detail::to_text(doubtful.standard_error) + " cannot be trusted. " + doubtful.warning +
          " This error has the estimate, to resume from; allow_doubtful returns it."),
      estimate_(std::make_shared<const Estimate>(std::move(doubtful))) {}
