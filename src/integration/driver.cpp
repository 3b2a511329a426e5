// Merges blocks in order, and decides when to stop. Where a run stops depends on the blocks alone,
// never on how they were grouped into rounds, so no back end or clock can change a result.
#include "../core/float_mode.hpp"
#include "../core/pieces.hpp"
#include "points.hpp"
#include "state.hpp"
#include "vegas.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <utility>

namespace lanerng::detail {
namespace {

[[noreturn]] void throw_bad_point(double value, u64 index, const std::vector<double>& point) {
    std::string text;
    for (std::size_t j = 0; j < std::min<std::size_t>(point.size(), 20); ++j) {
        text.append(j == 0 ? "" : ", ").append(to_text(point[j]));
    }
    throw IntegrandError(
        "integrate: the integrand is " + (std::isnan(value) ? "NaN" : to_text(value)) +
            (is_finite(value) ? ", which overflows with its weight," : "") + " at point " +
            std::to_string(index) + ", (" + text + (point.size() > 20 ? ", ...)" : ")"),
        point);
}

class Run {
public:
    Run(const Piece& piece, const Domain& domain, const IntegrationOptions& options)
        : domain_(domain), options_(options),
          sides_(options.method == IntegrationMethod::antithetic ? 2 : 1),
          has_tolerance_(options.absolute_tolerance > 0 || options.relative_tolerance > 0),
          limit_(options.samples.value_or(has_tolerance_ ? 10'000'000'000 : 1'000'000) / sides_),
          state_(start_state(piece, domain, options.method)) {
        check_options();
        if (!options.resume.empty()) {
            state_ = load_state(options.resume, state_);
        }
        if (limit_ < done()) {
            throw_bad_word("integrate: samples",
                           ("at least the checkpoint's " + std::to_string(done() * sides_)).c_str(),
                           limit_ * sides_);
        }
        if (!has_tolerance_ && state_.piece.cursor.left < draws_for(limit_ - done())) {
            throw_exhausted(state_.piece);
        }
    }

    Estimate finish(Evaluator& evaluator, Piece& piece) {
        u64 blocks = evaluator.width();
        bool cancelled = false;
        while (done() < limit_ && !may_stop() && !cancelled) {
            const auto start = std::chrono::steady_clock::now();
            run_round(evaluator, blocks);
            const bool was_quick =
                std::chrono::steady_clock::now() - start < std::chrono::milliseconds(50);
            const bool go_on = !options_.progress || done() == limit_ || may_stop() ||
                               options_.progress(snapshot());
            const u64 agreed =
                evaluator.agree(!go_on      ? 0
                                : was_quick ? std::min(2 * blocks, most_blocks(evaluator))
                                            : blocks);
            cancelled = agreed == 0;
            blocks = agreed;
        }
        Estimate result = snapshot();
        result.cancelled = cancelled;
        piece = state_.piece;
        return result;
    }

private:
    [[nodiscard]] u64 done() const { return state_.samples(); }
    [[nodiscard]] bool is_vegas() const { return options_.method == IntegrationMethod::vegas; }
    [[nodiscard]] Count draws_for(u64 samples) const { return Count{samples} * state_.dimensions; }

    void check_options() const {
        for (const double tolerance : {options_.absolute_tolerance, options_.relative_tolerance}) {
            if (!(tolerance >= 0 && is_finite(tolerance))) {
                throw_fault("integrate",
                            fault("a tolerance", "finite and not negative", tolerance));
            }
        }
        if (static_cast<u32>(options_.method) > static_cast<u32>(IntegrationMethod::vegas)) {
            throw_bad_word("integrate: the method", "one of IntegrationMethod's",
                           static_cast<u32>(options_.method));
        }
        const u64 fewest = is_vegas() ? 4 * vegas::iteration_samples(state_.dimensions, 0) : 2;
        if (limit_ < fewest || limit_ > u64{1} << 61) {
            const std::string allowed = "at least " + std::to_string(fewest * sides_) +
                                        " for this method to estimate its error, and at most 2^61";
            throw_bad_word("integrate: samples", allowed.c_str(),
                           options_.samples.value_or(limit_));
        }
    }

    /// So that a round's results take a few megabytes, and a tolerance wastes little of it.
    [[nodiscard]] u64 most_blocks(const Evaluator& evaluator) const {
        const u64 by_memory = (u64{1} << 20) / (16 + state_.histogram.size());
        return std::max(
            2 * evaluator.width(),
            std::min(by_memory, has_tolerance_ ? done() / block_samples / 8 : by_memory));
    }

    [[nodiscard]] u64 left_in_iteration() const {
        return is_vegas()
                   ? vegas::iteration_samples(state_.dimensions, state_.iterations.size() - 1) -
                         state_.iterations.back().count
                   : limit_;
    }

    void run_round(Evaluator& evaluator, u64 blocks) {
        u64 samples = std::min({blocks * block_samples, limit_ - done(), left_in_iteration()});
        if (const u64 room = state_.piece.cursor.left.saturated() / state_.dimensions;
            room < samples) {
            samples = room - room % block_samples;
        }
        if (samples == 0) {
            throw_exhausted(state_.piece);
        }
        const std::vector<BlockResult> results =
            evaluator.run({state_.piece.cursor.engine, samples, state_.grid});
        u64 behind = 0; // Samples merged, but not yet skipped in the generator.
        for (const BlockResult& result : results) {
            if (result.thrown || result.sum.bad != BlockSum::none ||
                result.sum.count < block_samples) {
                skip(std::exchange(behind, 0));
                check(result);
                checkpoint_ = std::make_shared<const IntegrationState>(state_);
            }
            merge(result);
            behind += result.sum.count;
            if (may_stop()) {
                break;
            }
        }
        skip(behind);
    }

    void skip(u64 samples) { discard(state_.piece, samples * state_.dimensions); }

    void merge(const BlockResult& result) {
        const BlockSum& sum = result.sum;
        Tally& tally = state_.iterations.back();
        tally.merge({sum.count, sum.first, sum.mean, sum.spread});
        if (!is_finite(tally.mean() * domain_.volume) || !is_finite(tally.spread) ||
            !is_finite(sum.spread)) {
            throw std::overflow_error(
                "integrate: the sums overflow a double; scale the integrand down");
        }
        if (is_vegas()) {
            vegas::merge_histogram(state_.histogram, result.histogram);
            if (left_in_iteration() == 0) {
                vegas::refine(state_.grid, state_.histogram);
                std::ranges::fill(state_.histogram, 0);
                state_.iterations.emplace_back();
            }
        }
    }

    /// Throws if the block, which starts where the generator stands, failed.
    void check(const BlockResult& result) const {
        if (result.thrown) {
            std::rethrow_exception(result.thrown);
        }
        if (result.sum.bad == BlockSum::none) {
            return;
        }
        AnyEngine engine = state_.piece.cursor.engine;
        engine.jump(draws_for(result.sum.bad / 2));
        Points points(domain_, engine.kind, Isa::automatic, false);
        points.draw(engine, 1);
        if (result.sum.bad % 2 == 1) {
            points.mirror();
        }
        std::vector<std::uint8_t> bins(state_.dimensions * block_samples);
        points.place(state_.grid, bins.data());
        throw_bad_point(result.sum.bad_value, done() + result.sum.bad / 2,
                        {points.by_point(), points.by_point() + state_.dimensions});
    }

    [[nodiscard]] Estimate estimate() const {
        const vegas::Summary summary = is_vegas() ? vegas::summarise(state_.iterations)
                                                  : vegas::Summary{state_.iterations[0], 0};
        Estimate now{.value = summary.tally.mean() * domain_.volume,
                     .standard_error = summary.tally.standard_error() * domain_.volume,
                     .samples = done() * sides_,
                     .chi_square_per_dof = summary.chi_square_per_dof};
        now.tolerance_met =
            has_tolerance_ &&
            now.standard_error <= std::max(options_.absolute_tolerance,
                                           options_.relative_tolerance * std::abs(now.value));
        return now;
    }

    /// An error of 0 may only mean that the integrand's support has not been hit yet.
    [[nodiscard]] bool may_stop() const {
        if (!has_tolerance_ || done() < 4 * block_samples ||
            (is_vegas() && state_.iterations.size() <= 6)) {
            return false;
        }
        const Estimate now = estimate();
        return now.tolerance_met && (now.standard_error > 0 || done() >= 1024 * block_samples);
    }

    [[nodiscard]] Estimate snapshot() const {
        Estimate now = estimate();
        now.tolerance_met = now.tolerance_met && (done() == limit_ || may_stop());
        now.detail_state =
            checkpoint_ ? checkpoint_ : std::make_shared<const IntegrationState>(state_);
        return now;
    }

    const Domain& domain_;
    const IntegrationOptions& options_;
    u64 sides_;
    bool has_tolerance_;
    u64 limit_;
    IntegrationState state_;
    /// The state before a short last block, which a longer run has to do again in full.
    std::shared_ptr<const IntegrationState> checkpoint_;
};

} // namespace

Estimate integrate(Piece& piece, Evaluator& evaluator, const Domain& domain,
                   const IntegrationOptions& options) {
    const StandardFloatMode mode;
    return Run(piece, domain, options).finish(evaluator, piece);
}

} // namespace lanerng::detail
