// fill for Sobol points.
#include "attempts.hpp"
#include "core/float_mode.hpp"
#include "core/names.hpp"
#include "in_parts.hpp"
#include "sobol_walker.hpp"

#include <lanerng/errors.hpp>

namespace lanerng::detail {
namespace {

void require_points(const SobolState& state, u64 points) {
    if (points > state.remaining()) {
        throw SegmentExhausted("past the end of the 2^52 Sobol points: only " +
                               std::to_string(state.remaining()) + " are left");
    }
}

SobolDraws checked_draws(const SobolState& state, Request request, const Shape& shape,
                         std::size_t count) {
    if (shape.takes != 1 || shape.rejects || shape.length != 0 || !shape.is_rising) {
        throw std::invalid_argument(
            std::string("sobol: ") + distribution_name(request.index) +
            ", with these parameters, is not a rising function of one draw, so it would lose the "
            "points' evenness" +
            (shape.input == Input::digit ? "; use equilikely" : ""));
    }
    if (count % state.dimensions != 0) {
        throw std::invalid_argument("sobol: the buffer must hold whole points of " +
                                    std::to_string(state.dimensions) + " values, got " +
                                    std::to_string(count));
    }
    require_points(state, count / state.dimensions);
    const u64 points_in_row = state.table.entries / state.dimensions;
    return {state.table.view(), state.next / points_in_row,
            state.next % points_in_row * state.dimensions,
            request.index == Catalogue::index_of<Uniform>() ? 0 : 0x1p-53};
}

} // namespace

void discard(SobolState& state, u64 points) {
    require_points(state, points);
    state.next += points;
}

SobolDraws draws_for(const SobolState& state, Request request, std::size_t count) {
    return checked_draws(state, request, shape_of(request, plain_uniforms()), count);
}

void fill(SobolState& state, Request request, void* out, std::size_t count, FillOptions options) {
    if (is_small(request.type)) {
        fill_by_narrowing(state, request, out, count, options);
        return;
    }
    const Kernels& kernels = kernels_for(options.isa);
    const StandardFloatMode mode;
    const Plan plan = kernels.plan(request, plain_uniforms());
    const SobolDraws draws = checked_draws(state, request, plan.shape, count);
    if (count == 0) {
        return;
    }
    const std::size_t tiles = 4 + draws.view.width() / 256; // A seek reads some dozens of rows.
    AttemptRunner{kernels, plan, count * plan.value_size >= streaming_bytes}.run_in_chunks(
        count, tiles * tile_size, threads_for(count, options.threads), static_cast<char*>(out),
        [&](const AttemptRunner& runner, std::size_t first, std::size_t some, char* to) {
            SobolWalker walker(runner.kernels, draws);
            walker.seek(first);
            return runner.run(walker.source(runner.plan.shape.input), some, to);
        });
    state.next += count / state.dimensions;
}

} // namespace lanerng::detail
