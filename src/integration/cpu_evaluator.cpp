#include "points.hpp"
#include "vegas.hpp"

#include <lanerng/detail/parallel.hpp>

#include <algorithm>
#include <atomic>
#include <cmath>

namespace lanerng::detail {
namespace {

using R = Scalar<double, struct Tag>;

/// Evaluates one block at a time.
class Worker {
public:
    Worker(const Integrand& f, const Domain& domain, EngineKind engine,
           const IntegrationOptions& options)
        : f_(f), dimensions_(domain.dimensions()),
          sides_(options.method == IntegrationMethod::antithetic ? 2 : 1),
          points_(domain, engine, options.isa, f.by_batch != nullptr), raw_(sides_ * block_samples),
          y_(raw_.size()),
          bins_(options.method == IntegrationMethod::vegas ? dimensions_ * block_samples
                                                           : block_samples) {}

    void run(AnyEngine& engine, u32 count, std::span<const double> grid, BlockResult& result) {
        for (std::size_t done = 0; done < count; done += points_.capacity()) {
            const std::size_t part = std::min(points_.capacity(), count - done);
            points_.draw(engine, part);
            for (std::size_t side = 0; side < sides_; ++side) {
                if (side == 1) {
                    points_.mirror();
                }
                points_.place(grid, &bins_[done]);
                evaluate(side * block_samples + done, part);
            }
        }
        const double* y = points_.weights() == nullptr ? raw_.data() : y_.data();
        double averages[block_samples];
        for (std::size_t i = 0; sides_ == 2 && i < count; ++i) {
            averages[i] = pair_average<R>(y[i], y[block_samples + i]).value;
        }
        result.sum = summarise_block(sides_ == 2 ? averages : y, count);
        if (!is_finite(result.sum.mean)) {
            find_bad(y, result.sum);
        } else if (!grid.empty()) {
            result.histogram = histogram(count);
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

    /// Uses up y_.
    std::vector<double> histogram(u32 count) {
        std::vector<double> sums(1 + dimensions_ * vegas::bins);
        const std::span squares(y_.data(), count);
        double unit = 0;
        for (const double y : squares) {
            unit = std::max(unit, std::abs(y));
        }
        if (unit == 0) {
            return sums;
        }
        for (double& y : squares) {
            y = (y / unit) * (y / unit);
        }
        sums[0] = unit;
        for (std::size_t j = 0; j < dimensions_; ++j) {
            double* const axis = &sums[1 + j * vegas::bins];
            const std::uint8_t* const bin = &bins_[j * block_samples];
            for (std::size_t i = 0; i < count; ++i) {
                axis[bin[i]] += squares[i];
            }
        }
        return sums;
    }

    const Integrand& f_;
    std::size_t dimensions_;
    std::size_t sides_;
    Points points_;
    std::vector<double> raw_;
    std::vector<double> y_;
    std::vector<std::uint8_t> bins_;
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
                worker = std::make_unique<Worker>(f_, domain_, round.engine.kind, options_);
            }
            AnyEngine engine = round.engine;
            u64 at = 0;
            for (u64 i = next++; i < results.size(); at = i + 1, i = next++) {
                engine.jump(Count{(i - at) * block_samples} * domain_.dimensions());
                const u64 count = std::min<u64>(block_samples, round.samples - i * block_samples);
                try {
                    worker->run(engine, static_cast<u32>(count), round.grid, results[i]);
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
