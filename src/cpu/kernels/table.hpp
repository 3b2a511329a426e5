// What each instruction set gives the drivers: a table of functions, and nothing else.
#pragma once

#include "operation_table.hpp"
#include "order_table.hpp"
#include "sequence/bulk.hpp"

#include <lanerng/distributions/detail/proposal.hpp>

namespace lanerng::detail {

struct LaneSort;
struct Narrowing;
struct Rows;
struct SobolView;

/// The most inputs made at a time. They stay in the L1 cache until the formula has read them.
inline constexpr std::size_t tile_size = 2304;

/// A multiple of every pack's size. Kernels read and write up to the next multiple of it.
inline constexpr std::size_t pack_multiple = 32;

inline constexpr unsigned most_takes = 9;

struct alignas(64) Tile {
    char bytes[(tile_size + pack_multiple * most_takes) * 8];

    template <class T> LANERNG_INLINE T* as() { return reinterpret_cast<T*>(bytes); }
};

/// How a sampler's values come from standard ones: x becomes fma(x, stretch, shift) * factor.
struct Scaling {
    double shift;
    double stretch;
    double factor;
};

/// A kernel that makes standard values reads at most this much of its engine's output in one call.
inline constexpr std::size_t most_woven_bytes = 16 << 10;

/// A sampler, with its type erased.
struct Plan {
    Shape shape;
    std::size_t value_size;

    /// Runs attempts on consecutive inputs, and returns the number of values. It is null if the
    /// source makes the values. Unless `accepted` is null, a sampler of the catalogue that rejects
    /// stores the value of every attempt, and sets a bit there for each that it accepts.
    std::size_t (*transform)(const void* sampler, const void* inputs, std::size_t attempts,
                             void* out, u32* accepted);

    /// For attempts of several inputs that are never rejected: attempt i reads place i of each row
    /// of inputs, and writes place i of each row of values.
    void (*transform_rows)(const void* sampler, void* const* inputs, std::size_t count,
                           void* const* out);

    /// For vectors, in place of those two: the coordinates of `width` vectors, as doubles. Element
    /// or coordinate j is at [j * width + lane]. The width is pack_multiple for the first, and 1
    /// for the second. The elements come from that entry of the catalogue.
    void (*coordinates)(const void* sampler, const double* rows, std::size_t width, double* out);
    void (*coordinates_of_one)(const void* sampler, const double* rows, std::size_t width,
                               double* out);
    u32 element;
    /// If it is not null, a quicker way for vectors that lie one after another.
    void (*short_vectors)(const void* sampler, const double* z, std::size_t vectors, void* out);

    /// Unless this is `none`, the values are those standard ones, scaled. If `finish` is not null,
    /// it must then change them in place.
    StandardLaw standard;
    Scaling scaling;
    void (*finish)(const void* sampler, void* values, std::size_t count);

    PlannedDraw draw; ///< Only for a distribution that is SlowToPlan.

    std::size_t sampler_size;
    alignas(8) unsigned char sampler[most_sampler_bytes];

    /// Replaces inputs, padded to whole packs, by their values. Returns how many there are.
    std::size_t run_in_place(void* inputs, std::size_t attempts) const;
};

/// The most columns that one ColumnBlock holds.
inline constexpr std::size_t block_width = 256;

/// The most rows that are stepped in one call.
inline constexpr std::size_t most_rows_at_once = 48;

/// The engines of up to block_width columns. Each word of the state is a row of `stride` words.
struct ColumnBlock {
    std::size_t width;
    std::size_t stride;
    u64* words;
};

/// The most rows that an engine's columns may have.
inline constexpr std::size_t most_column_rows = AnyEngine::capacity / sizeof(u64) + 1;

/// How tiles of one input are filled from some state: an engine's, or any other source's.
struct TileKernel {
    /// Makes count <= longest inputs. It may write to all tile_size places, unless count is a
    /// multiple of exact_multiple.
    void (*fill)(void* state, void* tile, std::size_t count) = nullptr;
    std::size_t exact_multiple = 1;

    /// The number of inputs to ask for at a time. A short tile leaves room in the L1 cache, but
    /// some engines are slow to start one.
    std::size_t best_count = tile_size;

    /// The most inputs that one call makes, if it writes straight to a fill's output.
    std::size_t longest = tile_size;
    /// The same as fill, with stores that bypass the caches. It may be null.
    void (*stream)(void* state, void* out, std::size_t count) = nullptr;

    /// Any number of values of a Kind::mask, with no tile between. It may be null. The plan's
    /// value_size must be 4, or else 1.
    void (*mask)(void* state, const Plan& plan, void* out, std::size_t count) = nullptr;

    /// For each StandardLaw, the scaled values of so many attempts, which are whole packs. Most are
    /// null.
    void (*woven[standard_count])(void* state, const Scaling& scaling, void* out,
                                  std::size_t attempts) = {};
};

struct TileSource {
    const TileKernel& kernel;
    void* state;

    void fill(void* tile, std::size_t count) const { kernel.fill(state, tile, count); }

    [[nodiscard]] bool can_mask(const Plan& plan) const {
        return plan.shape.kind == Kind::mask && kernel.mask != nullptr && plan.value_size != 8;
    }
};

/// Its arrays have a place for each input, which is empty if the engine lacks that.
struct EngineKernels {
    DrawTraits draws; ///< A copy of the engine's, which is quicker to read than draws_of().
    std::size_t column_rows;
    void (*set_column)(const ColumnBlock& block, std::size_t column, const void* engine);
    TileKernel tiles[input_count] = {};

    /// Makes one input in every column, for each of the rows. They hold at most a tile in all.
    void (*step_columns[input_count])(const ColumnBlock& block, void* const* rows,
                                      std::size_t count) = {};
};

/// What the scalar loop is asked for. It is small enough to be passed in registers.
struct FewValues {
    u32 count;
    OutputType type;
    const void* distribution;
};

/// Up to this many values, the scalar loop is quicker than a tile.
inline constexpr std::size_t most_drawn_singly = 12;

/// A distribution's kernels, for outputs of 8 bytes and of 4.
struct DistributionKernels {
    void (*plan[2])(const void* distribution, Target target, Plan& plan);
    /// Null for vectors.
    bool (*draw[2])(Position& position, EngineRef<> engine, FewValues wanted, void* out);
    /// Finds the methods of so many values, from their parameters. It may be null.
    void (*sort)(Rows parameters, Target target, std::size_t count, LaneSort& sort);
};

struct Kernels;

/// It refers to the request's functions.
Plan plan_users(const Kernels& kernels, Request request);

struct Kernels {
    const DistributionKernels* distributions[Catalogue::size];
    EngineKernels engines[Engines::size];
    const OperationKernels* operations;
    const OrderKernels* orders;
    /// The counts of pack_multiple multinomial vectors, of which only the first `count` are needed.
    /// In the last three arrays, category j of vector v is at [j * pack_multiple + v].
    void (*multinomials)(std::size_t count, std::size_t length, const double* trials,
                         const double* cells, const double* u, bool needs_refining, double* out);

    void (*densities)(const ProposalDensity& density, const double* x, std::size_t count,
                      double* out);

    void (*sobol_rows)(const SobolView& view, double* words, u64 row, std::size_t rows,
                       double* out);

    /// For each id in turn, that many blocks of Philox, from the one that holds its place. With 0
    /// blocks, it gives just the word of 64 bits at each place, which must be even. These two read
    /// and write whole packs.
    void (*blocks_of_ids)(u64 key, Counters firsts, const u32* places, std::size_t count,
                          std::size_t blocks, double* out);
    /// Replaces words by the uniforms of the same size.
    void (*uniforms_of_words)(Input input, void* tile, std::size_t count);

    /// Rounds uniforms to floats, for sources that make only doubles. It reads whole packs.
    void (*narrow_uniforms)(const double* from, std::size_t count, float* to);

    /// The last stage for a small type. It reads and writes exactly `count` values.
    void (*narrow)(const Narrowing& last, const void* from, std::size_t count, void* to);

    /// memcpy that bypasses the caches; finish_streaming() orders it with later stores.
    void (*stream)(void* to, const void* from, std::size_t bytes);
    void (*finish_streaming)();

    [[nodiscard]] const EngineKernels& of(EngineKind kind) const {
        return engines[static_cast<u32>(kind)];
    }
    [[nodiscard]] TileSource source(EngineRef<> engine, Input input) const {
        return {of(engine.kind).tiles[static_cast<u32>(input)], engine.state};
    }

    /// This and draw() throw std::invalid_argument for a bad parameter.
    [[nodiscard]] Plan plan(Request request, DrawTraits draws) const {
        Plan result;
        if (request.is_users()) [[unlikely]] {
            result = plan_users(*this, request);
        } else {
            distributions[request.index]->plan[width_of(request)](request.distribution,
                                                                  {draws, request.type}, result);
        }
        result.shape.draws = result.shape.on(draws).draws;
        return result;
    }
    [[nodiscard]] Plan plan(Request request, EngineKind engine) const {
        return plan(request, of(engine).draws);
    }

    [[nodiscard]] bool can_draw(Request request) const {
        return !request.is_users() && distributions[request.index]->draw[0] != nullptr;
    }

    /// As draw_value does. After a failure, only a single draw leaves the position as it was.
    [[nodiscard]] bool draw(Position& position, EngineRef<> engine, Request request, void* out,
                            u32 count = 1) const {
        return distributions[request.index]->draw[width_of(request)](
            position, engine, {count, request.type, request.distribution}, out);
    }
    /// The same for a few values, which leaves the position as it was after any failure.
    [[nodiscard]] bool draw_few(Position& position, EngineRef<> engine, Request request, void* out,
                                std::size_t count) const {
        const Position before = position;
        const bool are_drawn = draw(position, engine, request, out, static_cast<u32>(count));
        if (!are_drawn) [[unlikely]] {
            position = before;
        }
        return are_drawn;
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
