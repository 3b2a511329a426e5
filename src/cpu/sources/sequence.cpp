// One sequence, as a source.
#include "cpu/drivers/few_uniforms.hpp"
#include "processor/float_mode.hpp"
#include "sequence/bulk.hpp"
#include "sequence/rows.hpp"
#include "steps.hpp"

namespace lanerng::detail {

Shape shape_of(Request request, DrawTraits draws) {
    if (request.is_users()) {
        return UserFunctions::of(request).shape.on(draws);
    }
    const StandardFloatMode mode;
    return kernels_for(Isa::automatic).plan(before_narrowing(request), draws).shape;
}

namespace {

/// What make() throws, for try_fill to catch.
struct OutOfDraws {};

[[gnu::always_inline]] inline bool fill_values(Position& position, EngineRef<> engine,
                                               const FillJob& job) {
    const Kernels& kernels = job.kernels;
    const Plan& plan = job.plan;
    const Request& request = job.request;
    const std::size_t count = job.count;
    const unsigned threads = job.options.threads;
    const AttemptRunner runner{kernels, plan, count * plan.value_size >= streaming_bytes};
    const auto place = [&](std::size_t i) {
        return static_cast<char*>(job.out) + i * plan.value_size;
    };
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

/// Threads, vectors, a user's functions and narrowing may throw, so they work on a copy.
[[gnu::noinline]] bool fill_on_copy(Position& position, EngineRef<> engine, const FillJob& job) {
    Cursor moved{position, AnyEngine::from(engine)};
    try {
        check_and_make(moved, job);
    } catch (const OutOfDraws&) {
        return false;
    }
    position = static_cast<const Position&>(moved);
    moved.engine.copy_to(engine);
    return true;
}

} // namespace

std::size_t check(const Cursor& /*cursor*/, Request request, const Shape& shape,
                  std::size_t count) {
    return checked_row(request, shape, count, 1);
}

void make(Cursor& cursor, const FillJob& job) {
    if (!(job.plan.shape.length != 0 ? fill_vectors(cursor, job)
                                     : fill_values(cursor, cursor.engine.ref(), job))) {
        throw OutOfDraws{}; // NOLINT(bugprone-std-exception-baseclass): no caller ever sees it.
    }
}

bool try_fill(Position& position, EngineRef<> engine, const Request& request, void* out,
              std::size_t count, FillOptions options) {
    const Kernels& kernels = kernels_for(options.isa);
    if (try_few_uniforms(position, engine, request, out, count)) {
        return true;
    }
    const StandardFloatMode mode;
    bool needs_narrowing = is_small(request.type);
    if (count <= most_drawn_singly && !needs_narrowing && kernels.can_draw(request)) {
        return kernels.draw_few(position, engine, request, out, count);
    }
    Plan plan = kernels.plan(before_narrowing(request), engine.kind);
    if (needs_narrowing && kernels.source(engine, plan.shape.input).can_mask(plan)) [[unlikely]] {
        plan.value_size = size_of(request.type);
        needs_narrowing = false;
    }
    const FillJob job{kernels, plan, request, out, count, options};
    if (options.threads != 1 || plan.shape.length != 0 || request.is_users() || needs_narrowing) {
        return fill_on_copy(position, engine, job);
    }
    const LongCount left = position.left;
    const PairKind open = position.pair.kind;
    const bool is_filled = fill_values(position, engine, job);
    if (!is_filled) {
        position.left = left;
        // The old pair's values are intact, since only a fill's last value opens a new pair.
        position.pair.kind = open;
    }
    return is_filled;
}

} // namespace lanerng::detail
