// The drivers of Sobol points.
#include "rounds.hpp"

#include <lanerng/cuda/detail/drivers.hpp>

namespace lanerng::detail {

void fill_on(Gpu& gpu, SobolState& state, Request request, void* out, std::size_t count) {
    SobolDraws draws = draws_for(state, request, count);
    const LoadedPlan plan = checked_plan(gpu, request, plain_uniforms(), out, count);
    if (count == 0) {
        return;
    }
    const Gpu::Memory table = gpu.upload(draws.view.table);
    const bool is_identity = request.type == OutputType::float64 && plan.gives_draw;
    const u64 part = is_identity ? count : std::min<u64>(count, gpu.most_stored_draws);
    const Gpu::Memory scratch = is_identity ? nullptr : gpu.allocate(part * sizeof(double));
    for (u64 done = 0; done < count; done += part, draws.place += part) {
        const u64 values = std::min(part, count - done);
        plan.store_sobol(gpu, {draws, values, is_identity ? out : scratch.get()});
        if (!is_identity) {
            plan.fill(gpu, plan.sampler,
                      {{{}, static_cast<const double*>(scratch.get()), 1},
                       values,
                       stored_run_length,
                       static_cast<char*>(out) + done * plan.value_size,
                       nullptr});
        }
    }
    discard(state, count / state.dimensions);
}

void fill_on(Gpu& gpu, SobolState& state, const UserKernels& kernels, void* out,
             std::size_t count) {
    SobolDraws draws = draws_for(state, kernels.shape, count);
    if (count == 0) {
        return;
    }
    gpu.require_device_memory(out);
    const Gpu::Memory table = gpu.upload(draws.view.table);
    StatusOnDevice status(gpu);
    kernels.fill_sobol({draws, count, out}, status.get());
    status.check();
    discard(state, count / state.dimensions);
}

} // namespace lanerng::detail
