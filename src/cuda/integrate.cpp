#include <lanerng/cuda/detail/integration_body.hpp>

namespace lanerng::detail {
namespace {

class GpuEvaluator final : public Evaluator {
public:
    GpuEvaluator(Gpu& gpu, const std::vector<Axis>& axes, bool antithetic,
                 std::function<void(const IntegrationJob&)> launch)
        : gpu_(gpu), axes_(gpu.allocate(axes.size() * sizeof(Axis))), dimensions_(axes.size()),
          antithetic_(antithetic), launch_(std::move(launch)) {
        gpu_.write(axes_.get(), axes.data(), axes.size() * sizeof(Axis));
    }

    std::vector<BlockResult> run(const Round& round) override {
        std::vector<BlockSum> sums(round.blocks());
        const Gpu::Memory memory = gpu_.allocate(sums.size() * sizeof(BlockSum));
        IntegrationJob job{round.engine,
                           round.samples,
                           antithetic_,
                           static_cast<const Axis*>(axes_.get()),
                           static_cast<BlockSum*>(memory.get()),
                           {},
                           nullptr};
        std::vector<double> partials(round.sobol == nullptr ? 0 : sums.size() * partial_sums);
        Gpu::Memory table;
        Gpu::Memory partials_memory;
        if (round.sobol != nullptr) {
            job.sobol = {round.sobol->view(), round.first / scrambles};
            table = gpu_.upload(job.sobol.view.table);
            partials_memory = gpu_.allocate(partials.size() * sizeof(double));
            job.partials = static_cast<double*>(partials_memory.get());
        }
        launch_(job);
        if (!partials.empty()) {
            gpu_.read(partials.data(), job.partials, partials.size() * sizeof(double));
        }
        gpu_.read(sums.data(), memory.get(), sums.size() * sizeof(BlockSum));
        std::vector<BlockResult> results(sums.size());
        for (std::size_t i = 0; i < sums.size(); ++i) {
            results[i].sum = sums[i];
            if (!partials.empty()) {
                const double* const own = &partials[i * partial_sums];
                results[i].report.assign(own, own + partial_sums);
            }
        }
        return results;
    }

    std::vector<double> values_at(std::span<const double> places, std::size_t /*parts*/) override {
        std::vector<double> values(places.size() / dimensions_);
        const Gpu::Memory given = gpu_.allocate(places.size_bytes());
        const Gpu::Memory found = gpu_.allocate(values.size() * sizeof(double));
        gpu_.write(given.get(), places.data(), places.size_bytes());
        launch_({AnyEngine::from(DefaultEngine()),
                 values.size(),
                 false,
                 static_cast<const Axis*>(axes_.get()),
                 nullptr,
                 {},
                 nullptr,
                 static_cast<const double*>(given.get()),
                 static_cast<double*>(found.get())});
        gpu_.read(values.data(), found.get(), values.size() * sizeof(double));
        return values;
    }

    [[nodiscard]] u64 width() const override { return 1024; }

private:
    Gpu& gpu_;
    Gpu::Memory axes_;
    std::size_t dimensions_;
    bool antithetic_;
    std::function<void(const IntegrationJob&)> launch_;
};

} // namespace

void require_method_for_gpu(IntegrationMethod method) {
    if (method == IntegrationMethod::vegas) {
        throw std::invalid_argument(
            "integrate: on a GPU, the method must be plain or antithetic, or sobol");
    }
}

std::unique_ptr<Evaluator> gpu_evaluator(Gpu& gpu, const Domain& domain, unsigned dimensions,
                                         const IntegrationOptions& options,
                                         std::function<void(const IntegrationJob&)> launch) {
    require_method_for_gpu(options.method);
    if (domain.dimensions() != dimensions) {
        throw std::invalid_argument("cuda::integrate: the box must have the kernel's " +
                                    std::to_string(dimensions) + " dimensions, got " +
                                    std::to_string(domain.dimensions()));
    }
    return std::make_unique<GpuEvaluator>(
        gpu, domain.axes, options.method == IntegrationMethod::antithetic, std::move(launch));
}

} // namespace lanerng::detail
