// What each instruction set gives the drivers: a table of functions, and nothing else.
#pragma once

#include "core/bulk.hpp"

#include <lanerng/distributions/detail/proposal.hpp>

namespace lanerng::detail {

/// The most uniforms made at a time. They stay in the L1 cache until the formula has read them.
inline constexpr std::size_t tile_size = 2304;

/// A multiple of every pack's size. Kernels read and write up to the next multiple of it.
inline constexpr std::size_t pack_multiple = 32;

inline constexpr unsigned most_takes = 8;

struct alignas(64) Tile {
    double u[tile_size + pack_multiple * most_takes];
};

/// A sampler, with its type erased.
struct Plan {
    Shape shape;
    std::size_t value_size;
    bool is_identity;      ///< The uniforms are the values.
    bool is_float_uniform; ///< The same, but for rounding.

    /// Runs attempts on consecutive uniforms, and returns the number of values. `out` may be `u`.
    std::size_t (*transform)(const void* sampler, const double* u, std::size_t attempts, void* out);

    /// For pairs of rows: lane i reads u1[i] and u2[i], and writes out1[i] and out2[i].
    void (*transform_rows)(const void* sampler, const double* u1, const double* u2,
                           std::size_t count, void* out1, void* out2);

    PlannedDraw draw; ///< Only for a distribution that is SlowToPlan.

    alignas(8) unsigned char sampler[most_sampler_bytes];
};

/// The most columns that one ColumnBlock holds.
inline constexpr std::size_t block_width = 256;

/// The engines of up to block_width columns. Each word of the state is a row of `stride` doubles.
struct ColumnBlock {
    EngineKind kind;
    u32 multiplier;
    std::size_t width;
    std::size_t stride;
    double* words;
};

struct Kernels {
    struct Entry {
        void (*plan)(const void* distribution, Target target, Plan& plan);
        bool (*draw)(Cursor& cursor, Request request, void* out);
    };
    Entry entries[Catalogue::size][2];

    /// Takes count <= tile_size draws. Lehmer may write to the next multiple of pack_multiple, and
    /// MRG32k3a all tile_size places.
    void (*uniforms)(AnyEngine& engine, double* tile, std::size_t count, bool coarse);

    /// Standard uniforms in one pass, for a count that is a multiple of pack_multiple. Returns the
    /// new x.
    u32 (*lehmer_floats)(u32 x, u32 multiplier, float* out, std::size_t count);

    void (*set_column)(const ColumnBlock& block, std::size_t column, const AnyEngine& engine);

    /// Takes one draw in every column, for each of the rows.
    void (*step_columns)(const ColumnBlock& block, double* const* rows, std::size_t count);

    /// Coordinate i of `pack_multiple` multivariate normals, whose normal j is at rows[j *
    /// pack_multiple + lane].
    void (*combine)(const TableView& factor, std::size_t i, const double* rows, double* out);

    void (*densities)(const ProposalDensity& density, const double* x, std::size_t count,
                      double* out);

    /// memcpy that bypasses the caches; finish_streaming() orders it with later stores.
    void (*stream)(void* to, const void* from, std::size_t bytes);
    void (*finish_streaming)();

    /// These two throw std::invalid_argument for a bad parameter.
    [[nodiscard]] Plan plan(Request request, EngineKind engine) const {
        Plan result;
        entry(request).plan(request.distribution, {engine, request.type}, result);
        return result;
    }
    /// False, with the cursor as it was, if the draws run out.
    [[nodiscard]] bool draw(Cursor& cursor, Request request, void* out) const {
        return entry(request).draw(cursor, request, out);
    }

private:
    [[nodiscard]] const Entry& entry(Request request) const {
        return entries[request.index][is_narrow(request.type) ? 1 : 0];
    }
};

extern const Kernels scalar_kernels;
extern const Kernels avx2_kernels;
extern const Kernels avx512_kernels;
extern const Kernels neon_kernels;

/// Throws std::invalid_argument if this CPU or build lacks the instruction set.
const Kernels& kernels_for(Isa isa);

} // namespace lanerng::detail
