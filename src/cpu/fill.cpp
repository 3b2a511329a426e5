// draw and fill for one sequence.
#include "../core/bulk.hpp"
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
    if (count == 1) {
        draw_with(kernels, piece, request, out);
        return;
    }
    Plan plan;
    entry.plan(request.distribution, {piece.cursor.engine.kind, request.type}, plan);
    const AttemptRunner runner{kernels, plan, count * plan.value_size >= streaming_bytes};
    const auto place = [&](std::size_t i) { return static_cast<char*>(out) + i * plan.value_size; };
    const auto draw_one = [&](Cursor& cursor, std::size_t index) {
        return entry.draw(cursor, request.distribution, request.type, place(index));
    };
    const auto run = [&](AnyEngine& engine, std::size_t attempts, std::size_t index) {
        return runner.run_on_threads(engine, attempts, place(index), options.threads);
    };
    piece.cursor = fill_in_bulk(piece, plan.shape, count, draw_one, run);
}

} // namespace lanerng::detail
