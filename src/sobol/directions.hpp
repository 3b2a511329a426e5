// Sobol's direction numbers, and the tables that are made from them.
#pragma once

#include <lanerng/detail/sequence/sobol_points.hpp>

#include <array>
#include <span>

namespace lanerng::detail::sobol {

/// One dimension's. Number b is what bit b of the Gray code adds, in units of 2^-52.
using Directions = std::array<u64, sobol_bits>;

/// For the first dimensions, up to most_sobol_dimensions.
std::vector<Directions> directions(std::size_t count);

/// A table whose points are `scrambles` independent scrambles, side by side, of a point of these
/// dimensions. It has the lines for 2^bits points. Without a seed, nothing is scrambled.
SobolTable make_table(std::span<const Directions> dimensions, std::optional<u64> seed,
                      u64 scrambles = 1, unsigned bits = sobol_bits);

} // namespace lanerng::detail::sobol
