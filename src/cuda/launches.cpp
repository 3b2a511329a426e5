// Runs a plan's kernels on any engine: directly on a small one, and on stored draws otherwise.
#include "rounds.hpp"

namespace lanerng::detail {

void launch_plan(Gpu& gpu, const LoadedPlan& plan, const FillJob& job) {
    if (!is_large(job.origin.kind)) {
        plan.fill(gpu, plan.sampler, job.on<KernelDraws>());
        return;
    }
    const Shape& shape = plan.shape;
    const u64 part =
        std::min(job.attempts, whole_part(gpu.most_stored_draws / shape.takes, job.run_length));
    const Gpu::Memory memory = gpu.allocate(part * shape.takes * sizeof(double));
    auto* const draws = static_cast<double*>(memory.get());
    AnyEngine engine = job.origin;
    for (u64 done = 0; done < job.attempts; done += part) {
        FillJobOn<KernelDraws> next{
            {{}, draws, 1}, std::min(part, job.attempts - done), job.run_length, job.out, nullptr};
        const u64 count = next.attempts * shape.takes;
        plan.store_draws(gpu, shape.form, {engine, count, job.run_length, draws, nullptr});
        engine.jump(LongCount{count});
        if (shape.rejects) {
            next.places = job.places + done / job.run_length;
        } else {
            next.run_length = stored_run_length;
            next.out = static_cast<char*>(job.out) + done * shape.gives() * plan.value_size;
        }
        plan.fill(gpu, plan.sampler, next);
    }
}

void launch_plan(Gpu& gpu, const LoadedPlan& plan, const ColumnJob& job) {
    if (!is_large(job.start.kind)) {
        plan.fill_columns(gpu, plan.sampler, job.on<KernelDraws>());
        return;
    }
    const Shape& shape = plan.shape;
    const u64 attempts = divide_up<u64>(job.end, shape.gives());
    const u64 part =
        std::clamp<u64>(gpu.most_stored_draws / shape.takes / job.columns, 1, attempts);
    const Gpu::Memory memory = gpu.allocate(part * shape.takes * job.columns * sizeof(double));
    auto* const draws = static_cast<double*>(memory.get());
    AnyEngine engine = job.start;
    for (u64 done = 0; done < attempts; done += part) {
        const u64 rows = std::min(part, attempts - done) * shape.takes;
        plan.store_columns(gpu, shape.form, {engine, job.columns, 0, rows, job.run_length, draws});
        engine.jump(LongCount{rows});
        const u64 first = done * shape.gives();
        const u64 begin = std::max(first, job.begin);
        plan.fill_columns(
            gpu, plan.sampler,
            {{{}, draws, job.columns},
             job.columns,
             begin - first,
             std::min(job.end - first, part * shape.gives()),
             stored_run_length,
             static_cast<char*>(job.out) + (begin - job.begin) * job.columns * plan.value_size});
    }
}

} // namespace lanerng::detail
