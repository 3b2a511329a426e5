// A formula's samples, and its values on arrays.
#include "formula/program.hpp"
#include "program.hpp"
#include "sequence/runs.hpp"

namespace lanerng::detail {
namespace {

/// Makes samples a stretch at a time, from seeds in rows of so many columns.
class Simulation {
public:
    Simulation(Gpu& gpu, const FormulaRequest& request, std::size_t samples, std::size_t columns)
        : gpu_(gpu), request_(request), samples_(samples), columns_(columns),
          program_(gpu, request.formula, DrawsFrom::seeds),
          most_(std::min(samples, whole_part(program_.most_lanes(), columns))),
          seeds_(gpu.allocate(most_ * seed_draws * sizeof(double))) {}

    [[nodiscard]] std::size_t most() const { return most_; }
    [[nodiscard]] double* seeds() const { return static_cast<double*>(seeds_.get()); }

    /// For samples whose seeds have been queued. It waits for them.
    void make(void* out, std::size_t first, std::size_t count) {
        const ReportOnDevice report(gpu_);
        const u64 results = request_.formula.results;
        const u64 step = request_.is_by_result ? 1 : results;
        TapeJob job{};
        job.seeds = seeds();
        job.columns = columns_;
        job.results = {static_cast<char*>(out) + first * step * size_of(request_.type), step,
                       request_.is_by_result ? samples_ : 1, is_narrow(request_.type), true};
        job.report = report.get();
        program_.run(job, count);
        if (const auto bad = report.first_bad()) {
            explain(*bad, first);
        }
        if (request_.poll) {
            request_.poll();
        }
    }

private:
    [[noreturn]] void explain(u64 sample, std::size_t before) const {
        const auto fill_seeds = [&](Request /*uniforms*/, double* to, std::size_t count) {
            const double* const own = seeds() + sample + (count - 1) * (sample - sample % columns_);
            for (std::size_t k = 0; k < count; ++k) {
                gpu_.read(to + k, own + k * columns_, sizeof(double));
            }
        };
        std::vector<double> results(request_.formula.results);
        try {
            fill_from_rows(fill_seeds, 1, request_, results.data(), results.size(), {});
        } catch (const BadSample& error) {
            throw error.after(before + sample);
        }
        throw_disagreement();
    }

    Gpu& gpu_;
    const FormulaRequest& request_;
    std::size_t samples_;
    std::size_t columns_;
    GpuProgram program_;
    std::size_t most_;
    Gpu::Memory seeds_;
};

} // namespace

void fill_on(Gpu& gpu, AnySource source, const FormulaRequest& request, void* out,
             std::size_t count) {
    const std::size_t samples = request.samples_in(count);
    visit_for_gpu(gpu, source, [&]<class Source>(Source& own) {
        if constexpr (std::same_as<Source, SobolState>) {
            throw std::invalid_argument(
                "to run a Formula on Sobol points, give expectation() the method sobol");
        } else if (samples != 0) {
            gpu.require_device_memory(out);
            const Request uniforms = request_of(Law::uniform);
            Simulation simulation(gpu, request, samples, unit_of(own, uniforms, samples));
            fill_in_stretches(own, samples, simulation.most(),
                              [&](Source& moved, std::size_t first, std::size_t some) {
                                  fill_on(gpu, moved, uniforms, simulation.seeds(),
                                          seed_draws * some);
                                  simulation.make(out, first, some);
                              });
        }
    });
}

void fill_part_on(Gpu& gpu, Piece& piece, const FormulaRequest& request,
                  std::span<const Slice> part, void* out, std::size_t count) {
    const std::size_t samples = request.samples_in(count);
    const Runs runs(piece, seeds_of_sample, part, samples);
    if (samples != 0) {
        gpu.require_device_memory(out);
        Simulation simulation(gpu, request, samples, 1);
        RunWalker walker{runs, piece};
        for (std::size_t first = 0; first < samples; first += simulation.most()) {
            const std::size_t count_now = std::min(simulation.most(), samples - first);
            walker.walk(first, count_now, [&](Piece& own, u64 done, u64 some) {
                fill_on(gpu, own, request_of(Law::uniform), simulation.seeds() + seed_draws * done,
                        seed_draws * some);
            });
            simulation.make(out, first, count_now);
        }
    }
    piece.cursor = runs.after;
}

void Staging::fill(AnySource source, const FormulaRequest& request, void* out, std::size_t count) {
    const Gpu::InUse device = gpu_->use();
    gpu_->refuse_capture();
    const std::size_t size = size_of(request.type);
    const std::size_t unit = unit_of(source, request_of(Law::uniform), request.samples_in(count));
    const std::size_t most =
        std::min(count, whole_part(part_bytes_ / size, unit * request.formula.results));
    const Gpu::Memory values = gpu_->allocate(std::max<std::size_t>(most * size, 1));
    visit_for_gpu(*gpu_, source, [&](auto& own) {
        fill_in_stretches(own, count, most, [&](auto& moved, std::size_t first, std::size_t some) {
            try {
                fill_on(*gpu_, moved, request, values.get(), some);
            } catch (const BadSample& error) {
                throw error.after(request.samples_in(first));
            }
            gpu_->read(static_cast<char*>(out) + first * size, values.get(), some * size);
        });
    });
}

void evaluate_on(Gpu& gpu, const Recorded& formula, std::span<const Numbers> inputs,
                 std::size_t count, Results out) {
    const Output output{out.data, count * formula.results, sizeof(double)};
    with_safe_output(gpu, output, inputs, count, [&](void* to) {
        const Gpu::Memory list = copy_of(gpu, inputs);
        TapeJob job{};
        job.inputs = static_cast<const Numbers*>(list.get());
        job.results = {to, out.point_step, out.result_step};
        GpuProgram(gpu, formula, DrawsFrom::coordinates).run(job, count);
    });
}

} // namespace lanerng::detail
