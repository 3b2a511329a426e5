// The driver of vectors: their elements into scratch memory, and then each coordinate from them.
#include "drivers.hpp"

namespace lanerng::detail {

template <class Source>
void fill_vectors(Gpu& gpu, Source& source, Request request, const LoadedPlan& plan, void* out,
                  std::size_t count) {
    constexpr std::size_t scratch_values = std::size_t{1} << 24;
    constexpr bool is_sobol = std::same_as<Source, SobolState>; // The caller has checked those.
    u64 columns = 1;
    if constexpr (!is_sobol) {
        columns = width_of(source);
        require_whole_vectors(request, plan.shape, count, columns);
        Piece whole = first_of(source);
        advance(whole, count / columns * plan.shape.draws);
    }
    if (count == 0) {
        return;
    }
    const std::size_t part =
        std::min(count, whole_part(scratch_values, plan.shape.length * columns));
    const Gpu::Memory z = gpu.allocate(part * sizeof(double));
    const Request elements = element_request(plan.element);
    Source moved = source;
    for (std::size_t done = 0; done < count; done += part) {
        const std::size_t values = std::min(part, count - done);
        if constexpr (is_sobol) {
            fill_on(gpu, moved, elements, z.get(), values);
        } else {
            const DrawTraits draws = element_draws(draws_of(first_of(source).origin.kind));
            fill_planned(gpu, moved, elements, checked_plan(gpu, elements, draws, z.get(), values),
                         z.get(), values);
        }
        plan.fill_vectors(gpu, plan.sampler,
                          {static_cast<const double*>(z.get()), values, columns,
                           static_cast<char*>(out) + done * size_of(request.type)});
    }
    source = moved;
}

template void fill_vectors(Gpu&, Piece&, Request, const LoadedPlan&, void*, std::size_t);
template void fill_vectors(Gpu&, Columns&, Request, const LoadedPlan&, void*, std::size_t);
template void fill_vectors(Gpu&, SobolState&, Request, const LoadedPlan&, void*, std::size_t);

} // namespace lanerng::detail
