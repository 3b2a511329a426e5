// Fills of vectors: makes their elements, and then each coordinate from them.
#include "attempts.hpp"
#include "distributions/names.hpp"
#include "processor/float_mode.hpp"
#include "sequence/rows.hpp"
#include "sequence/stretches.hpp"

#include <algorithm>
#include <memory>

namespace lanerng::detail {
namespace {

/// In `z` and in `out`, coordinate j of vector v of column c is at (v n + j) columns + c.
struct Product {
    const Plan& plan;
    OutputType type;
    std::size_t columns;

    [[nodiscard]] std::size_t dimensions() const { return plan.shape.length; }

    /// The vectors that are worked on at once. A pack of very long ones would take too much memory.
    [[nodiscard]] std::size_t width() const { return dimensions() > 1 << 16 ? 1 : pack_multiple; }

    /// Whole packs of vectors, with about that many values in all.
    [[nodiscard]] std::size_t vectors_in(std::size_t values) const {
        return whole_part(values / dimensions(), width());
    }

    /// The work for that many values, in draws.
    [[nodiscard]] std::size_t cost(std::size_t values) const {
        return values * (4 + std::min<std::size_t>(dimensions(), 4096) / 32);
    }

    /// Makes the vectors from `first` up to `last`, counting across the columns first.
    void run(const double* z, void* out, std::size_t first, std::size_t last) const {
        if (plan.short_vectors != nullptr && columns == 1) {
            const std::size_t skipped = first * dimensions();
            plan.short_vectors(plan.sampler, z + skipped, last - first,
                               static_cast<char*>(out) + skipped * plan.value_size);
        } else if (type == OutputType::float64) {
            run_as(z, static_cast<double*>(out), first, last);
        } else if (type == OutputType::float32) {
            run_as(z, static_cast<float*>(out), first, last);
        } else if (is_narrow(type)) {
            run_as(z, static_cast<u32*>(out), first, last);
        } else {
            run_as(z, static_cast<i64*>(out), first, last);
        }
    }

private:
    /// Each lane has a vector of its own, so any number of dimensions fills the lanes.
    template <class T>
    void run_as(const double* z, T* out, std::size_t first, std::size_t last) const {
        const std::size_t n = dimensions();
        const std::size_t fewest_for_lanes = n < 64 ? 4 : 12;
        const std::size_t most = last - first < fewest_for_lanes ? 1 : width();
        const auto memory = std::make_unique_for_overwrite<double[]>(2 * n * most + 8);
        double* const across =
            memory.get() + -reinterpret_cast<std::uintptr_t>(memory.get()) % 64 / 8;
        for (; columns == 1 && most != 1 && first + most <= last; first += most) {
            run_pack<pack_multiple>(z + first * n, out + first * n, pack_multiple, across,
                                    [n](std::size_t lane) { return lane * n; });
        }
        while (first < last) {
            const std::size_t lanes =
                last - first < fewest_for_lanes ? 1 : std::min(most, last - first);
            std::size_t start[pack_multiple];
            for (std::size_t lane = 0; lane < lanes; ++lane, ++first) {
                start[lane] = first / columns * n * columns + first % columns;
            }
            const auto start_of = [&](std::size_t lane) { return start[lane]; };
            if (lanes == 1) {
                run_pack<1>(z, out, 1, across, start_of);
            } else {
                std::fill_n(across, lanes == pack_multiple ? 0 : n * pack_multiple, 0.0);
                run_pack<pack_multiple>(z, out, lanes, across, start_of);
            }
        }
    }

    template <std::size_t Width, class T, class Start>
    [[gnu::always_inline]] void run_pack(const double* z, T* out, std::size_t lanes, double* across,
                                         Start start_of) const {
        const std::size_t n = dimensions();
        double* const x = across + n * Width;
        for (std::size_t j = 0; j < n; ++j, z += columns) {
#pragma GCC unroll 4
            for (std::size_t lane = 0; lane < lanes; ++lane) {
                across[j * Width + lane] = z[start_of(lane)];
            }
        }
        (Width == 1 ? plan.coordinates_of_one : plan.coordinates)(plan.sampler, across, Width, x);
        for (std::size_t j = 0; j < n; ++j, out += columns) {
#pragma GCC unroll 4
            for (std::size_t lane = 0; lane < lanes; ++lane) {
                out[start_of(lane)] = static_cast<T>(x[j * Width + lane]);
            }
        }
    }
};

Plan element_plan(const Kernels& kernels, const Plan& plan, EngineKind engine) {
    return kernels.plan(element_request(plan.element), element_draws(draws_of(engine)));
}

} // namespace

bool fill_vectors(Cursor& cursor, const FillJob& job) {
    const auto& kernels = job.kernels;
    const auto& plan = job.plan;
    const std::size_t count = job.count;
    const Product product{plan, job.request.type, 1};
    const Plan element = element_plan(kernels, plan, cursor.engine.kind);
    const AttemptRunner elements{kernels, element, false};
    if (!cursor.left.take(count * element.shape.draws)) {
        return false;
    }
    if (count == 0) {
        return true;
    }
    cursor.pair.kind = PairKind::none;

    const AnyEngine origin = cursor.engine;
    const std::size_t n = product.dimensions();
    const unsigned threads = threads_for(product.cost(count), job.options.threads);
    const auto run_from = [&](const AttemptRunner& /*runner*/, std::size_t first, std::size_t some,
                              char* to) {
        AnyEngine engine = origin;
        engine.jump(LongCount{first} * element.shape.draws);
        std::vector<double> z(std::min(product.vectors_in(tile_size / 2) * n, some));
        for (std::size_t done = 0; done < some; done += z.size()) {
            const std::size_t part = std::min(z.size(), some - done);
            elements.run(engine, part, reinterpret_cast<char*>(z.data()));
            product.run(z.data(), to + done * plan.value_size, 0, part / n);
        }
        if (first + some == count) {
            cursor.engine = engine;
        }
        return some;
    };
    AttemptRunner{kernels, plan, false}.run_in_chunks(count,
                                                      product.vectors_in(std::size_t{1} << 16) * n,
                                                      threads, job.place(0), std::cref(run_from));
    return true;
}

void fill_vectors(Columns& columns, const FillJob& job,
                  void (*make_elements)(Columns&, const FillJob&)) {
    const Product product{job.plan, job.request.type, columns.count};
    const Plan element = element_plan(job.kernels, job.plan, columns.first.origin.kind);
    const std::size_t n = product.dimensions();
    const std::size_t wanted = 4 * draws_per_thread * thread_count(job.options.threads);
    std::vector<double> z(std::min(whole_part(wanted, n * columns.count), job.count));
    fill_in_stretches(
        columns, job.count, z.size(), [&](Columns& moved, std::size_t done, std::size_t count) {
            make_elements(moved, {job.kernels, element, element_request(job.plan.element), z.data(),
                                  count, job.options});
            share_out(count / n, product.vectors_in(std::size_t{1} << 16),
                      threads_for(product.cost(count), job.options.threads),
                      [&](std::size_t first, std::size_t some) {
                          product.run(z.data(), job.place(done), first, first + some);
                      });
        });
}

} // namespace lanerng::detail
