// fill for Sobol points.
#include "attempts.hpp"
#include "core/float_mode.hpp"
#include "core/names.hpp"
#include "sobol_walker.hpp"

#include <lanerng/detail/base/parallel.hpp>
#include <lanerng/errors.hpp>

namespace lanerng::detail {
namespace {

void require_points(const SobolState& state, u64 points) {
    if (points > state.remaining()) {
        throw SegmentExhausted("past the end of the 2^52 Sobol points: only " +
                               std::to_string(state.remaining()) + " are left");
    }
}

SobolDraws checked_draws(const SobolState& state, const char* name, const Shape& shape,
                         std::size_t count) {
    if (shape.takes != 1 || shape.rejects || shape.length != 0 || !shape.is_rising) {
        throw std::invalid_argument(
            std::string("sobol: ") + name +
            ", with these parameters, is not a rising function of one draw, so it would lose the "
            "points' evenness" +
            (shape.form == DrawForm::digit ? "; use equilikely" : ""));
    }
    if (count % state.dimensions != 0) {
        throw std::invalid_argument("sobol: the buffer must hold whole points of " +
                                    std::to_string(state.dimensions) + " values, got " +
                                    std::to_string(count));
    }
    require_points(state, count / state.dimensions);
    const u64 points_in_row = state.table.entries / state.dimensions;
    return {state.table.view(), state.next / points_in_row,
            state.next % points_in_row * state.dimensions, 0x1p-53};
}

SobolDraws draws_of_plan(const SobolState& state, Request request, const Plan& plan,
                         std::size_t count) {
    SobolDraws draws = checked_draws(state, distribution_name(request.index), plan.shape, count);
    draws.least = request.index == Catalogue::index_of<Uniform>() ? 0 : draws.least;
    return draws;
}

} // namespace

void discard(SobolState& state, u64 points) {
    require_points(state, points);
    state.next += points;
}

SobolDraws draws_for(const SobolState& state, Request request, std::size_t count) {
    const StandardFloatMode mode;
    return draws_of_plan(state, request,
                         kernels_for(Isa::automatic).plan(request, plain_uniforms()), count);
}

SobolDraws draws_for(const SobolState& state, const Shape& users, std::size_t count) {
    return checked_draws(state, "accept_reject", users, count);
}

void fill_sobol(SobolState& state, const SobolDraws& draws, const Kernels& kernels,
                const Plan& plan, void* out, std::size_t count, unsigned threads) {
    if (count == 0) {
        return;
    }
    threads = threads_for(count, threads);
    const std::size_t chunk =
        threads == 1 ? count : divide_up(count, 8 * tile_size * threads) * tile_size;
    const AttemptRunner runner{kernels, plan, count * plan.value_size >= streaming_bytes};
    for_each_task(divide_up(count, chunk), threads, [&](std::size_t i) {
        SobolWalker walker(kernels, draws);
        walker.seek(i * chunk);
        runner.run(walker.source(), smaller(chunk, count - i * chunk),
                   static_cast<char*>(out) + i * chunk * plan.value_size);
    });
    state.next += count / state.dimensions;
}

void fill(SobolState& state, Request request, void* out, std::size_t count, FillOptions options) {
    const Kernels& kernels = kernels_for(options.isa);
    const StandardFloatMode mode;
    const Plan plan = kernels.plan(request, plain_uniforms());
    fill_sobol(state, draws_of_plan(state, request, plan, count), kernels, plan, out, count,
               options.threads);
}

} // namespace lanerng::detail
