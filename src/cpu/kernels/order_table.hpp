// What each instruction set gives permutations, and draws that have a row of parameters each. The
// kernels read and write whole packs.
#pragma once

#include <lanerng/detail/base/config.hpp>

namespace lanerng::detail {

struct Bijection;

/// Some take up to pack_multiple rows side by side, with entry j of row i at [j * pack_multiple +
/// i].
struct OrderKernels {
    /// Replaces places by their items; the second does the reverse.
    void (*permute[2])(const Bijection& order, u64* values, std::size_t count);
    /// For rows side by side, which it changes. It returns false if one is bad.
    bool (*choose)(double* cells, std::size_t length, bool are_logits, const double* u,
                   std::size_t count, u64* out);
    /// Turns one long row of weights, or else of logits, into weights and the running totals of
    /// their blocks. It returns false if the row is bad.
    bool (*weigh[2])(double* row, std::size_t length, double* totals);
    /// For rows of alphas and of standard normals side by side. A row that has an alpha below 1 is
    /// right only `in_logs`, and any other only without.
    void (*dirichlets)(const double* alphas, std::size_t length, bool in_logs, const double* z,
                       std::size_t count, double* out);
};

} // namespace lanerng::detail
