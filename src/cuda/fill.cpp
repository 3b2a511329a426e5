// Plans a fill, charges its draws, and launches it.
#include "drivers.hpp"
#include "processor/float_mode.hpp"

#include <cstring>

namespace lanerng::detail {
namespace {

template <class Source>
void fill_small(Gpu& gpu, Source& source, Request request, void* out, std::size_t count,
                std::size_t unit) {
    const std::size_t most = std::min(count, whole_part(gpu.most_stored, unit));
    const Narrowing last = Narrowing::of(request);
    gpu.require_device_memory(out);
    const Gpu::Memory values = gpu.allocate(most * sizeof(u32));
    fill_in_stretches(source, count, most, [&](Source& moved, std::size_t first, std::size_t some) {
        fill_on(gpu, moved, before_narrowing(request), values.get(), some);
        gpu.common_kernels().narrow(gpu, last, values.get(), some,
                                    static_cast<char*>(out) + first * size_of(request.type));
    });
}

/// The elements of vectors go into scratch memory, and each coordinate is then made from them.
template <class Source>
void fill_vectors(Gpu& gpu, Source& source, const LoadedPlan& plan, void* out, std::size_t count,
                  std::size_t unit) {
    constexpr std::size_t scratch_values = std::size_t{1} << 24;
    const std::size_t most = std::min(count, whole_part(scratch_values, unit));
    const Gpu::Memory z = gpu.allocate(most * sizeof(double));
    const Request elements = element_request(plan.element);
    const LoadedPlan of_elements =
        checked_plan(gpu, elements, element_draws(draws_from(source)), z.get(), most);
    fill_in_stretches(source, count, most, [&](Source& moved, std::size_t first, std::size_t some) {
        fill_planned(gpu, moved, elements, of_elements, z.get(), some);
        plan.fill_vectors(gpu, plan.sampler,
                          {static_cast<const double*>(z.get()), some, unit / plan.shape.length,
                           static_cast<char*>(out) + first * plan.value_size});
    });
}

template <class Source>
void fill_any(Gpu& gpu, Source& source, Request request, void* out, std::size_t count) {
    // Planning on the CPU takes time, and single numbers from one sequence have no unit to check.
    const bool is_plain = std::same_as<Source, Piece> && !is_small(request.type) &&
                          (request.is_users() || !all_distributions()[request.index].has_vectors);
    const std::size_t unit = is_plain ? 1 : unit_of(source, request, count);
    if (is_small(request.type) && count != 0) {
        fill_small(gpu, source, request, out, count, unit);
        return;
    }
    const OwnedRequest own = planned_for(source, request);
    const LoadedPlan plan = checked_plan(gpu, own.request, draws_from(source), out, count);
    if (count != 0) {
        plan.shape.length != 0 ? fill_vectors(gpu, source, plan, out, count, unit)
                               : fill_planned(gpu, source, request, plan, out, count);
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

void fill_planned(Gpu& gpu, Columns& columns, Request /*request*/, const LoadedPlan& plan,
                  void* out, std::size_t count) {
    const RowSpan span = plan_rows(columns, plan.shape, count);
    launch_plan(gpu, plan, span.start, ColumnRows{columns.count, span.begin, span.end, out});
    plan.check();
    columns.first.cursor = span.after;
}

void fill_planned(Gpu& gpu, SobolState& points, Request request, const LoadedPlan& plan, void* out,
                  std::size_t count) {
    SobolDraws draws = draws_for(points, request, count);
    const Gpu::Memory table = gpu.upload(draws.view.table);
    launch_plan(gpu, plan, draws, count, out);
    plan.check();
    discard(points, count / points.dimensions);
}

void fill_on(Gpu& gpu, AnySource source, Request request, void* out, std::size_t count) {
    visit_for_gpu(gpu, source, [&](auto& own) { fill_any(gpu, own, request, out, count); });
}

} // namespace lanerng::detail
