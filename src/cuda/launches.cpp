// Runs a plan's kernels on any source. A user's are built for their own source. The catalogue's run
// directly on a small engine, and otherwise on inputs that a kernel of the source's has stored.
#include "rounds.hpp"

namespace lanerng::detail {

void launch_plan(Gpu& gpu, const LoadedPlan& plan, const FillJob& job) {
    const Shape& shape = plan.shape;
    if (plan.users != nullptr) {
        plan.users->fill(job, plan.status->get());
        return;
    }
    if (!is_large(job.origin.kind)) {
        plan.fill(gpu, plan.sampler, job.on<KernelDraws>());
        return;
    }
    if (shape.kind == Kind::input) {
        plan.store_draws(gpu, shape.input, job);
        return;
    }
    const u64 part =
        std::min(job.attempts, whole_part(gpu.most_stored_draws / shape.takes, job.run_length));
    const Gpu::Memory memory = gpu.allocate(part * shape.takes * size_of(shape.input));
    AnyEngine engine = job.origin;
    for (u64 done = 0; done < job.attempts; done += part) {
        FillJobOn<KernelDraws> next{KernelDraws::reading(memory.get(), shape.input),
                                    std::min(part, job.attempts - done), job.run_length, job.out,
                                    nullptr};
        plan.store_draws(
            gpu, shape.input,
            {engine, next.attempts * shape.takes, job.run_length, memory.get(), nullptr});
        engine.jump(LongCount{next.attempts} * shape.draws);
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
    const Shape& shape = plan.shape;
    if (plan.users != nullptr) {
        plan.users->fill_columns(job, plan.status->get());
        return;
    }
    if (!is_large(job.start.kind)) {
        plan.fill_columns(gpu, plan.sampler, job.on<KernelDraws>());
        return;
    }
    if (shape.kind == Kind::input) {
        plan.store_columns(gpu, shape.input, job);
        return;
    }
    const u64 attempts = divide_up<u64>(job.end, shape.gives());
    const u64 part =
        std::clamp<u64>(gpu.most_stored_draws / shape.takes / job.columns, 1, attempts);
    const Gpu::Memory memory =
        gpu.allocate(part * shape.takes * job.columns * size_of(shape.input));
    AnyEngine engine = job.start;
    for (u64 done = 0; done < attempts; done += part) {
        const u64 some = std::min(part, attempts - done);
        plan.store_columns(
            gpu, shape.input,
            {engine, job.columns, 0, some * shape.takes, job.run_length, memory.get()});
        engine.jump(LongCount{some} * shape.draws);
        const u64 first = done * shape.gives();
        const u64 begin = std::max(first, job.begin);
        plan.fill_columns(
            gpu, plan.sampler,
            {KernelDraws::reading(memory.get(), shape.input, job.columns), job.columns,
             begin - first, std::min(job.end - first, part * shape.gives()), stored_run_length,
             static_cast<char*>(job.out) + (begin - job.begin) * job.columns * plan.value_size});
    }
}

void launch_plan(Gpu& gpu, const LoadedPlan& plan, SobolJob job) {
    const Input input = plan.shape.input;
    if (plan.users != nullptr) {
        plan.users->fill_sobol(job, plan.status->get());
        return;
    }
    if (plan.shape.kind == Kind::input) {
        plan.store_sobol(gpu, input, job);
        return;
    }
    const u64 part = std::min(job.count, gpu.most_stored_draws);
    const Gpu::Memory memory = gpu.allocate(part * size_of(input));
    for (u64 done = 0; done < job.count; done += part, job.draws.place += part) {
        const u64 values = std::min(part, job.count - done);
        plan.store_sobol(gpu, input, {job.draws, values, memory.get()});
        plan.fill(gpu, plan.sampler,
                  {KernelDraws::reading(memory.get(), input), values, stored_run_length,
                   static_cast<char*>(job.out) + done * plan.value_size, nullptr});
    }
}

} // namespace lanerng::detail
