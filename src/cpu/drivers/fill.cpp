// fill for one sequence.
#include "attempts.hpp"
#include "core/bulk.hpp"
#include "core/float_mode.hpp"

namespace lanerng::detail {

Shape shape_of(Request request, EngineKind engine) {
    const StandardFloatMode mode;
    return kernels_for(Isa::automatic).plan(request, engine).shape;
}

void fill(Piece& piece, Request request, void* out, std::size_t count, FillOptions options) {
    const Kernels& kernels = kernels_for(options.isa);
    const StandardFloatMode mode;
    if (count == 1) {
        if (!kernels.draw(piece.cursor, request, out)) {
            throw_exhausted(piece);
        }
        return;
    }
    const Plan plan = kernels.plan(request, piece.cursor.engine.kind);
    const AttemptRunner runner{kernels, plan, count * plan.value_size >= streaming_bytes};
    const auto place = [&](std::size_t i) { return static_cast<char*>(out) + i * plan.value_size; };
    const auto draw_one = [&](Cursor& cursor, std::size_t index) {
        return kernels.draw(cursor, request, place(index));
    };
    const auto run = [&](AnyEngine& engine, std::size_t attempts, std::size_t index) {
        return runner.run_on_threads(engine, attempts, place(index), options.threads);
    };
    piece.cursor = fill_in_bulk(piece, plan.shape, count, draw_one, run);
}

} // namespace lanerng::detail
