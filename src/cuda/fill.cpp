// The drivers of the catalogue's distributions.
#include "core/float_mode.hpp"
#include "rounds.hpp"

#include <lanerng/cuda/detail/drivers.hpp>

#include <lanerng/errors.hpp>

#include <cstring>

namespace lanerng::detail {
namespace {

/// The host makes the last few values of a fill that rejects attempts. On the device, each few
/// would cost a wait, since no round may run past the last value's draws.
constexpr u64 most_on_host = 4096;

/// Every sampler accepts over a third of its attempts. So a round of this many that accepts none
/// shows a fault in the device or its compiler, and would otherwise be repeated for ever.
void require_progress(u64 attempts, u64 values) {
    if (attempts >= 1024 && values == 0) {
        throw cuda::Error("the device rejected all of " + std::to_string(attempts) +
                          " attempts, so its results are wrong; run `lanerng verify`");
    }
}

/// For a sampler that rejects attempts, and a piece with no open pair. The first round shows the
/// rate of acceptance, and the second then gets within a run of the end.
template <class Launch>
void fill_by_rejection(Gpu& gpu, Piece& piece, Request request, const Shape& shape, char* out,
                       std::size_t count, Launch launch) {
    const std::size_t size = size_of(request.type);
    Cursor& cursor = piece.cursor;
    const u64 first = count / shape.gives();
    if (!cursor.left.take(first * shape.draws)) {
        throw_exhausted(piece);
    }
    cursor.pair.kind = PairKind::none;
    u64 made = run_round(gpu, shape, cursor.engine, first, out, launch);
    require_progress(first, made);
    const double attempts_a_value = static_cast<double>(first) / static_cast<double>(made + 1);
    while (count - made > most_on_host) {
        const double guess = static_cast<double>(count - made) * attempts_a_value * 1.1 + 1024;
        const u64 attempts =
            std::min(static_cast<u64>(guess), cursor.left.saturated() / shape.draws);
        if (attempts == 0) {
            throw_exhausted(piece);
        }
        const Progress more =
            run_ahead(gpu, cursor.engine, attempts, count - made, out + made * size, launch);
        require_progress(more.attempts, more.values);
        discard(piece, more.attempts * shape.draws);
        made += more.values;
    }
    if (made < count) {
        std::vector<u64> rest(count - made);
        fill(piece, request, rest.data(), rest.size(), {});
        gpu.copy(out + made * size, rest.data(), rest.size() * size);
    }
}

template <class Source>
void fill_any(Gpu& gpu, Source& source, Request request, void* out, std::size_t count) {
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
    } else {
        const StandardFloatMode mode;
        gpu.plan(request, draws, plan);
    }
    plan.shape = plan.shape.on(draws);
    plan.value_size = size_of(request.type);
    if (count != 0) {
        gpu.require_device_memory(out);
        plan.status = request.is_users() ? std::make_shared<StatusOnDevice>(gpu) : nullptr;
    }
    if (count != 0 && plan.has_table) {
        auto view = sampler_at<TableView>(plan.sampler);
        plan.table = gpu.upload(view);
        std::memcpy(plan.sampler, &view, sizeof view);
    }
    return plan;
}

Gpu::Memory Gpu::upload(TableView& table) {
    if (!table_ || table_serial_ != table.serial) {
        table_.reset();
        const Memory memory = allocate(table.size * sizeof(double));
        copy(memory.get(), table.cells, table.size * sizeof(double));
        table_ = memory;
        table_serial_ = table.serial;
    }
    table.cells = static_cast<const double*>(table_.get());
    return table_;
}

void fill_planned(Gpu& gpu, Piece& piece, Request request, const LoadedPlan& plan, void* out,
                  std::size_t count) {
    if (request.is_users() && plan.shape.rejects) {
        fill_by_users_rejection(gpu, piece, plan, out, count);
        return;
    }
    const std::size_t size = size_of(request.type);
    const auto place = [&](std::size_t index) { return static_cast<char*>(out) + index * size; };
    const auto launch = [&](const FillJob& job) { launch_plan(gpu, plan, job); };

    // At most two values of a fill are half of a pair, and the host holds the pair.
    const auto draw_one = [&](Cursor& cursor, std::size_t index) {
        u64 value = 0;
        if (!try_draw(cursor, cursor.engine.ref(), request, &value)) {
            return false;
        }
        gpu.put(place(index), value, size);
        return true;
    };
    if (!plan.shape.rejects || count < 4) {
        const auto run = [&](AnyEngine& engine, std::size_t attempts, std::size_t index) {
            return run_round(gpu, plan.shape, engine, attempts, place(index), launch);
        };
        const Cursor after = fill_in_bulk(piece, plan.shape, count, draw_one, run);
        plan.check();
        piece.cursor = after;
        return;
    }
    Piece moved = piece;
    const bool is_open = plan.shape.gives() == 2 && moved.cursor.pair.kind == plan.shape.pair;
    const std::size_t done = is_open && draw_one(moved.cursor, 0) ? 1 : 0;
    try {
        fill_by_rejection(gpu, moved, request, plan.shape, place(done), count - done, launch);
    } catch (const SegmentExhausted&) {
        throw_exhausted(piece); // Reports the draws that were left before the call.
    }
    piece = moved;
}

void fill_planned(Gpu& gpu, Columns& columns, Request request, const LoadedPlan& plan, void* out,
                  std::size_t count) {
    require_fixed_rate(request, plan.shape);
    const RowSpan span = plan_rows(columns, plan.shape, count);
    if (count != 0) {
        launch_plan(gpu, plan,
                    ColumnJob{span.start, columns.count, span.begin, span.end,
                              run_length_for(count, span.start.kind), out});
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
    SobolDraws draws = draws_for(state, request, count);
    const LoadedPlan plan = checked_plan(gpu, request, plain_uniforms(), out, count);
    if (count != 0) {
        const Gpu::Memory table = gpu.upload(draws.view.table);
        launch_plan(gpu, plan, SobolJob{draws, count, out});
        plan.check();
        discard(state, count / state.dimensions);
    }
}

} // namespace lanerng::detail
