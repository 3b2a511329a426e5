// Runs a plan on any source: by its own kernel for that source, or else on stored inputs.
#include "drivers.hpp"

namespace lanerng::detail {
namespace {

/// The attempts that come before a cache line starts, in a fill long enough to repay a launch for
/// them. The rest can then be stored in whole chunks and whole sectors.
u64 head_of(const void* out, std::size_t attempt_bytes, u64 attempts) {
    const std::size_t bytes = (0 - reinterpret_cast<std::uintptr_t>(out)) % 128;
    return attempts >= 1 << 12 && bytes % attempt_bytes == 0 ? bytes / attempt_bytes : 0;
}

auto launch_for(const Launches& kernels, const AnyEngine& engine) {
    return kernels.on_engine[static_cast<u32>(engine.kind)];
}

auto launch_for(const Launches& kernels, const SobolDraws& /*draws*/) { return kernels.on_sobol; }

template <class Source> u32 most_on(const Gpu& gpu, const LoadedPlan& plan, const Source& source) {
    return launch_for(*plan.kernels, source) != nullptr
               ? Attempts::most
               : gpu.most_stored / plan.shape.takes / 32 * 32;
}

template <class Source>
void launch_on(Gpu& gpu, const LoadedPlan& plan, const Source& source, const Attempts& job) {
    if (const auto direct = launch_for(*plan.kernels, source)) {
        direct(gpu, plan.own_sampler(), source, job);
        return;
    }
    const u32 count = job.count * plan.shape.takes;
    const Gpu::Memory inputs = gpu.allocate(count * size_of(plan.shape.input));
    launch_for(stores_of(gpu, plan.shape), source)(gpu, plan.sampler, source,
                                                   {count, inputs.get()});
    plan.kernels->on_stored(gpu, plan.own_sampler(), inputs.get(), job);
}

/// skip(attempts) moves the source on.
template <class Source, class Skip>
void launch_in_parts(Gpu& gpu, const LoadedPlan& plan, const Source& source, u64 attempts,
                     void* out, Skip skip) {
    const u64 most = most_on(gpu, plan, source);
    const std::size_t attempt_bytes = plan.shape.gives() * plan.value_size;
    const u64 head = head_of(out, attempt_bytes, attempts);
    for (u64 done = 0; done < attempts;) {
        const auto count = static_cast<u32>(done < head ? head : std::min(most, attempts - done));
        launch_on(gpu, plan, source, {count, static_cast<char*>(out) + done * attempt_bytes});
        done += count;
        if (done < attempts) {
            skip(count);
        }
    }
}

} // namespace

LoadedPlan plan_of_inputs(Gpu& gpu, Input input, DrawTraits draws) {
    LoadedPlan plan{};
    plan.shape = Shape{Kind::input, input}.on(draws);
    plan.kernels = &stores_of(gpu, plan.shape);
    plan.value_size = size_of(input);
    return plan;
}

u32 most_attempts(const Gpu& gpu, const LoadedPlan& plan, const AnyEngine& engine) {
    return most_on(gpu, plan, engine);
}

void launch_once(Gpu& gpu, const LoadedPlan& plan, const AnyEngine& engine, const Attempts& job) {
    launch_on(gpu, plan, engine, job);
}

void launch_plan(Gpu& gpu, const LoadedPlan& plan, AnyEngine engine, u64 attempts, void* out) {
    launch_in_parts(gpu, plan, engine, attempts, out,
                    [&](u64 count) { engine.jump(LongCount{count} * plan.shape.draws); });
}

void launch_plan(Gpu& gpu, const LoadedPlan& plan, SobolDraws draws, u64 attempts, void* out) {
    launch_in_parts(gpu, plan, draws, attempts, out, [&](u64 count) { draws.place += count; });
}

void launch_plan(Gpu& gpu, const LoadedPlan& plan, AnyEngine engine, const ColumnRows& rows) {
    const Shape& shape = plan.shape;
    const auto kind = static_cast<u32>(engine.kind);
    if (const auto direct = plan.kernels->on_substreams[kind]) {
        direct(gpu, plan.own_sampler(), engine, rows);
        return;
    }
    const u64 attempts = divide_up<u64>(rows.end, shape.gives());
    const u64 part = std::clamp<u64>(gpu.most_stored / shape.takes / rows.columns, 1, attempts);
    const Gpu::Memory memory =
        gpu.allocate(part * shape.takes * rows.columns * size_of(shape.input));
    for (u64 done = 0; done < attempts; done += part) {
        const u64 some = std::min(part, attempts - done);
        stores_of(gpu, shape)
            .on_substreams[kind](gpu, plan.sampler, engine,
                                 {rows.columns, 0, some * shape.takes, memory.get()});
        engine.jump(LongCount{some} * shape.draws);
        const u64 first = done * shape.gives();
        const u64 begin = std::max(first, rows.begin);
        char* const out =
            static_cast<char*>(rows.out) + (begin - rows.begin) * rows.columns * plan.value_size;
        if (shape.takes > 1) {
            plan.kernels->on_stored_rows(gpu, plan.own_sampler(), memory.get(),
                                         {rows.columns, begin - first,
                                          std::min(rows.end - first, part * shape.gives()), out});
            continue;
        }
        for (u64 at = 0, values = some * rows.columns; at < values; at += Attempts::most) {
            const auto count = static_cast<u32>(std::min<u64>(Attempts::most, values - at));
            plan.kernels->on_stored(gpu, plan.own_sampler(),
                                    static_cast<char*>(memory.get()) + at * size_of(shape.input),
                                    {count, out + at * plan.value_size});
        }
    }
}

} // namespace lanerng::detail
