#include "cpu/drivers/sobol_walker.hpp"
#include "formula/program.hpp"
#include "joint.hpp"
#include "points.hpp"
#include "vegas/block.hpp"

#include <lanerng/detail/base/parallel.hpp>

#include <algorithm>
#include <atomic>
#include <cmath>

namespace lanerng::detail {
namespace {

using R = Scalar<double, struct Tag>;

/// Evaluates one block at a time.
class Worker {
public:
    Worker(const Integrand& f, const Domain& domain, const IntegrationOptions& options)
        : f_(f), dimensions_(domain.dimensions()), isa_(options.isa),
          sides_(options.method == IntegrationMethod::antithetic ? 2 : 1),
          points_(domain, options.isa, f.by_batch != nullptr || f.several_by_batch != nullptr) {
        if (options.method == IntegrationMethod::vegas) {
            vegas_ = std::make_unique<vegas::Block>(domain);
        }
    }

    /// Runs block `index` of the round.
    void run(AnyEngine& engine, const Round& round, u64 index, BlockResult& result) {
        const u64 before = index * block_samples;
        const auto count = static_cast<u32>(std::min<u64>(block_samples, round.samples - before));
        if (vegas_) {
            vegas_->start(*round.layout, round.first + before, count);
        }
        const TileSource source =
            round.sobol == nullptr ? points_.source(engine) : walk_to(round, before);
        parts_ = 0;
        for (std::size_t done = 0; done < count; done += points_.capacity()) {
            const std::size_t some = std::min(points_.capacity(), count - done);
            points_.draw(source, some);
            if (vegas_) {
                vegas_->place(points_.draws(), done, some);
            }
            for (std::size_t side = 0; side < sides_; ++side) {
                if (side == 1) {
                    points_.mirror();
                }
                points_.place();
                try {
                    evaluate(side * block_samples + done, some);
                } catch (const BadSample& error) {
                    throw error.after(done);
                }
            }
        }
        summarise_parts(count, result);
    }

private:
    /// One value of the integrand over the block, before and after the weights of infinite axes.
    struct Values {
        std::vector<double> raw;
        std::vector<double> weighted;
    };

    TileSource walk_to(const Round& round, u64 before) {
        if (!walker_) {
            walker_.emplace(kernels_for(isa_), SobolDraws{round.sobol->view()});
        }
        walker_->seek((round.first + before) * dimensions_);
        return walker_->source();
    }

    void expect_parts(std::size_t parts) {
        require_same_parts(parts_ == 0 ? parts : parts_, parts);
        parts_ = parts;
        while (values_.size() < parts) {
            const std::vector<double> room(sides_ * block_samples);
            values_.push_back({room, room});
        }
    }

    void evaluate(std::size_t at, std::size_t count) {
        if (f_.by_point || f_.by_batch) {
            expect_parts(1);
            const std::span values(&values_[0].raw[at], count);
            if (f_.by_batch) {
                std::ranges::fill(values, NAN); // So that a value left unset is reported.
                f_.by_batch(points_.by_coordinate(), values);
            } else {
                f_.by_point(points_.by_point(), dimensions_, values);
            }
        } else {
            detail::evaluate(f_, points_, count, several_);
            expect_parts(several_.size());
            for (std::size_t j = 0; j < parts_; ++j) {
                std::ranges::copy(several_[j], &values_[j].raw[at]);
            }
        }
        const double* const weights = points_.weights();
        for (std::size_t j = 0; weights != nullptr && j < parts_; ++j) {
            for (std::size_t i = 0; i < count; ++i) {
                values_[j].weighted[at + i] = weighted<R>(values_[j].raw[at + i], weights[i]).value;
            }
        }
    }

    void summarise_parts(u32 count, BlockResult& result) {
        const bool has_joint = parts_ > 1 && !walker_;
        deviations_.resize(has_joint ? parts_ * count : 0);
        for (u32 j = 0; j < parts_; ++j) {
            BlockResult other;
            summarise(values_[j], count, j == 0 ? result : other,
                      has_joint ? &deviations_[j * count] : nullptr);
            if (other.sum.bad < result.sum.bad) {
                result.sum.bad = other.sum.bad;
                result.sum.bad_value = other.sum.bad_value;
                result.sum.bad_part = j;
            }
            if (j != 0) {
                append_part(result, other);
            }
        }
        if (has_joint && result.sum.bad == BlockSum::none) {
            append_joint(result, Joint::of(deviations_, parts_));
        }
    }

    /// Also gives each sample's deviation, if there is a place for them.
    void summarise(Values& values, u32 count, BlockResult& result, double* deviations) {
        const double* y = points_.weights() == nullptr ? values.raw.data() : values.weighted.data();
        if (vegas_) {
            vegas_->weigh(y, values.weighted.data());
            y = values.weighted.data();
            result.sum.count = count;
            find_bad(y, values, result.sum);
            if (result.sum.bad == BlockSum::none) {
                vegas_->report(y, result);
            }
            if (deviations != nullptr) {
                vegas_->find_deviations(y, deviations);
            }
            return;
        }
        double averages[block_samples];
        for (std::size_t i = 0; sides_ == 2 && i < count; ++i) {
            averages[i] = pair_average<R>(y[i], y[block_samples + i]).value;
        }
        const double* const samples = sides_ == 2 ? averages : y;
        result.sum = summarise_block(samples, count);
        if (!is_finite(result.sum.mean)) {
            find_bad(y, values, result.sum);
        }
        if (walker_) {
            result.report = partial_deviations(samples, count);
        }
        for (std::size_t i = 0; deviations != nullptr && i < count; ++i) {
            deviations[i] = samples[i] - result.sum.first - result.sum.mean;
        }
    }

    void find_bad(const double* y, const Values& values, BlockSum& sum) const {
        for (u32 i = 0; i < sum.count; ++i) {
            for (u32 side = 0; side < sides_; ++side) {
                if (!is_finite(y[side * block_samples + i])) {
                    sum.bad = 2 * i + side;
                    sum.bad_value = values.raw[side * block_samples + i];
                    return;
                }
            }
        }
    }

    const Integrand& f_;
    std::size_t dimensions_;
    Isa isa_;
    std::size_t sides_;
    Points points_;
    std::size_t parts_ = 0; ///< The number of the integrand's values, once this block has shown it.
    std::vector<Values> values_;
    BatchValues several_;
    std::vector<double> deviations_;
    std::unique_ptr<vegas::Block> vegas_;
    std::optional<SobolWalker> walker_;
};

class CpuEvaluator final : public Evaluator {
public:
    CpuEvaluator(Integrand f, const Domain& domain, const IntegrationOptions& options)
        : f_(std::move(f)), domain_(domain), options_(options),
          workers_(thread_count(options.threads)) {}

    std::vector<BlockResult> run(const Round& round) override {
        std::vector<BlockResult> results(round.blocks());
        std::atomic<u64> next = 0;
        const std::size_t threads = std::min(workers_.size(), results.size());
        for_each_task(threads, static_cast<unsigned>(threads), [&](std::size_t thread) {
            std::unique_ptr<Worker>& worker = workers_[thread];
            if (!worker) {
                worker = std::make_unique<Worker>(f_, domain_, options_);
            }
            AnyEngine engine = round.engine;
            u64 at = 0;
            for (u64 i = next++; i < results.size(); at = i + 1, i = next++) {
                if (round.sobol == nullptr) {
                    engine.jump(engine.draws_for_doubles(LongCount{(i - at) * block_samples} *
                                                         domain_.dimensions()));
                }
                try {
                    worker->run(engine, round, i, results[i]);
                } catch (...) {
                    results[i].thrown = std::current_exception();
                }
                if (results[i].thrown || results[i].sum.bad != BlockSum::none) {
                    next = results.size();
                }
            }
        });
        return results;
    }

    std::vector<double> values_at(std::span<const double> places, std::size_t parts) override {
        const Domain& domain = *domain_.of_trials();
        const std::size_t size = domain.dimensions();
        const std::size_t count = places.size() / size;
        std::vector<double> values(parts * count, NAN);
        const std::size_t threads = std::min(workers_.size(), divide_up<std::size_t>(count, 256));
        const Integrand trial = f_.on_trial ? Integrand{.several_by_batch = f_.on_trial} : f_;
        for_each_task(threads, static_cast<unsigned>(threads), [&](std::size_t thread) {
            Points points(domain, options_.isa, trial.by_batch || trial.several_by_batch);
            BatchValues found;
            // A batch is the same on any number of threads, since one failure loses all of it.
            const std::size_t most = std::min<std::size_t>(points.capacity(), 256);
            for (std::size_t first = thread * most; first < count; first += threads * most) {
                const std::size_t some = std::min(most, count - first);
                points.set(places.subspan(first * size, some * size));
                points.place();
                if (!try_to_evaluate(trial, points, some, found) || found.size() != parts) {
                    continue;
                }
                for (std::size_t j = 0; j < parts; ++j) {
                    for (std::size_t i = 0; i < some; ++i) {
                        const double weight = points.weights() == nullptr ? 1 : points.weights()[i];
                        values[j * count + first + i] = weighted<R>(found[j][i], weight).value;
                    }
                }
            }
        });
        return values;
    }

    [[nodiscard]] u64 width() const override { return workers_.size(); }

private:
    /// An integrand need not be defined at places that no sample would reach.
    bool try_to_evaluate(const Integrand& trial, const Points& points, std::size_t count,
                         BatchValues& found) const {
        try {
            evaluate(trial, points, count, found);
            return true;
        } catch (...) {
            if (f_.on_trial) {
                throw;
            }
            return false;
        }
    }

    Integrand f_;
    const Domain& domain_;
    const IntegrationOptions& options_;
    std::vector<std::unique_ptr<Worker>> workers_;
};

} // namespace

std::unique_ptr<Evaluator> cpu_evaluator(Integrand f, const Domain& domain,
                                         const IntegrationOptions& options) {
    return std::make_unique<CpuEvaluator>(std::move(f), domain, options);
}

} // namespace lanerng::detail
