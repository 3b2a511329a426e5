// Fills of vectors: makes their elements, and then each coordinate from them.
#include "attempts.hpp"
#include "core/float_mode.hpp"
#include "core/names.hpp"
#include "core/rows.hpp"

#include <lanerng/detail/base/parallel.hpp>

#include <algorithm>
#include <memory>

namespace lanerng::detail {
namespace {

/// In `z` and in `out`, coordinate j of vector v of column c is at (v n + j) columns + c.
struct Product {
    const Plan& plan;
    std::size_t columns;

    [[nodiscard]] std::size_t dimensions() const { return plan.shape.length; }

    /// Whole packs of vectors, with about that many values in all.
    [[nodiscard]] std::size_t vectors_in(std::size_t values) const {
        return std::max(pack_multiple, values / dimensions() / pack_multiple * pack_multiple);
    }

    /// The work for that many values, in draws.
    [[nodiscard]] std::size_t cost(std::size_t values) const {
        return values * (1 + dimensions() / 32);
    }

    /// Makes the vectors from `first` up to `last`, counting across the columns first.
    void run(const double* z, void* out, std::size_t first, std::size_t last) const {
        if (plan.value_size == sizeof(float)) {
            run_as(z, static_cast<float*>(out), first, last);
        } else {
            run_as(z, static_cast<double*>(out), first, last);
        }
    }

private:
    /// Each lane has a vector of its own, so any number of dimensions fills the lanes.
    template <class T>
    void run_as(const double* z, T* out, std::size_t first, std::size_t last) const {
        const std::size_t n = dimensions();
        const auto memory = std::make_unique_for_overwrite<double[]>(2 * n * pack_multiple + 8);
        double* const across =
            memory.get() + -reinterpret_cast<std::uintptr_t>(memory.get()) % 64 / 8;
        for (; columns == 1 && first + pack_multiple <= last; first += pack_multiple) {
            run_pack(z + first * n, out + first * n, pack_multiple, across,
                     [n](std::size_t lane, std::size_t j) { return lane * n + j; });
        }
        for (; first < last; first += pack_multiple) {
            const std::size_t lanes = std::min(pack_multiple, last - first);
            std::size_t start[pack_multiple];
            std::size_t column = first % columns;
            std::size_t row = first / columns * n * columns;
            for (std::size_t lane = 0; lane < lanes; ++lane) {
                start[lane] = row + column;
                if (++column == columns) {
                    column = 0;
                    row += n * columns;
                }
            }
            if (lanes != pack_multiple) {
                std::fill_n(across, n * pack_multiple, 0.0);
            }
            run_pack(z, out, lanes, across,
                     [&](std::size_t lane, std::size_t j) { return start[lane] + j * columns; });
        }
    }

    /// place(lane, j) is where a lane's vector has its element and its coordinate j.
    template <class T, class Place>
    [[gnu::always_inline]] void run_pack(const double* z, T* out, std::size_t lanes, double* across,
                                         Place place) const {
        const std::size_t n = dimensions();
        double* const x = across + n * pack_multiple;
        for (std::size_t j = 0; j < n; ++j) {
            LANERNG_UNROLL
            for (std::size_t lane = 0; lane < lanes; ++lane) {
                across[j * pack_multiple + lane] = z[place(lane, j)];
            }
        }
        plan.coordinates(plan.sampler, across, x);
        for (std::size_t j = 0; j < n; ++j) {
            LANERNG_UNROLL
            for (std::size_t lane = 0; lane < lanes; ++lane) {
                out[place(lane, j)] = static_cast<T>(x[j * pack_multiple + lane]);
            }
        }
    }
};

Plan element_plan(const Kernels& kernels, const Plan& plan, EngineKind engine) {
    return kernels.plan(element_request(plan.element), element_draws(draws_of(engine)));
}

} // namespace

bool fill_vectors(Cursor& cursor, Request request, const Plan& plan, void* out, std::size_t count,
                  FillOptions options) {
    require_whole_vectors(request, plan.shape, count, 1);
    const Kernels& kernels = kernels_for(options.isa);
    const Product product{plan, 1};
    const Plan element = element_plan(kernels, plan, cursor.engine.kind);
    const AttemptRunner elements{kernels, element, false};
    if (!cursor.left.take(count)) {
        return false;
    }
    if (count == 0) {
        return true;
    }
    cursor.pair.kind = PairKind::none;

    const AnyEngine origin = cursor.engine;
    const std::size_t n = product.dimensions();
    const unsigned threads = threads_for(product.cost(count), options.threads);
    const std::size_t chunk = threads == 1 ? count : product.vectors_in(std::size_t{1} << 16) * n;
    const auto task = [&](std::size_t i) {
        AnyEngine engine = origin;
        engine.jump(LongCount{i * chunk});
        const std::size_t end = std::min((i + 1) * chunk, count);
        std::vector<double> z(std::min(product.vectors_in(tile_size / 2) * n, count));
        for (std::size_t done = i * chunk; done < end; done += z.size()) {
            const std::size_t part = std::min(z.size(), end - done);
            elements.run(engine, part, reinterpret_cast<char*>(z.data()));
            product.run(z.data(), static_cast<char*>(out) + done * size_of(request.type), 0,
                        part / n);
        }
        if (end == count) {
            cursor.engine = engine;
        }
    };
    for_each_task(divide_up(count, chunk), threads, task);
    return true;
}

void fill_vectors(Columns& columns, ColumnCache& cache, Request request, const Plan& plan,
                  void* out, std::size_t count, FillOptions options) {
    require_whole_vectors(request, plan.shape, count, columns.count);
    const Kernels& kernels = kernels_for(options.isa);
    const Product product{plan, columns.count};
    const Plan element = element_plan(kernels, plan, columns.first.origin.kind);
    plan_rows(columns, {}, count);

    const std::size_t n = product.dimensions();
    const std::size_t chunk = product.vectors_in(std::size_t{1} << 16);
    const std::size_t wanted = 4 * draws_per_thread * thread_count(options.threads);
    std::vector<double> z(std::min(whole_part(wanted, n * columns.count), count));
    Columns moved = columns;
    for (std::size_t done = 0; done < count; done += z.size()) {
        const std::size_t part = std::min(z.size(), count - done);
        char* const place = static_cast<char*>(out) + done * size_of(request.type);
        fill_columns(moved, cache, kernels, element, z.data(), part, options.threads);
        for_each_task(divide_up(part / n, chunk), threads_for(product.cost(part), options.threads),
                      [&](std::size_t i) {
                          product.run(z.data(), place, i * chunk,
                                      std::min((i + 1) * chunk, part / n));
                      });
    }
    columns = moved;
}

} // namespace lanerng::detail
