// The drivers: they cut a fill into launches. They make no CUDA call of their own.
#include "../core/float_mode.hpp"
#include "../core/pieces.hpp"
#include "jobs.hpp"

#include <lanerng/cuda/fill.hpp>

#include <algorithm>
#include <bit>
#include <cstring>

namespace lanerng::detail {
namespace {

/// Runs long enough to repay their jump, and short enough to give the largest GPUs work for all.
u32 run_length_for(u64 attempts) {
    constexpr u64 threads_wanted = 1 << 18;
    return static_cast<u32>(std::clamp<u64>(std::bit_floor(attempts / threads_wanted), 64, 2048));
}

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

/// Counts each run's values, sums the counts into places, and runs the attempts again to place
/// them.
std::size_t count_scan_place(Gpu& gpu, const GpuPlan& plan, FillJob job) {
    const Gpu::Memory places = gpu.allocate((job.runs() + 1) * sizeof(u64));
    job.places = static_cast<u64*>(places.get());
    FillJob counting = job;
    counting.out = nullptr;
    plan.fill(gpu, plan.sampler, counting);
    gpu.put(job.places + job.runs(), 0, sizeof(u64));
    gpu.scan(job.places, job.runs() + 1);
    plan.fill(gpu, plan.sampler, job);
    u64 made = 0;
    gpu.read(&made, job.places + job.runs(), sizeof made);
    return made;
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
        Piece rest = piece;
        rest.cursor = cursor;
        u64 value = 0;
        try {
            draw(rest, request, &value);
        } catch (const SegmentExhausted&) {
            return false;
        }
        gpu.put(place(index), value, size);
        cursor = rest.cursor;
        return true;
    };
    const auto run = [&](AnyEngine& engine, std::size_t attempts, std::size_t index) {
        const FillJob job{engine, attempts, run_length_for(attempts), place(index), nullptr};
        engine.jump(Count{attempts} * plan.shape.takes);
        if (plan.shape.rejects) {
            return count_scan_place(gpu, plan, job);
        }
        plan.fill(gpu, plan.sampler, job);
        return attempts * plan.shape.gives();
    };
    piece.cursor = fill_in_bulk(piece, plan.shape, count, draw_one, run);
}

void fill_on(Gpu& gpu, Columns& columns, Request request, void* out, std::size_t count) {
    const LoadedPlan plan = checked_plan(gpu, request, columns.first.origin.kind, out, count);
    const RowSpan span = plan_rows(columns, request, plan.shape, count);
    if (count != 0) {
        plan.fill_columns(
            gpu, plan.sampler,
            {span.start, columns.count, span.begin, span.end, run_length_for(count), out});
        columns.first.cursor = span.after;
    }
}

template <class Source>
void Staging::fill_in_parts(Source& source, Request request, char* out, std::size_t count,
                            std::size_t row) {
    const std::size_t size = size_of(request.type);
    const std::size_t part =
        std::min(count, std::max(part_bytes_ / size / row, std::size_t{1}) * row);
    if (capacity_ < part * size) {
        capacity_ = 0;
        device_ = gpu_->allocate(part * size);
        pinned_ = gpu_->allocate_pinned(2 * part * size);
        capacity_ = part * size;
    }
    const auto pinned = [&](unsigned slot) {
        return static_cast<char*>(pinned_.get()) + slot * capacity_;
    };
    Source moved = source;
    std::size_t waiting = 0;
    unsigned slot = 0;
    for (std::size_t queued = 0; queued < count || waiting != 0; slot ^= 1) {
        const std::size_t next = std::min(part, count - queued);
        if (next != 0) {
            fill_on(*gpu_, moved, request, device_.get(), next);
            gpu_->copy(pinned(slot), device_.get(), next * size);
            gpu_->mark(slot);
        }
        if (waiting != 0) {
            gpu_->wait_for(slot ^ 1);
            std::memcpy(out + (queued - waiting) * size, pinned(slot ^ 1), waiting * size);
        }
        queued += next;
        waiting = next;
    }
    source = moved;
}

void Staging::fill(Piece& piece, Request request, void* out, std::size_t count) {
    shape_of(request, piece.origin.kind);
    try {
        fill_in_parts(piece, request, static_cast<char*>(out), count, 1);
    } catch (const SegmentExhausted&) {
        throw_exhausted(piece); // Not with the draws that the last part had left.
    }
}

void Staging::fill(Columns& columns, Request request, void* out, std::size_t count) {
    plan_rows(columns, request, shape_of(request, columns.first.origin.kind), count);
    fill_in_parts(columns, request, static_cast<char*>(out), count, columns.count);
}

} // namespace lanerng::detail
