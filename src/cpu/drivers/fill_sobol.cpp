// fill for Sobol points.
#include "coordinates.hpp"
#include "core/float_mode.hpp"
#include "core/names.hpp"
#include "in_parts.hpp"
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

void require_rising(Request request, const Shape& shape) {
    if (shape.takes != 1 || shape.rejects || shape.kind == Kind::coupled || !shape.is_rising) {
        throw std::invalid_argument(
            std::string("sobol: ") + distribution_name(request.index) +
            ", with these parameters, is not a rising function of one draw, so it would lose the "
            "points' evenness");
    }
}

void require_dimensions(const SobolState& state, const char* subject, u64 coordinates) {
    if (coordinates != state.dimensions) {
        throw_bad_word(subject, ("the points' " + std::to_string(state.dimensions)).c_str(),
                       coordinates);
    }
}

SobolDraws draws_of_points(const SobolState& state, std::size_t count, double least) {
    if (count % state.dimensions != 0) {
        throw std::invalid_argument("sobol: the buffer must hold whole points of " +
                                    std::to_string(state.dimensions) + " values, got " +
                                    std::to_string(count));
    }
    require_points(state, count / state.dimensions);
    const u64 points_in_row = state.table.entries / state.dimensions;
    return {state.table.view(), state.next / points_in_row,
            state.next % points_in_row * state.dimensions, least};
}

SobolDraws checked_draws(const SobolState& state, Request request, const Shape& shape,
                         std::size_t count) {
    require_rising(request, shape);
    if (shape.length != 0) {
        require_dimensions(state, "sobol: the dimensions of a multivariate normal", shape.length);
    }
    return draws_of_points(state, count,
                           request.index == Catalogue::index_of<Uniform>() ? 0 : 0x1p-53);
}

template <class T>
void fill_coordinates(const Kernels& kernels, const SobolDraws& draws,
                      const Coordinates& coordinates, std::span<T> out, unsigned requested) {
    const std::size_t size = coordinates.size;
    const std::size_t batch =
        std::clamp<std::size_t>(16384 / size / pack_multiple, 1, 16) * pack_multiple * size;
    const unsigned threads = threads_for(2 * out.size(), requested);
    const std::size_t share = divide_up<std::size_t>(divide_up(out.size(), batch), threads) * batch;
    for_each_task(threads, threads, [&](std::size_t thread) {
        const std::size_t end = smaller(out.size(), (thread + 1) * share);
        CoordinateMaker maker(kernels, coordinates);
        SobolWalker walker(kernels, draws);
        std::vector<double> u(smaller(batch, out.size()) + tile_size);
        for (std::size_t first = thread * share; first < end; first += batch) {
            const std::size_t some = smaller(batch, end - first);
            walker.seek(first);
            for (std::size_t done = 0; done < some; done += tile_size) {
                walker.source().fill(&u[done], smaller(tile_size, some - done));
            }
            maker.place(u.data(), some / size, u.data(), size, 1);
            std::transform(u.data(), u.data() + some, &out[first],
                           [](double x) { return static_cast<T>(x); });
        }
    });
}

} // namespace

void discard(SobolState& state, u64 points) {
    require_points(state, points);
    state.next += points;
}

SobolDraws draws_for(const SobolState& state, Request request, std::size_t count) {
    return checked_draws(state, request, shape_of(rising(request).request, plain_uniforms()),
                         count);
}

void fill(SobolState& state, Request request, void* out, std::size_t count, FillOptions options) {
    if (is_small(request.type)) {
        fill_by_narrowing(state, request, out, count, options);
        return;
    }
    const Kernels& kernels = kernels_for(options.isa);
    const StandardFloatMode mode;
    const OwnedRequest own = rising(request);
    const Plan plan = kernels.plan(own.request, plain_uniforms());
    const SobolDraws draws = checked_draws(state, request, plan.shape, count);
    if (count == 0) {
        return;
    }
    if (plan.shape.length != 0) {
        const Coordinates normals({Variate(request, nullptr)}, "sobol", true);
        is_narrow(request.type)
            ? fill_coordinates(kernels, draws, normals, std::span(static_cast<float*>(out), count),
                               options.threads)
            : fill_coordinates(kernels, draws, normals, std::span(static_cast<double*>(out), count),
                               options.threads);
        state.next += count / state.dimensions;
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

void fill(SobolState& state, const std::vector<Variate>& variates, std::span<double> out,
          FillOptions options) {
    const Kernels& kernels = kernels_for(options.isa);
    const StandardFloatMode mode;
    const Coordinates coordinates(variates, "sobol", true);
    require_dimensions(state, "sobol: the variates' coordinates", coordinates.size);
    fill_coordinates(kernels, draws_of_points(state, out.size(), 0x1p-53), coordinates, out,
                     options.threads);
    state.next += out.size() / state.dimensions;
}

} // namespace lanerng::detail
