// Integrates a formula on a device. The CPU runs only the few places that audit an estimate, and
// any block that has failed, to say why.
#include "integration/batch_values.hpp"
#include "integration/joint.hpp"
#include "program.hpp"

#include <lanerng/cuda/detail/integration_body.hpp>
#include <lanerng/distributions/normal.hpp>

#include <cstring>

namespace lanerng::detail {
namespace {

/// Turns rows of uniforms into rows of variates.
class VariateRows {
public:
    VariateRows(Gpu& gpu, const Coordinates& coordinates) : gpu_(gpu) {
        const Gpu::Memory any = gpu.allocate(1);
        const auto plan_of = [&](Request request) {
            return checked_plan(gpu, request, plain_uniforms(), any.get(), 1);
        };
        normals_ = plan_of(element_request(Catalogue::index_of<Normal>()));
        for (const OwnedRequest& each : coordinates.list) {
            const LoadedPlan plan = plan_of(each.request);
            const bool is_whole = !is_real(each.request.type);
            if (runs_.empty() || plan.shape.length != 0 ||
                plan.kernels != runs_.back().plan.kernels || is_whole != runs_.back().is_whole ||
                std::memcmp(plan.sampler, runs_.back().plan.sampler, sizeof plan.sampler) != 0) {
                runs_.push_back({plan, is_whole});
            }
            runs_.back().rows += larger<u64>(plan.shape.length, 1);
        }
    }

    /// The scratch memory is as large as the rows.
    void place(double* rows, u64 lanes, double* scratch) const {
        for (const Run& run : runs_) {
            const bool is_vector = run.plan.shape.length != 0;
            const LoadedPlan& plan = is_vector ? normals_ : run.plan;
            const u64 count = run.rows * lanes;
            if (plan.shape.kind != Kind::input) {
                plan.kernels->on_stored(gpu_, plan.sampler, rows, {static_cast<u32>(count), rows});
            }
            if (is_vector) {
                run.plan.fill_vectors(gpu_, run.plan.sampler, {rows, count, lanes, scratch});
                gpu_.copy(rows, scratch, count * sizeof(double));
            } else if (run.is_whole) {
                gpu_.common_kernels().copy(
                    gpu_, {Numbers::of(reinterpret_cast<const i64*>(rows)), 0, count, rows, true});
            }
            rows += count;
        }
    }

private:
    /// Neighbouring coordinates that are alike, or one vector.
    struct Run {
        LoadedPlan plan;
        bool is_whole;
        u64 rows = 0;
    };

    Gpu& gpu_;
    LoadedPlan normals_;
    std::vector<Run> runs_;
};

class FormulaEvaluator final : public Evaluator {
public:
    FormulaEvaluator(Gpu& gpu, const Problem& problem, const IntegrationOptions& options)
        : gpu_(gpu), domain_(problem.domain), cpu_(cpu_evaluator(problem.f, domain_, options)),
          program_(gpu, problem.formula,
                   domain_.has_seeds ? DrawsFrom::seeds : DrawsFrom::coordinates),
          variates_(gpu, domain_.variates), axes_(copy_of(gpu, domain_.axes)),
          dimensions_(static_cast<u32>(domain_.dimensions())),
          sides_(options.method == IntegrationMethod::antithetic ? 2 : 1),
          parts_(static_cast<u32>(problem.formula.results)),
          most_(whole_part(2 * u64{gpu.most_stored} / sides_ / (2 * dimensions_ + parts_ + 1),
                           block_samples)) {
        if (parts_ > BatchValues::most) {
            throw_too_many_values();
        }
    }

    std::vector<BlockResult> run(const Round& round) override {
        std::vector<BlockResult> results;
        for (u64 done = 0; done < round.samples; done += most_) {
            if (!run_stretch(part_of(round, done, most_), results)) {
                break;
            }
        }
        results.resize(round.blocks());
        return results;
    }

    std::vector<double> values_at(std::span<const double> places, std::size_t parts) override {
        return cpu_->values_at(places, parts);
    }

    [[nodiscard]] u64 width() const override { return 1024; }

private:
    /// At most so many samples, after the first `done`.
    [[nodiscard]] Round part_of(Round round, u64 done, u64 most) const {
        if (round.sobol == nullptr) {
            round.engine.jump(round.engine.draws_for_doubles(LongCount{done} * dimensions_));
        }
        round.samples = std::min(most, round.samples - done);
        round.first += done;
        return round;
    }

    void draw_uniforms(const Round& round, double* out) const {
        const u64 count = round.samples * dimensions_;
        if (round.sobol == nullptr) {
            launch_plan(gpu_, plan_of_inputs(gpu_, Input::uniform64, draws_of(round.engine.kind)),
                        round.engine, count, out);
            return;
        }
        SobolDraws draws{round.sobol->view(), round.first / scrambles};
        const Gpu::Memory table = gpu_.upload(draws.view.table);
        launch_plan(gpu_, plan_of_inputs(gpu_, Input::uniform64, plain_uniforms()), draws, count,
                    out);
    }

    /// Appends a result for each block, or returns false after one that has failed.
    bool run_stretch(const Round& round, std::vector<BlockResult>& results) {
        const auto samples = static_cast<u32>(round.samples);
        const u64 lanes = u64{samples} * sides_;
        const u64 point_rows = domain_.has_seeds ? 0 : dimensions_ + 1;
        const Gpu::Memory memory =
            gpu_.allocate((dimensions_ + parts_ + point_rows) * lanes * sizeof(double));
        auto* const uniforms = static_cast<double*>(memory.get());
        double* const values = uniforms + dimensions_ * lanes;
        double* const weights = domain_.has_seeds ? nullptr : values + parts_ * lanes;
        const ReportOnDevice report(gpu_);
        TapeJob job{};
        draw_uniforms(round, uniforms);
        if (domain_.has_seeds) {
            job.seeds = uniforms;
            job.columns = 1;
        } else {
            const auto* const axes = static_cast<const Axis*>(axes_.get());
            gpu_.common_kernels().place(gpu_, {uniforms, samples, sides_, dimensions_,
                                               domain_.axes.empty() ? nullptr : axes,
                                               weights + lanes, weights});
            variates_.place(weights + lanes, lanes, uniforms);
            job.points = weights + lanes;
            job.point_count = lanes;
        }
        job.results = {values, 1, lanes};
        job.report = report.get();
        program_.run(job, lanes);
        std::vector<BlockResult> found =
            summarise({values, weights, samples, sides_, parts_, nullptr, nullptr, nullptr},
                      round.sobol != nullptr);
        const std::optional<u64> bad = report.first_bad();
        for (u64 i = 0; i < found.size(); ++i) {
            // A mirrored point may have failed in an earlier block than the lane that is reported.
            const bool is_suspect = bad && (sides_ == 2 || i == *bad / block_samples);
            if (is_suspect || !is_finite(found[i].sum.mean)) {
                found[i] =
                    std::move(cpu_->run(part_of(round, i * block_samples, block_samples))[0]);
            }
            const BlockResult& last = results.emplace_back(std::move(found[i]));
            if (last.thrown || last.sum.bad != BlockSum::none) {
                return false;
            }
        }
        if (bad) {
            throw_disagreement();
        }
        return true;
    }

    /// A block's mean is NaN if that of any of its parts is not finite.
    std::vector<BlockResult> summarise(SumsJob job, bool is_sobol) const {
        const std::size_t count = std::size_t{job.blocks()} * parts_;
        const std::size_t partial_cells = is_sobol ? count * partial_sums : 0;
        const std::size_t joint_cells =
            parts_ > 1 && !is_sobol ? std::size_t{job.blocks()} * job.joint_cells() : 0;
        const Gpu::Memory sums_memory = gpu_.allocate(count * sizeof(BlockSum));
        const Gpu::Memory memory =
            gpu_.allocate((partial_cells + joint_cells + 1) * sizeof(double));
        job.sums = static_cast<BlockSum*>(sums_memory.get());
        job.partials = partial_cells == 0 ? nullptr : static_cast<double*>(memory.get());
        job.joint = joint_cells == 0 ? nullptr : static_cast<double*>(memory.get());
        gpu_.common_kernels().sums(gpu_, job);
        const auto sums = read_list<BlockSum>(gpu_, job.sums, count);
        const auto cells = read_list<double>(gpu_, memory.get(), partial_cells + joint_cells);

        std::vector<BlockResult> results(job.blocks());
        for (std::size_t at = 0; at < count; ++at) {
            BlockResult& whole = results[at / parts_];
            BlockResult part;
            part.sum = sums[at];
            if (is_sobol) {
                part.report.assign(&cells[at * partial_sums],
                                   &cells[at * partial_sums] + partial_sums);
            }
            if (at % parts_ == 0) {
                whole = std::move(part);
            } else {
                append_part(whole, part);
                whole.sum.mean = is_finite(part.sum.mean) ? whole.sum.mean : NAN;
            }
        }
        for (std::size_t i = 0; joint_cells != 0 && i < results.size(); ++i) {
            const double* const sizes = &cells[i * job.joint_cells()];
            const double* const pairs = sizes + parts_;
            append_joint(results[i], {{sizes, pairs}, {pairs, pairs + job.pairs()}});
        }
        return results;
    }

    Gpu& gpu_;
    const Domain& domain_;
    std::unique_ptr<Evaluator> cpu_;
    GpuProgram program_;
    VariateRows variates_;
    Gpu::Memory axes_;
    u32 dimensions_;
    u32 sides_;
    u32 parts_;
    u64 most_; ///< The samples of a stretch.
};

} // namespace

Estimate integrate_on(Gpu& gpu, Loan&& loan, const Problem& problem,
                      const IntegrationOptions& options) {
    require_method_for_gpu(options.method);
    if (!problem.formula.tape) {
        throw std::invalid_argument("on a GPU, the integrand must be a formula");
    }
    FormulaEvaluator evaluator(gpu, problem, options);
    return integrate(std::move(loan), evaluator, problem.domain, options);
}

} // namespace lanerng::detail
