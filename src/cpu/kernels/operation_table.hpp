// What each instruction set gives the machine that runs formulas. A row has a value for each
// sample, and these kernels read and write whole packs of it.
#pragma once

#include <lanerng/formula/operations.hpp>

namespace lanerng::detail {

/// A row of this many values is whole packs on every instruction set.
inline constexpr std::size_t shortest_row = 32;

/// Each operand is a row or a single constant. `out` may be one of the rows.
using RowKernel = void (*)(const double* a, const double* b, const double* c, double* out,
                           std::size_t count);

/// Each sample's Philox counter, as its two halves.
struct Counters {
    u64* lows;
    u64* highs;
};

struct OperationKernels {
    /// Bit k of the second index says that operand k is a constant. They never all are, except for
    /// Op::settle.
    RowKernel rows[operation_count][8];
    /// The operands are x, y, and a factor that a shift follows.
    RowKernel shared[static_cast<u32>(SharedLoop::none)];
    /// From seed_draws uniforms for each sample in turn.
    void (*counters)(const double* seeds, std::size_t count, Counters out);
    /// Two rows of words for each of so many addresses, from `first` on.
    void (*words)(Counters counters, u32 first, std::size_t addresses, std::size_t count, u64* out,
                  std::size_t stride);
};

} // namespace lanerng::detail
