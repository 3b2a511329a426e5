// What each instruction set gives the drivers: a table of functions, and nothing else.
#pragma once

#include "core/bulk.hpp"

#include <lanerng/distributions/detail/proposal.hpp>

namespace lanerng::detail {

struct EachKernels;
struct SobolView;

/// The most uniforms made at a time. They stay in the L1 cache until the formula has read them.
inline constexpr std::size_t tile_size = 2304;

/// A multiple of every pack's size. Kernels read and write up to the next multiple of it.
inline constexpr std::size_t pack_multiple = 32;

inline constexpr unsigned most_takes = 9;

struct alignas(64) Tile {
    double u[tile_size + pack_multiple * most_takes];
};

/// A sampler, with its type erased.
struct Plan {
    Shape shape;
    std::size_t value_size;
    bool is_identity;      ///< The uniforms are the values.
    bool is_float_uniform; ///< The uniforms, rounded to floats, are the values.

    /// Runs attempts on consecutive uniforms, and returns the number of values. `out` may be `u`.
    std::size_t (*transform)(const void* sampler, const double* u, std::size_t attempts, void* out);

    /// For pairs of rows: lane i reads u1[i] and u2[i], and writes out1[i] and out2[i].
    void (*transform_rows)(const void* sampler, const double* u1, const double* u2,
                           std::size_t count, void* out1, void* out2);

    /// For vectors, in place of those two: the coordinates of `width` vectors, as doubles. Element
    /// or coordinate j is at [j * width + lane]. The width is pack_multiple for the first, and 1
    /// for the second. The elements come from that entry of the catalogue.
    void (*coordinates)(const void* sampler, const double* rows, std::size_t width, double* out);
    void (*coordinates_of_one)(const void* sampler, const double* rows, std::size_t width,
                               double* out);
    u32 element;

    PlannedDraw draw; ///< Only for a distribution that is SlowToPlan.

    alignas(8) unsigned char sampler[most_sampler_bytes];
};

/// The most columns that one ColumnBlock holds.
inline constexpr std::size_t block_width = 256;

/// The engines of up to block_width columns. Each word of the state is a row of `stride` doubles.
struct ColumnBlock {
    std::size_t width;
    std::size_t stride;
    double* words;
};

/// The most rows that an engine's columns may have.
inline constexpr std::size_t most_column_rows = AnyEngine::capacity / sizeof(u64);

/// How tiles are filled from some state: an engine's, or an outside generator's.
struct TileKernels {
    /// Takes count <= tile_size draws. It may write to all tile_size places, unless count is a
    /// multiple of exact_multiple.
    void (*fill)(void* state, double* tile, std::size_t count, DrawForm form);
    std::size_t exact_multiple;

    /// Makes standard uniforms as floats in one pass. The count must be a multiple of
    /// exact_multiple. It may be null.
    void (*fill_floats)(void* state, float* out, std::size_t count);

    /// The number of draws to ask for at a time. A short tile leaves room in the L1 cache, but some
    /// engines are slow to start one.
    std::size_t best_count = tile_size;

    /// Any number of uniforms, stored past the caches while the next are made. It may be null.
    void (*stream)(void* state, double* out, std::size_t count) = nullptr;
};

struct TileSource {
    const TileKernels& kernels;
    void* state;

    void fill(double* tile, std::size_t count, DrawForm form = DrawForm::uniform) const {
        kernels.fill(state, tile, count, form);
    }
};

struct EngineKernels {
    DrawTraits draws; ///< A copy of the engine's, which is quicker to read than draws_of().
    TileKernels tiles;
    std::size_t column_rows;
    void (*set_column)(const ColumnBlock& block, std::size_t column, const void* engine);

    /// Takes one draw in every column, for each of the rows.
    void (*step_columns)(const ColumnBlock& block, double* const* rows, std::size_t count,
                         DrawForm form);
};

/// A distribution's kernels, for outputs of 8 bytes and of 4.
struct DistributionKernels {
    void (*plan[2])(const void* distribution, Target target, Plan& plan);
    /// Null for vectors.
    bool (*draw[2])(Position& position, EngineRef<> engine, Request request, void* out);
};

struct Kernels {
    const DistributionKernels* distributions[Catalogue::size];
    EngineKernels engines[Engines::size];
    const EachKernels* each;

    void (*densities)(const ProposalDensity& density, const double* x, std::size_t count,
                      double* out);

    void (*sobol_rows)(const SobolView& view, double* words, u64 row, std::size_t rows,
                       double* out);

    /// memcpy that bypasses the caches; finish_streaming() orders it with later stores.
    void (*stream)(void* to, const void* from, std::size_t bytes);
    void (*finish_streaming)();

    [[nodiscard]] const EngineKernels& of(EngineKind kind) const {
        return engines[static_cast<u32>(kind)];
    }
    [[nodiscard]] TileSource source(EngineRef<> engine) const {
        return {of(engine.kind).tiles, engine.state};
    }

    /// This and draw() throw std::invalid_argument for a bad parameter.
    [[nodiscard]] Plan plan(Request request, DrawTraits draws) const {
        Plan result;
        distributions[request.index]->plan[width_of(request)](request.distribution,
                                                              {draws, request.type}, result);
        return result;
    }
    [[nodiscard]] Plan plan(Request request, EngineKind engine) const {
        return plan(request, of(engine).draws);
    }

    [[nodiscard]] bool can_draw(Request request) const {
        return distributions[request.index]->draw[0] != nullptr;
    }

    /// As draw_value does.
    [[nodiscard]] bool draw(Position& position, EngineRef<> engine, Request request,
                            void* out) const {
        return distributions[request.index]->draw[width_of(request)](position, engine, request,
                                                                     out);
    }
    [[nodiscard]] bool draw(Cursor& cursor, Request request, void* out) const {
        return draw(cursor, cursor.engine.ref(), request, out);
    }

private:
    static std::size_t width_of(Request request) { return is_narrow(request.type) ? 1 : 0; }
};

/// Throws std::invalid_argument if this CPU or build lacks the instruction set.
const Kernels& kernels_for(Isa isa);

} // namespace lanerng::detail
