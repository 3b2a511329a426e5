// What the arguments of `generate permutation` ask for.
#pragma once

#include "output_job.hpp"

#include <lanerng/detail/sequence/bijection.hpp>

namespace lanerng::cli {

struct PermutationJob {
    detail::Bijection order;
    u64 first;
    std::string path;
    Layout layout;
    FillOptions options;
    Start start; ///< Only its system_seed is set.
};

/// Throws std::invalid_argument for a bad argument, or for any of the options that does not apply.
PermutationJob read_permutation_job(const Arguments& arguments, const std::vector<Option>& options);

inline constexpr const char* permutation_help =
    R"(Usage: lanerng generate permutation --items N [-n COUNT] [--skip-values K] [--seed N] [-o FILE]

Writes the numbers from 0 to N - 1 in random order, in constant memory. N may be 2^63.
With -n and --skip-values, it writes only that stretch of the order. With -n alone, N is the count.
)";

} // namespace lanerng::cli
