// fill for one sequence.
#include "attempts.hpp"
#include "core/bulk.hpp"
#include "core/float_mode.hpp"
#include "in_parts.hpp"

namespace lanerng::detail {

Shape shape_of(Request request, DrawTraits draws) {
    if (request.is_users()) {
        return UserFunctions::of(request).shape.on(draws);
    }
    const StandardFloatMode mode;
    return kernels_for(Isa::automatic).plan(request, draws).shape;
}

namespace {

[[gnu::always_inline]] inline bool fill_values(Position& position, EngineRef<> engine,
                                               const Kernels& kernels, const Request& request,
                                               const Plan& plan, void* out, std::size_t count,
                                               unsigned threads) {
    const AttemptRunner runner{kernels, plan, count * plan.value_size >= streaming_bytes};
    const auto place = [&](std::size_t i) { return static_cast<char*>(out) + i * plan.value_size; };
    const auto draw_one = [&](std::size_t index) {
        return kernels.draw(position, engine, request, place(index));
    };
    const auto run = [&](std::size_t attempts, std::size_t index) {
        return threads == 1
                   ? runner.run(kernels.source(engine, plan.shape.input), attempts, place(index))
                   : runner.run_on_threads(engine, attempts, place(index), threads);
    };
    if (request.is_users()) [[unlikely]] {
        Patience patience{most_rejections, throw_never_accepted};
        return run_rounds(position, plan.shape, count, draw_one,
                          [&](std::size_t attempts, std::size_t index) {
                              return patience.run(attempts, index, run);
                          });
    }
    return run_rounds(position, plan.shape, count, draw_one, run);
}

[[gnu::noinline]] bool fill_small(Position& position, EngineRef<> engine, const Request& request,
                                  void* out, std::size_t count, FillOptions options) {
    const Kernels& kernels = kernels_for(options.isa);
    const StandardFloatMode mode;
    Plan plan = kernels.plan(before_narrowing(request), engine.kind);
    plan.value_size = size_of(request.type);
    Cursor moved{position, AnyEngine::from(engine)};
    const auto fill_part = [&](Request wide, void* values, std::size_t part) {
        return try_fill(moved, moved.engine.ref(), wide, values, part, options);
    };
    if (kernels.source(engine, plan.shape.input).can_mask(plan)
            ? !fill_values(moved, moved.engine.ref(), kernels, request, plan, out, count,
                           options.threads)
            : !fill_by_narrowing(request, out, count,
                                 unit_of(draws_of(engine.kind), request, count), options,
                                 std::cref(fill_part))) {
        return false;
    }
    position = static_cast<const Position&>(moved);
    moved.engine.copy_to(engine);
    return true;
}

} // namespace

bool try_fill(Position& position, EngineRef<> engine, const Request& request, void* out,
              std::size_t count, FillOptions options) {
    if (is_small(request.type)) [[unlikely]] {
        return fill_small(position, engine, request, out, count, options);
    }
    const Kernels& kernels = kernels_for(options.isa);
    const StandardFloatMode mode;
    if (count == 1 && kernels.can_draw(request)) {
        return kernels.draw(position, engine, request, out);
    }
    const Plan plan = kernels.plan(request, engine.kind);
    if (options.threads == 1 && plan.shape.length == 0 && !request.is_users()) {
        const LongCount left = position.left;
        const PairKind open = position.pair.kind;
        const bool is_filled = fill_values(position, engine, kernels, request, plan, out, count, 1);
        if (!is_filled) {
            position.left = left;
            // The old pair's values are intact, since only a fill's last value opens a new pair.
            position.pair.kind = open;
        }
        return is_filled;
    }
    // Threads, vectors and a user's functions may throw, so they work on a copy.
    Cursor moved{position, AnyEngine::from(engine)};
    if (plan.shape.length != 0 ? !fill_vectors(moved, request, plan, out, count, options)
                               : !fill_values(moved, moved.engine.ref(), kernels, request, plan,
                                              out, count, options.threads)) {
        return false;
    }
    position = static_cast<const Position&>(moved);
    moved.engine.copy_to(engine);
    return true;
}

} // namespace lanerng::detail
