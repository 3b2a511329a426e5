// The drivers of the catalogue's distributions.
#include "../core/float_mode.hpp"
#include "rounds.hpp"

#include <lanerng/cuda/fill.hpp>

#include <cstring>

namespace lanerng::detail {
namespace {

/// A plan, and the device's copy of its table.
struct LoadedPlan : GpuPlan {
    Gpu::Memory table;
};

LoadedPlan checked_plan(Gpu& gpu, Request request, EngineKind engine, const void* out,
                        std::size_t count) {
    LoadedPlan plan{};
    {
        const StandardFloatMode mode;
        gpu.plan(request, engine, plan);
    }
    if (count != 0) {
        gpu.require_device_memory(out);
    }
    if (count != 0 && plan.has_table) {
        auto view = sampler_at<TableView>(plan.sampler);
        plan.table = upload(gpu, view);
        std::memcpy(plan.sampler, &view, sizeof view);
    }
    return plan;
}

} // namespace

Gpu::Memory upload(Gpu& gpu, TableView& table) {
    Gpu::Memory memory = gpu.allocate(table.size * sizeof(double));
    gpu.copy(memory.get(), table.cells, table.size * sizeof(double));
    table.cells = static_cast<const double*>(memory.get());
    return memory;
}

void fill_on(Gpu& gpu, Piece& piece, Request request, void* out, std::size_t count) {
    const LoadedPlan plan = checked_plan(gpu, request, piece.origin.kind, out, count);
    const std::size_t size = size_of(request.type);
    const auto place = [&](std::size_t index) { return static_cast<char*>(out) + index * size; };

    // At most two values of a fill are half of a pair, and the host holds the pair.
    const auto draw_one = [&](Cursor& cursor, std::size_t index) {
        u64 value = 0;
        if (!try_draw(cursor, request, &value)) {
            return false;
        }
        gpu.put(place(index), value, size);
        return true;
    };
    const auto run = [&](AnyEngine& engine, std::size_t attempts, std::size_t index) {
        return run_round(gpu, plan.shape, engine, attempts, place(index),
                         [&](const FillJob& job) { plan.fill(gpu, plan.sampler, job); });
    };
    piece.cursor = fill_in_bulk(piece, plan.shape, count, draw_one, run);
}

void fill_on(Gpu& gpu, Columns& columns, Request request, void* out, std::size_t count) {
    const LoadedPlan plan = checked_plan(gpu, request, columns.first.origin.kind, out, count);
    require_fixed_rate(request, plan.shape);
    run_rows(columns, plan.shape, out, count,
             [&](const ColumnJob& job) { plan.fill_columns(gpu, plan.sampler, job); });
}

} // namespace lanerng::detail
