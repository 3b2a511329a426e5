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
        : f_(f), dimensions_(domain.dimensions()),
          sides_(options.method == IntegrationMethod::antithetic ? 2 : 1),
          points_(domain, options.isa, f.by_batch != nullptr), raw_(sides_ * block_samples),
          y_(raw_.size()) {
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
        for (std::size_t done = 0; done < count; done += points_.capacity()) {
            const std::size_t part = std::min(points_.capacity(), count - done);
            points_.draw(engine, part);
            if (vegas_) {
                vegas_->place(points_.draws(), done, part);
            }
            for (std::size_t side = 0; side < sides_; ++side) {
                if (side == 1) {
                    points_.mirror();
                }
                points_.place();
                evaluate(side * block_samples + done, part);
            }
        }
        const double* y = points_.weights() == nullptr ? raw_.data() : y_.data();
        if (vegas_) {
            vegas_->weigh(y, y_.data());
            result.sum.count = count;
            find_bad(y_.data(), result.sum);
            if (result.sum.bad == BlockSum::none) {
                vegas_->report(y_.data(), result);
            }
            return;
        }
        double averages[block_samples];
        for (std::size_t i = 0; sides_ == 2 && i < count; ++i) {
            averages[i] = pair_average<R>(y[i], y[block_samples + i]).value;
        }
        result.sum = summarise_block(sides_ == 2 ? averages : y, count);
        if (!is_finite(result.sum.mean)) {
            find_bad(y, result.sum);
        }
    }

private:
    void evaluate(std::size_t at, std::size_t count) {
        const std::span values(&raw_[at], count);
        if (f_.by_batch) {
            std::ranges::fill(values, NAN); // So that a value left unset is reported.
            f_.by_batch(points_.by_coordinate(), values);
        } else {
            f_.by_point(points_.by_point(), dimensions_, values);
        }
        if (const double* weights = points_.weights()) {
            for (std::size_t i = 0; i < count; ++i) {
                y_[at + i] = weighted<R>(values[i], weights[i]).value;
            }
        }
    }

    void find_bad(const double* y, BlockSum& sum) const {
        for (u32 i = 0; i < sum.count; ++i) {
            for (u32 side = 0; side < sides_; ++side) {
                if (!is_finite(y[side * block_samples + i])) {
                    sum.bad = 2 * i + side;
                    sum.bad_value = raw_[side * block_samples + i];
                    return;
                }
            }
        }
    }

    const Integrand& f_;
    std::size_t dimensions_;
    std::size_t sides_;
    Points points_;
    std::vector<double> raw_;
    std::vector<double> y_;
    std::unique_ptr<vegas::Block> vegas_;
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
                engine.jump(LongCount{(i - at) * block_samples} * domain_.dimensions());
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

    [[nodiscard]] u64 width() const override { return workers_.size(); }

private:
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
