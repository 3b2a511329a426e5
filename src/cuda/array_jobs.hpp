// What the drivers ask of the kernels that read a user's arrays, or run a formula.
#pragma once

#include <lanerng/cuda/detail/numbers.hpp>
#include <lanerng/detail/sequence/addresses.hpp>
#include <lanerng/detail/sequence/bijection.hpp>
#include <lanerng/detail/sequence/each.hpp>
#include <lanerng/distributions/detail/table.hpp>
#include <lanerng/formula/operations.hpp>
#include <lanerng/integration/detail/arithmetic.hpp>

namespace lanerng::detail {

/// What a kernel tells the host. It names only the place of a failure: the host then has the CPU
/// make that one value, and so throws what the CPU would.
struct Report {
    static constexpr u64 none = ~u64{0};
    /// A cost is the draws of an attempt, plus 2^pair_shift times its PairKind; or else `rejects`.
    static constexpr u32 pair_shift = 6;
    static constexpr u32 rejects = 255;

    u64 first_bad = none;
    unsigned char has_cost[rejects + 1] = {};

    LANERNG_INLINE void fail(u64 index) {
#ifdef __CUDA_ARCH__
        if (index < first_bad) {
            atomicMin(reinterpret_cast<unsigned long long*>(&first_bad), index);
        }
#else
        first_bad = smaller(first_bad, index);
#endif
    }
};

/// Values that each have parameters or draws of their own. A thread makes one lane's, row by row.
struct EachJob {
    enum class Work : u32 {
        survey, ///< It only checks the parameters, and reports their costs.
        draw,
        invert ///< Each value is the quantile of its one stored uniform.
    };

    struct Column {
        Numbers numbers;
        u32 word;
        bool is_whole;
    };

    static constexpr std::size_t most_words = sizeof(TableView) / sizeof(u64);

    Work work;
    Target target;
    u64 lanes;
    u64 rows = 1;
    Report* report;
    u64 reported_first = 0; ///< What the report calls value 0.

    u64 words[most_words]; ///< The distribution, or the view of its table.
    u32 column_count = 0;
    Column columns[ParameterBlock::most_columns];
    u64 first = 0; ///< Value 0's place in the columns.

    // The draws are those of each lane's address, unless they are stored: as words if the engine
    // has words, and otherwise as doubles.
    Address address;
    const u64* ids = nullptr;
    const u64* lows = nullptr; ///< For a formula: what each lane adds to the address's block.
    const void* stored = nullptr;
    /// Each lane's place among its draws, as an IdBatch holds it. If it is null, lane i has value
    /// `open` + i of attempts that all have that cost.
    const u32* places = nullptr;
    u32 cost = 0;
    u32 open = 0;

    void* out = nullptr; ///< For a survey it is null, or else gets a byte with each cost.
    u32* places_after = nullptr;
    bool gives_doubles = false; ///< Whether integers are stored as doubles.
};

/// Copies numbers as doubles, or as the bits of 64-bit integers. A negative integer is reported.
struct CopyJob {
    Numbers from;
    u64 first;
    u64 count;
    void* out;
    bool gives_doubles;
    Report* report = nullptr;
};

struct PermuteJob {
    Bijection order;
    bool is_inverse;
    Numbers list; ///< With no data, index i is first + i step.
    u64 first;
    u64 step;
    bool wraps; ///< Whether a negative index counts from the end.
    u64 count;
    void* out; ///< If it is null, the job only checks the list.
    bool is_narrow;
    Report* report;
};

/// One stage of the choices from rows of chances. A short row needs only the last.
struct ChoiceJob {
    enum class Stage : u32 {
        lane_tops,
        block_tops,
        row_tops,
        lane_sums,
        block_sums,
        totals,
        choices
    };

    Stage stage;
    Numbers chances;
    u64 length;
    bool are_logits;
    u64 first_row;
    u64 rows;   ///< Where this is 1, every choice is from that row.
    u64 blocks; ///< Of a row.
    // Scratch memory, for long rows.
    double* partials;
    double* totals;
    double* tops;

    const double* uniforms; ///< `each` rows of so many columns for every row of choices.
    u32 each;
    u64 columns;
    u64 count;
    void* out;
    bool is_narrow;
    Report* report;
};

/// One step of a tape. Its code is an Op, or one of those below.
struct alignas(16) Instruction {
    static constexpr u32 first_shared_loop = operation_count;
    /// Slot `out` and the next get the standard values of an address's words.
    static constexpr u32 words = first_shared_loop + static_cast<u32>(SharedLoop::none);
    static constexpr u32 load = words + 1;
    static constexpr u32 store = words + 2;
    static constexpr u32 check = words + 3;
    /// An operand is a slot, or this plus a constant's index.
    static constexpr u32 constant = 1U << 31;

    u32 code;
    u32 out;
    u32 a;
    u32 b;
    /// A shared loop's factor and shift. Otherwise the first is the third operand, or the index of
    /// an address, input, result or distribution; and the second has two Laws, 8 bits apart.
    u64 extra[2];
};

/// Where a tape's results go: result j of sample i is item i point_step + j result_step.
struct TapeResults {
    void* data;
    u64 point_step;
    u64 result_step;
    bool is_narrow = false;
    bool are_checked = false; ///< Whether a NaN, or a value too large for the type, is a failure.
};

/// A thread runs some instructions for each lane.
struct TapeJob {
    /// So many slots are in shared memory. All have a row in `rows` too, if that is needed.
    static constexpr u32 most_near = 24;

    const Instruction* begin;
    const Instruction* end;
    const double* constants;
    u32 lanes;
    u64 first; ///< Lane 0's place among the samples.
    double* rows;
    u32 loaded; ///< The slots that start from their rows.
    u32 saved;  ///< Those that end there.

    const double* seeds; ///< Four rows of so many columns for every row of samples; or null.
    u64 columns;
    u64* counters;         ///< If it is set, it gets a row of low halves, and one of high.
    const Numbers* inputs; ///< If it is null, input j is a row of `points`.
    const double* points;
    u64 point_count;

    TapeResults results;
    Report* report;
};

/// Turns uniforms that lie point after point into a row for each coordinate. With two sides, the
/// second half of a row has the mirrored points.
struct PlaceJob {
    const double* uniforms;
    u32 samples;
    u32 sides;
    u32 dimensions;
    const Axis* axes; ///< If it is null, the rows get the uniforms.
    double* rows;
    double* weights;
};

/// The sums of each block of samples, for each of an integrand's values.
struct SumsJob {
    double* values; ///< A row for each value. With a `joint`, they become the deviations.
    const double* weights;
    u32 samples;
    u32 sides;
    u32 parts;
    BlockSum* sums;
    double* partials;
    /// For each block: the size of each part, their correlations, and then the parts' lengths.
    double* joint;

    [[nodiscard]] LANERNG_INLINE u32 blocks() const { return divide_up(samples, block_samples); }
    [[nodiscard]] LANERNG_INLINE u32 pairs() const { return parts * (parts - 1) / 2; }
    [[nodiscard]] LANERNG_INLINE u32 joint_cells() const { return 2 * parts + pairs(); }
};

} // namespace lanerng::detail
