// Choices from rows of chances, and Dirichlet vectors from rows of alphas.
#include "processor/float_mode.hpp"
#include "sequence/indices.hpp"
#include "sequence/planning.hpp"
#include "sequence/rows.hpp"
#include "steps.hpp"

#include <lanerng/detail/sequence/addresses.hpp>
#include <lanerng/detail/sequence/rows_of_parameters.hpp>
#include <lanerng/distributions/detail/categorical.hpp>
#include <lanerng/distributions/detail/rare.hpp>
#include <lanerng/distributions/dirichlet.hpp>
#include <lanerng/distributions/uniform.hpp>

#include <cmath>
#include <stdexcept>

namespace lanerng::detail {
namespace {

using RowLane = Scalar<double, RowSource>;

/// The standard values of some rows. A source of several columns gives each row's in one of them.
struct Standard {
    const double* values;
    std::size_t each;
    std::size_t columns;
    std::size_t first; ///< The index of the first row.

    [[nodiscard]] double at(std::size_t row, std::size_t k) const {
        const std::size_t i = row - first;
        return values[columns == 1 ? i * each + k
                                   : (i / columns * each + k) * columns + i % columns];
    }
};

DrawTraits draws_in(AnySource source) {
    return source.visit([](const auto& own) { return draws_from(own); });
}

/// Draws `each` standard values for every row, and has threads call work(standard, first, count).
void share_rows(AnySource source, Request standard, std::size_t each, std::size_t count,
                std::size_t cost, FillOptions options,
                const std::function<void(const Standard&, std::size_t, std::size_t)>& work) {
    IdBatch* const* const batch = std::get_if<IdBatch*>(&source.pointer);
    const std::size_t columns = batch != nullptr ? larger<std::size_t>((*batch)->size(), 1) : 1;
    unit_of(source, standard, count);
    const unsigned threads = threads_for(smaller(count, SIZE_MAX / cost) * cost, options.threads);
    const std::size_t wanted =
        threads == 1 ? 8192 / each : 4 * draws_per_thread * threads / cost + threads;
    const std::size_t stretch = smaller(count, whole_part(larger(wanted, pack_multiple), columns));
    const auto values = std::make_unique_for_overwrite<double[]>(stretch * each);
    const auto run = [&](auto& moved, std::size_t first, std::size_t some) {
        fill(moved, standard, values.get(), some * each, options);
        const StandardFloatMode mode;
        share_out(some, share_of(some, 1, threads, 2), threads,
                  [&](std::size_t done, std::size_t rows) {
                      work({values.get(), each, columns, first}, first + done, rows);
                  });
    };
    batch != nullptr ? fill_in_stretches(**batch, count, stretch, run)
                     : fill_in_stretches(*std::get<Piece*>(source.pointer), count, stretch, run);
}

/// Puts up to pack_multiple rows side by side. The lanes after the last repeat it.
void fetch_across(const RowSource& rows, std::size_t first, std::size_t count, double* scratch,
                  double* cells) {
    const std::size_t length = rows.length;
    rows.fetch(first * length, count * length, scratch);
    for (std::size_t j = 0; j < length; ++j, cells += pack_multiple) {
        for (std::size_t i = 0; i < count; ++i) {
            cells[i] = scratch[i * length + j];
        }
        const double last = cells[count - 1];
        std::fill(cells + count, cells + pack_multiple, last);
    }
}

struct Chooser {
    const OrderKernels& kernels;
    const RowSource& rows;
    bool are_logits;
    OutputType type;
    void* out;

    static double uniform(const Standard& u, std::size_t row) {
        return u.each == 1 ? u.values[row - u.first]
                           : refined(RowLane(u.at(row, 0)), RowLane(u.at(row, 1))).value;
    }

    /// For a bad row, or for the first bad one after it.
    [[noreturn]] void refuse(std::size_t first) const {
        std::vector<double> row(rows.length);
        for (;; ++first) {
            rows.fetch(first * rows.length, rows.length, row.data());
            check_row(row, first, are_logits);
        }
    }

    void in_short_rows(const Standard& standard, std::size_t first, std::size_t count) const {
        alignas(64) double scratch[categorical::most_short * pack_multiple];
        alignas(64) double cells[categorical::most_short * pack_multiple];
        alignas(64) double u[pack_multiple] = {};
        alignas(64) u64 places[pack_multiple];
        for (const std::size_t end = first + count; first < end; first += pack_multiple) {
            const std::size_t some = smaller(pack_multiple, end - first);
            fetch_across(rows, first, some, scratch, cells);
            for (std::size_t i = 0; i < some; ++i) {
                u[i] = uniform(standard, first + i);
            }
            if (!kernels.choose(cells, rows.length, are_logits, u, some, places)) {
                refuse(first);
            }
            store_integers({places, some}, type, out, first);
        }
    }

    void in_long_rows(const Standard& standard, std::size_t first, std::size_t count) const {
        const std::size_t length = rows.length;
        const std::size_t padded = length + -length % pack_multiple;
        const auto memory =
            std::make_unique_for_overwrite<double[]>(padded + length / categorical::block + 9);
        double* const row = memory.get() + -reinterpret_cast<std::uintptr_t>(memory.get()) % 64 / 8;
        double* const totals = row + padded;
        for (std::size_t i = first; i < first + count; ++i) {
            if (i == first || !rows.are_alike) {
                rows.fetch(i * length, length, row);
                std::fill(row + length, totals, categorical::no_chance(are_logits));
                if (!kernels.weigh[are_logits ? 1 : 0](row, length, totals)) {
                    refuse(i);
                }
            }
            const u64 place =
                categorical::place_in_blocks(RowLane(uniform(standard, i)), totals, length,
                                             [row](std::size_t j) { return row[j]; });
            store_integers({&place, 1}, type, out, i);
        }
    }
};

/// Whether the row has an alpha below 1. It throws if the row is bad.
bool needs_logs(std::span<const double> alphas, std::size_t index) {
    const auto [least, most] = std::ranges::minmax(alphas);
    if (!(most > 0) ||
        !std::ranges::all_of(alphas, [](double x) { return x == 0 || gamma_shapes().has(x); })) {
        try {
            static_cast<void>(Dirichlet(std::vector(alphas.begin(), alphas.end())));
        } catch (const std::invalid_argument& error) {
            throw std::invalid_argument("row " + std::to_string(index) + ": " + error.what());
        }
    }
    return least < 1;
}

template <class T>
void make_dirichlets(const OrderKernels& kernels, const RowSource& rows, const Standard& z,
                     std::size_t first, std::size_t count, T* out) {
    const std::size_t length = rows.length;
    const std::size_t size = length * pack_multiple;
    std::vector<double> memory(3 * size);
    double* const alphas = memory.data();
    double* const normals = alphas + size;
    double* const work = normals + size; // The rows as they come, and then the shares.
    for (const std::size_t end = first + count; first < end; first += pack_multiple) {
        const std::size_t some = smaller(pack_multiple, end - first);
        fetch_across(rows, first, some, work, alphas);
        bool in_logs[pack_multiple];
        for (std::size_t i = 0; i < some; ++i) {
            in_logs[i] = needs_logs({work + i * length, length}, first + i);
            for (std::size_t j = 0; j < length; ++j) {
                normals[j * pack_multiple + i] = z.at(first + i, j);
            }
        }
        for (const bool way : {false, true}) {
            if (std::count(in_logs, in_logs + some, way) != 0) {
                kernels.dirichlets(alphas, length, way, normals, some, work);
            }
            for (std::size_t i = 0; i < some; ++i) {
                for (std::size_t j = 0; in_logs[i] == way && j < length; ++j) {
                    out[(first + i) * length + j] = static_cast<T>(work[j * pack_multiple + i]);
                }
            }
        }
    }
}

} // namespace

void choose_in_rows(AnySource source, const RowSource& rows, Chances form, OutputType type,
                    void* out, std::size_t count, FillOptions options) {
    check_rows(rows.length, type);
    const Chooser chooser{*kernels_for(options.isa).orders, rows, form == Chances::logits, type,
                          out};
    const bool is_short = rows.length <= categorical::most_short;
    const Uniform uniform;
    const std::size_t each = refines(draws_in(source)) ? 2 : 1;
    share_rows(
        source, Request::of(uniform, OutputType::float64), each, count,
        8 + 2 * (rows.are_alike ? smaller(rows.length, categorical::block) : rows.length), options,
        std::bind_front(is_short ? &Chooser::in_short_rows : &Chooser::in_long_rows, &chooser));
}

void fill_dirichlets(AnySource source, const RowSource& alphas, OutputType type, void* out,
                     std::size_t count, FillOptions options) {
    if (!is_real(type) || is_small(type) || alphas.length == 0 || alphas.length > 1 << 20) {
        throw std::invalid_argument(
            "dirichlet: rows of alphas need f64 or f32, and 1 to 2^20 alphas in each");
    }
    const OrderKernels& kernels = *kernels_for(options.isa).orders;
    const Normal element{.method = draws_in(source).offers_words() ? NormalMethod::automatic
                                                                   : NormalMethod::inversion};
    share_rows(
        source, Request::of(element, OutputType::float64), alphas.length, count, 32 * alphas.length,
        options, [&](const Standard& z, std::size_t first, std::size_t some) {
            is_narrow(type)
                ? make_dirichlets(kernels, alphas, z, first, some, static_cast<float*>(out))
                : make_dirichlets(kernels, alphas, z, first, some, static_cast<double*>(out));
        });
}

} // namespace lanerng::detail
