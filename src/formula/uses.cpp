// A formula's values on arrays, and its samples.
#include "processor/float_mode.hpp"
#include "program.hpp"
#include "sequence/runs.hpp"

#include <lanerng/formula.hpp>

#include <algorithm>
#include <cmath>

namespace lanerng {
namespace detail {
namespace {

constexpr std::size_t samples_at_once = 1024;

/// Sets the uniforms of `count` samples, from sample `first` on.
using SeedReader = std::function<void(std::size_t first, std::size_t count, double* seeds)>;

template <class T>
void store_results(std::span<const double> row, std::size_t first, std::size_t j,
                   std::size_t results, T* out) {
    double bad = 0;
    for (const double x : row) {
        bad = is_sample<T>(x) ? bad : 1; // Without a branch, this runs in lanes.
    }
    if (bad != 0) {
        const auto found = std::ranges::find_if_not(row, [](double x) { return is_sample<T>(x); });
        throw BadSample(
            first + static_cast<std::size_t>(found - row.begin()),
            (results == 1 ? "the result" : "result " + std::to_string(j)) + " is " +
                (std::isnan(*found) ? "NaN" : to_text(*found) + ", which does not fit f32"));
    }
    out += first * results + j;
    if (results == 1) {
        std::ranges::transform(row, out, [](double x) { return static_cast<T>(x); });
    }
    for (std::size_t i = 0; results != 1 && i < row.size(); ++i) {
        out[i * results] = static_cast<T>(row[i]);
    }
}

void make_samples(const Program& program, const FormulaRequest& request, const SeedReader& read,
                  std::size_t first, std::size_t count, void* out) {
    alignas(64) double seeds[seed_draws * samples_at_once];
    const std::size_t results = request.formula.results;
    for (const std::size_t end = first + count; first < end; first += samples_at_once) {
        const std::size_t some = smaller(samples_at_once, end - first);
        read(first, some, seeds);
        pad(seeds + seed_draws * some, seed_draws * (-some % pack_multiple));
        try {
            program.run(seeds, some,
                        [&](std::size_t j, std::size_t at, std::span<const double> row) {
                            is_narrow(request.type)
                                ? store_results(row, at, j, results,
                                                static_cast<float*>(out) + first * results)
                                : store_results(row, at, j, results,
                                                static_cast<double*>(out) + first * results);
                        });
        } catch (const BadSample& error) {
            throw error.after(first);
        }
    }
}

/// Each task calls make_reader() once, and then reads samples in rising order.
void simulate(const FormulaRequest& request, std::size_t samples, void* out, FillOptions options,
              const std::function<SeedReader()>& make_reader) {
    const Program program(request.formula, DrawsFrom::seeds, options.isa);
    const std::size_t cost = program.cost() + 2 * seed_draws;
    const unsigned threads = threads_for(smaller(samples, SIZE_MAX / cost) * cost, options.threads);
    const std::size_t stretch = // It takes about a tenth of a second.
        request.poll
            ? divide_up((std::size_t{1} << 29) / cost, pack_multiple) * pack_multiple * threads
            : samples;
    for (std::size_t done = 0; done < samples; done += stretch) {
        if (done != 0) {
            request.poll();
        }
        const StandardFloatMode mode;
        const std::size_t some = smaller(stretch, samples - done);
        share_out(some, share_of(some, most_ids_at_once, threads, 16), threads,
                  [&](std::size_t first, std::size_t count) {
                      make_samples(program, request, make_reader(), done + first, count, out);
                  });
    }
}

void store_row(std::span<const double> row, double* to, std::size_t step) {
    if (step == 1) {
        std::ranges::copy(row, to);
    }
    for (std::size_t i = 0; step != 1 && i < row.size(); ++i) {
        to[i * step] = row[i];
    }
}

} // namespace

std::size_t FormulaRequest::samples_in(std::size_t values) const {
    if (!is_real(type) || is_small(type)) {
        throw std::invalid_argument("formula: its samples are f64 or f32");
    }
    if (values % formula.results != 0) {
        throw std::invalid_argument("formula: the buffer must hold whole samples of " +
                                    std::to_string(formula.results) + " results, got " +
                                    std::to_string(values) + " values");
    }
    return values / formula.results;
}

void fill_part(Piece& piece, const FormulaRequest& request, std::span<const Slice> part, void* out,
               std::size_t count, FillOptions options) {
    const std::size_t samples = request.samples_in(count);
    const Runs runs(piece, seeds_of_sample, part, samples);
    simulate(request, samples, out, options, [&]() -> SeedReader {
        return [&, walker = RunWalker{runs, piece}](std::size_t first, std::size_t count_now,
                                                    double* seeds) mutable {
            walker.walk(first, count_now, [&](Piece& own, u64 done, u64 some) {
                fill(own, request_of(Law::uniform), seeds + seed_draws * done, seed_draws * some,
                     {1, options.isa});
            });
        };
    });
    piece.cursor = runs.after;
}

void fill_from_rows(const std::function<void(Request, double*, std::size_t)>& fill_seeds,
                    std::size_t columns, const FormulaRequest& request, void* out,
                    std::size_t count, FillOptions options) {
    const std::size_t samples = request.samples_in(count);
    if (samples != 0 && (columns == 0 || samples % columns != 0)) {
        throw std::invalid_argument("formula: the buffer must hold whole rows of " +
                                    std::to_string(columns) + " samples, got " +
                                    std::to_string(samples));
    }
    const auto rows = std::make_unique_for_overwrite<double[]>(seed_draws * samples);
    fill_seeds(request_of(Law::uniform), rows.get(), seed_draws * samples);
    simulate(request, samples, out, options, [&]() -> SeedReader {
        return [&](std::size_t first, std::size_t some, double* seeds) {
            std::size_t row = first / columns * seed_draws;
            for (std::size_t column = first % columns; some != 0; --some) {
                for (std::size_t k = 0; k < seed_draws; ++k) {
                    *seeds++ = rows[(row + k) * columns + column];
                }
                column = column + 1 == columns ? 0 : column + 1;
                row += column == 0 ? seed_draws : 0;
            }
        };
    });
}

void evaluate(const Recorded& formula, std::span<const Column> inputs, std::size_t count,
              Results out, FillOptions options) {
    const Program program(formula, DrawsFrom::coordinates, options.isa);
    const StandardFloatMode mode;
    const unsigned threads =
        threads_for(smaller(count, SIZE_MAX / program.cost()) * program.cost(), options.threads);
    share_out(
        count, share_of(count, most_ids_at_once, threads, 8), threads,
        [&](std::size_t first, std::size_t some) {
            std::vector<Column> own(inputs.begin(), inputs.end());
            for (Column& column : own) {
                column.data += first * column.step;
            }
            program.run(own, some, [&](std::size_t j, std::size_t at, std::span<const double> row) {
                store_row(row, out.data + (first + at) * out.point_step + j * out.result_step,
                          out.point_step);
            });
        });
}

Mapping mapping_of(const Recorded& formula) {
    if (formula.results != 1) {
        throw std::invalid_argument("formula: it must have one result here, and has " +
                                    std::to_string(formula.results));
    }
    const auto program =
        std::make_shared<const Program>(formula, DrawsFrom::coordinates, Isa::automatic);
    const auto run = [](const void* own, const double* from, double* to, std::size_t count) {
        const StandardFloatMode mode;
        const Column column{from};
        static_cast<const Program*>(own)->run(
            {&column, 1}, count,
            [to](std::size_t /*j*/, std::size_t at, std::span<const double> row) {
                store_row(row, to + at, 1);
            });
    };
    return {program.get(), run, program};
}

} // namespace detail

void Formula::operator()(std::span<const std::span<const double>> x, std::span<double> y,
                         FillOptions options) const {
    if (x.empty()) {
        throw std::invalid_argument("formula: it needs at least one span of values");
    }
    const detail::Recorded recorded = detail_record(x.size());
    std::vector<detail::Column> columns;
    std::vector<std::vector<double>> copies;
    for (std::span<const double> each : x) {
        if (each.size() * recorded.results != y.size()) {
            throw std::invalid_argument("formula: " + std::to_string(each.size()) +
                                        " points need room for " +
                                        std::to_string(each.size() * recorded.results) +
                                        " results, got " + std::to_string(y.size()));
        }
        const bool overlaps = std::less{}(each.data(), y.data() + y.size()) &&
                              std::less{}(y.data(), each.data() + each.size());
        if (overlaps && (each.data() != y.data() || recorded.results != 1)) {
            each = copies.emplace_back(each.begin(), each.end());
        }
        columns.push_back({each.data()});
    }
    evaluate(recorded, columns, x[0].size(), {y.data(), recorded.results, 1}, options);
}

} // namespace lanerng
