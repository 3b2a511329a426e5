// Sobol points, as a source.
#include "cpu/drivers/coordinates.hpp"
#include "cpu/drivers/sobol_walker.hpp"
#include "distributions/names.hpp"
#include "processor/float_mode.hpp"
#include "steps.hpp"

#include <lanerng/errors.hpp>

#include <algorithm>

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

template <class T>
void fill_coordinates(const Kernels& kernels, const SobolDraws& draws,
                      const Coordinates& coordinates, std::span<T> out, unsigned requested) {
    const std::size_t size = coordinates.size;
    const std::size_t batch =
        std::clamp<std::size_t>(16384 / size / pack_multiple, 1, 16) * pack_multiple * size;
    const unsigned threads = threads_for(2 * out.size(), requested);
    share_out(out.size(), share_of(out.size(), batch, threads, 1), threads,
              [&](std::size_t start, std::size_t count) {
                  const std::size_t end = start + count;
                  CoordinateMaker maker(kernels, coordinates);
                  SobolWalker walker(kernels, draws);
                  std::vector<double> u(smaller(batch, out.size()) + tile_size);
                  for (std::size_t first = start; first < end; first += batch) {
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
    return draws_of_points(state, count,
                           request.index == Catalogue::index_of<Uniform>() ? 0 : 0x1p-53);
}

std::size_t check(const SobolState& points, Request request, const Shape& shape,
                  std::size_t count) {
    require_rising(request, shape);
    if (shape.length != 0) {
        require_dimensions(points, "sobol: the dimensions of a multivariate normal", shape.length);
    }
    draws_for(points, request, count);
    return points.dimensions;
}

void make(SobolState& points, const FillJob& job) {
    const SobolDraws draws = draws_for(points, job.request, job.count);
    const unsigned threads = job.options.threads;
    if (job.plan.shape.length != 0) {
        const Coordinates normals({Variate(job.request, nullptr)}, "sobol", true);
        is_narrow(job.request.type)
            ? fill_coordinates(job.kernels, draws, normals,
                               std::span(static_cast<float*>(job.out), job.count), threads)
            : fill_coordinates(job.kernels, draws, normals,
                               std::span(static_cast<double*>(job.out), job.count), threads);
    } else if (job.count != 0) {
        const std::size_t tiles = 4 + draws.view.width() / 256; // A seek reads some dozens of rows.
        AttemptRunner{job.kernels, job.plan, job.count * job.plan.value_size >= streaming_bytes}
            .run_in_chunks(
                job.count, tiles * tile_size, threads_for(job.count, threads), job.place(0),
                [&](const AttemptRunner& runner, std::size_t first, std::size_t some, char* to) {
                    SobolWalker walker(runner.kernels, draws);
                    walker.seek(first);
                    return runner.run(walker.source(runner.plan.shape.input), some, to);
                });
    }
    points.next += job.count / points.dimensions;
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
