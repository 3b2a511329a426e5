// Fills of vectors: makes their elements, and then each coordinate from them.
#include "attempts.hpp"
#include "core/float_mode.hpp"
#include "core/names.hpp"
#include "core/rows.hpp"

#include <lanerng/detail/base/parallel.hpp>

#include <algorithm>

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
        std::vector<double> across(n * pack_multiple);
        std::size_t column = first % columns;
        std::size_t row = first / columns * n * columns;
        for (; first < last; first += pack_multiple) {
            const std::size_t lanes = std::min(pack_multiple, last - first);
            std::size_t start[pack_multiple];
            for (std::size_t lane = 0; lane < lanes; ++lane) {
                start[lane] = row + column;
                if (++column == columns) {
                    column = 0;
                    row += n * columns;
                }
            }
            for (std::size_t j = 0; j < n; ++j) {
                for (std::size_t lane = 0; lane < lanes; ++lane) {
                    across[j * pack_multiple + lane] = z[start[lane] + j * columns];
                }
            }
            for (std::size_t i = 0; i < n; ++i) {
                double x[pack_multiple];
                plan.coordinate(plan.sampler, i, across.data(), x);
                for (std::size_t lane = 0; lane < lanes; ++lane) {
                    out[start[lane] + i * columns] = static_cast<T>(x[lane]);
                }
            }
        }
    }
};

} // namespace

bool fill_vectors(Cursor& cursor, Request request, const Plan& plan, void* out, std::size_t count,
                  FillOptions options) {
    require_whole_vectors(request, plan.shape, count, 1);
    const Kernels& kernels = kernels_for(options.isa);
    const Product product{plan, 1};
    const Plan element = kernels.plan(element_request(plan.element), plain_uniforms());
    const AttemptRunner elements{kernels, element, false};
    const AnyEngine origin = cursor.engine;
    if (!cursor.discard(count)) {
        return false;
    }

    const std::size_t n = product.dimensions();
    const std::size_t chunk = product.vectors_in(std::size_t{1} << 16) * n;
    const auto task = [&](std::size_t i) {
        AnyEngine engine = origin;
        engine.jump(LongCount{i * chunk});
        const std::size_t end = std::min((i + 1) * chunk, count);
        std::vector<double> z(std::min(product.vectors_in(2 * tile_size) * n, count));
        for (std::size_t done = i * chunk; done < end; done += z.size()) {
            const std::size_t part = std::min(z.size(), end - done);
            elements.run(engine, part, reinterpret_cast<char*>(z.data()));
            product.run(z.data(), static_cast<char*>(out) + done * size_of(request.type), 0,
                        part / n);
        }
    };
    for_each_task(divide_up(count, chunk), threads_for(product.cost(count), options.threads), task);
    return true;
}

void fill_vectors(Columns& columns, ColumnCache& cache, Request request, const Plan& plan,
                  void* out, std::size_t count, FillOptions options) {
    require_whole_vectors(request, plan.shape, count, columns.count);
    const Kernels& kernels = kernels_for(options.isa);
    const Product product{plan, columns.count};
    const Plan element = kernels.plan(element_request(plan.element), plain_uniforms());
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
