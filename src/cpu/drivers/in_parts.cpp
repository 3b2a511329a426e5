#include "in_parts.hpp"

#include "attempts.hpp"
#include "core/float_mode.hpp"
#include "core/rows.hpp"

#include <lanerng/detail/base/parallel.hpp>

#include <memory>

namespace lanerng::detail {

std::size_t unit_of(DrawTraits draws, Request request, std::size_t count, u64 columns) {
    const Shape shape = shape_of(before_narrowing(request), draws);
    if (shape.length != 0) {
        require_whole_vectors(request, shape, count, columns);
    }
    return larger<std::size_t>(shape.length, 1) * columns;
}

std::size_t unit_of(const Columns& columns, Request request, std::size_t count) {
    const DrawTraits draws = draws_of(columns.first.origin.kind);
    const std::size_t unit = unit_of(draws, request, count, columns.count);
    const Shape shape = shape_of(before_narrowing(request), draws);
    require_fixed_rate(request, shape);
    plan_rows(columns, shape, count);
    return unit;
}

std::size_t unit_of(const SobolState& state, Request request, std::size_t count) {
    draws_for(state, before_narrowing(request), count);
    return state.dimensions;
}

bool fill_by_narrowing(Request request, void* out, std::size_t count, std::size_t unit,
                       FillOptions options,
                       const std::function<bool(Request, void*, std::size_t)>& fill_part) {
    const Narrowing last = Narrowing::of(request);
    const Kernels& kernels = kernels_for(options.isa);
    const unsigned threads = threads_for(count, options.threads);
    alignas(64) u32 in_cache[4 * tile_size / 3];
    const std::size_t share = threads == 1 ? std::size(in_cache) : 4 * draws_per_thread;
    const std::size_t most = smaller(count, whole_part(share * threads, unit));
    const auto on_heap =
        most > std::size(in_cache) ? std::make_unique_for_overwrite<u32[]>(most) : nullptr;
    u32* const values = on_heap ? on_heap.get() : in_cache;
    for (std::size_t done = 0; done < count; done += most) {
        const std::size_t part = smaller(most, count - done);
        if (!fill_part(before_narrowing(request), values, part)) {
            return false;
        }
        const auto narrow = [&](std::size_t task) {
            const StandardFloatMode mode;
            const std::size_t first = task * share;
            kernels.narrow(last, values + first, smaller(share, part - first),
                           static_cast<char*>(out) + (done + first) * size_of(request.type));
        };
        part <= share ? narrow(0) : for_each_task(divide_up(part, share), threads, narrow);
    }
    return true;
}

} // namespace lanerng::detail
