// draw and fill for one sequence.
#include "../core/float_mode.hpp"
#include "attempts.hpp"

#include <algorithm>
#include <atomic>

namespace lanerng::detail {
namespace {

std::atomic<const Kernels*> active_kernels = nullptr;

const Kernels& chosen_kernels(Isa isa) {
    if (isa != Isa::automatic) {
        return kernels_for(isa);
    }
    const Kernels* kernels = active_kernels.load(std::memory_order_relaxed);
    if (kernels == nullptr) {
        active_kernels = kernels = &kernels_for(isa);
    }
    return *kernels;
}

/// Makes exactly `count` values, a whole number of attempts' worth. No round has more attempts
/// than are still needed if all are accepted, so none runs past the scalar loop's last draw.
bool fill_by_attempts(Cursor& cursor, const AttemptRunner& runner, char* out, std::size_t count,
                      unsigned requested_threads) {
    const Shape& shape = runner.plan.shape;
    while (count != 0) {
        const std::size_t attempts = shape.gives() == 2 ? count / 2 : count;
        if (!cursor.left.take(attempts * shape.takes)) {
            return false;
        }
        const unsigned threads = threads_for(attempts * shape.takes, requested_threads);
        const std::size_t made = threads == 1
                                     ? runner.run(cursor.engine, attempts, out)
                                     : runner.run_on_threads(cursor.engine, attempts, out, threads);
        out += made * runner.plan.value_size;
        count -= made;
    }
    return true;
}

void draw_with(const Kernels& kernels, Piece& piece, Request request, void* out) {
    if (!kernels.entry(request).draw(piece.cursor, request.distribution, request.type, out)) {
        throw_exhausted(piece);
    }
}

/// The active kernels, once a draw has found the standard mode. A program that traps on
/// floating-point exceptions from its start never gets here, and so keeps its traps masked.
std::atomic<const Kernels*> quick_kernels = nullptr;

[[gnu::noinline]] void draw_in_standard_mode(Piece& piece, Request request, void* out) {
    const Kernels& kernels = chosen_kernels(Isa::automatic);
    if (StandardFloatMode::is_set()) {
        quick_kernels.store(&kernels, std::memory_order_relaxed);
    }
    const StandardFloatMode mode;
    draw_with(kernels, piece, request, out);
}

} // namespace

Shape shape_of(Request request, EngineKind engine) {
    const StandardFloatMode mode;
    Plan plan;
    chosen_kernels(Isa::automatic)
        .entry(request)
        .plan(request.distribution, {engine, request.type}, plan);
    return plan.shape;
}

void draw(Piece& piece, Request request, void* out) {
    const Kernels* kernels = quick_kernels.load(std::memory_order_relaxed);
    if (kernels != nullptr && StandardFloatMode::gives_standard_results()) [[likely]] {
        draw_with(*kernels, piece, request, out);
    } else {
        draw_in_standard_mode(piece, request, out);
    }
}

void fill(Piece& piece, Request request, void* out, std::size_t count, FillOptions options) {
    const Kernels& kernels = chosen_kernels(options.isa);
    const Kernels::Entry& entry = kernels.entry(request);
    const StandardFloatMode mode;
    const auto draw_one = [&](Cursor& cursor, char* to) {
        if (!entry.draw(cursor, request.distribution, request.type, to)) {
            throw_exhausted(piece);
        }
    };
    char* next = static_cast<char*>(out);
    if (count == 1) {
        draw_one(piece.cursor, next);
        return;
    }
    Plan plan;
    entry.plan(request.distribution, {piece.cursor.engine.kind, request.type}, plan);
    if (count == 0) {
        return;
    }

    // The scalar loop closes an open pair, and opens the last one.
    Cursor cursor = piece.cursor;
    if (plan.shape.gives() == 2 && cursor.pair.kind == plan.shape.pair) {
        draw_one(cursor, next);
        next += plan.value_size;
        --count;
    }
    cursor.pair.kind = PairKind::none;
    const std::size_t bulk = plan.shape.gives() == 2 ? count - count % 2 : count;
    const AttemptRunner runner{kernels, plan, count * plan.value_size >= streaming_bytes};
    if (!fill_by_attempts(cursor, runner, next, bulk, options.threads)) {
        throw_exhausted(piece);
    }
    if (bulk != count) {
        draw_one(cursor, next + bulk * plan.value_size);
    }
    piece.cursor = cursor;
}

} // namespace lanerng::detail
