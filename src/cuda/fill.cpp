// Plans a fill, charges its draws, and launches it.
#include "core/float_mode.hpp"
#include "drivers.hpp"

#include <cstring>

namespace lanerng::detail {
namespace {

template <class Source>
void fill_small(Gpu& gpu, Source& source, Request request, void* out, std::size_t count) {
    const std::size_t most =
        std::min(count, whole_part(gpu.most_stored, unit_of(source, request, count)));
    const Narrowing last = Narrowing::of(request);
    if (count == 0) {
        return;
    }
    gpu.require_device_memory(out);
    const Gpu::Memory values = gpu.allocate(most * sizeof(u32));
    on_copy(source, [&](Source& moved) {
        for (std::size_t done = 0; done < count; done += most) {
            const std::size_t part = std::min(most, count - done);
            fill_on(gpu, moved, before_narrowing(request), values.get(), part);
            gpu.common_kernels().narrow(gpu, last, values.get(), part,
                                        static_cast<char*>(out) + done * size_of(request.type));
        }
    });
}

template <class Source>
void fill_any(Gpu& gpu, Source& source, Request request, void* out, std::size_t count) {
    if (is_small(request.type)) {
        fill_small(gpu, source, request, out, count);
        return;
    }
    const EngineKind engine = first_of(source).origin.kind;
    const LoadedPlan plan = checked_plan(gpu, request, draws_of(engine), out, count);
    if (plan.shape.length != 0) {
        fill_vectors(gpu, source, request, plan, out, count);
    } else {
        fill_planned(gpu, source, request, plan, out, count);
    }
}

} // namespace

LoadedPlan checked_plan(Gpu& gpu, Request request, DrawTraits draws, const void* out,
                        std::size_t count) {
    LoadedPlan plan{};
    if (request.is_users()) {
        plan.users = &UserFunctions::of<UserKernels>(request);
        plan.shape = plan.users->shape;
        plan.kernels = &plan.users->kernels;
    } else {
        const StandardFloatMode mode;
        gpu.plan(request, draws, plan);
    }
    if (plan.shape.kind == Kind::input) {
        plan.kernels = &stores_of(gpu, plan.shape);
    } else if (plan.own_kernels != nullptr) {
        plan.kernels = plan.own_kernels();
    }
    plan.shape = plan.shape.on(draws);
    plan.value_size = size_of(request.type);
    if (count != 0) {
        gpu.require_device_memory(out);
    }
    if (count != 0 && request.is_users()) {
        plan.status = std::make_shared<StatusOnDevice>(gpu);
        *plan.users->status = plan.status->get();
    }
    if (count != 0 && plan.has_table) {
        auto view = sampler_at<TableView>(plan.sampler);
        plan.table = gpu.upload(view);
        std::memcpy(plan.sampler, &view, sizeof view);
    }
    return plan;
}

void Gpu::write(void* to, const void* from, std::size_t bytes) {
    if (bytes > 64 << 10) {
        copy(to, from, bytes);
        wait();
        return;
    }
    for (std::size_t done = 0; done < bytes; done += CommonKernels::most_put_bytes) {
        common_kernels().put(*this, static_cast<char*>(to) + done,
                             static_cast<const char*>(from) + done,
                             std::min(bytes - done, CommonKernels::most_put_bytes));
    }
}

Gpu::Memory Gpu::upload(TableView& table) {
    if (!table_ || table_serial_ != table.serial) {
        table_.reset();
        const Memory memory = allocate_own(table.size * sizeof(double));
        write(memory.get(), table.cells, table.size * sizeof(double));
        table_ = memory;
        table_serial_ = table.serial;
    }
    table.cells = static_cast<const double*>(table_.get());
    return table_;
}

void fill_planned(Gpu& gpu, Piece& piece, Request request, const LoadedPlan& plan, void* out,
                  std::size_t count) {
    const Shape& shape = plan.shape;
    const auto place = [&](u64 index) { return static_cast<char*>(out) + index * plan.value_size; };
    Piece moved = piece;
    Cursor& cursor = moved.cursor;

    // At most two values of a fill are half of a pair, and the host holds the pair.
    const auto draw_one = [&](u64 index) {
        u64 value = 0;
        const bool is_drawn = try_draw(cursor, cursor.engine.ref(), request, &value);
        if (is_drawn) {
            gpu.write(place(index), &value, plan.value_size);
        }
        return is_drawn;
    };
    const auto run = [&](u64 attempts, u64 index) {
        if (shape.rejects) {
            return fill_by_rejection(gpu, plan, moved, attempts, place(index));
        }
        const AnyEngine start = cursor.engine;
        if (attempts > UINT64_MAX / shape.draws || !cursor.discard({attempts * shape.draws})) {
            return false;
        }
        launch_plan(gpu, plan, start, attempts, place(index));
        plan.check();
        return true;
    };
    const u64 first = count != 0 && shape.gives() == 2 && cursor.pair.kind == shape.pair ? 1 : 0;
    const u64 attempts = (count - first) / shape.gives();
    const u64 end = first + attempts * shape.gives();
    if ((first != 0 && !draw_one(0)) || (attempts != 0 && !run(attempts, first)) ||
        (end != count && !draw_one(end))) {
        throw_exhausted(piece);
    }
    piece = moved;
}

void fill_planned(Gpu& gpu, Columns& columns, Request request, const LoadedPlan& plan, void* out,
                  std::size_t count) {
    require_fixed_rate(request, plan.shape);
    const RowSpan span = plan_rows(columns, plan.shape, count);
    if (count != 0) {
        launch_plan(gpu, plan, span.start, Rows{columns.count, span.begin, span.end, out});
        plan.check();
        columns.first.cursor = span.after;
    }
}

void fill_on(Gpu& gpu, Piece& piece, Request request, void* out, std::size_t count) {
    fill_any(gpu, piece, request, out, count);
}

void fill_on(Gpu& gpu, Columns& columns, Request request, void* out, std::size_t count) {
    fill_any(gpu, columns, request, out, count);
}

void fill_on(Gpu& gpu, SobolState& state, Request request, void* out, std::size_t count) {
    if (is_small(request.type)) {
        fill_small(gpu, state, request, out, count);
        return;
    }
    SobolDraws draws = draws_for(state, request, count);
    const OwnedRequest own = rising(request);
    const LoadedPlan plan = checked_plan(gpu, own.request, plain_uniforms(), out, count);
    if (count != 0 && plan.shape.length != 0) {
        fill_vectors(gpu, state, request, plan, out, count);
    } else if (count != 0) {
        const Gpu::Memory table = gpu.upload(draws.view.table);
        launch_plan(gpu, plan, draws, count, out);
        plan.check();
        discard(state, count / state.dimensions);
    }
}

void take_step_on(Gpu& gpu, const LastStep& step, OutputType type, void* values,
                  std::size_t count) {
    if (count != 0 && step.formula != LastStep::nothing) {
        gpu.common_kernels().take_step(gpu, step, type, values, count);
    }
}

} // namespace lanerng::detail
