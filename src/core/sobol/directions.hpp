// Sobol's direction numbers, and the tables that are made from them.
#pragma once

#include <lanerng/detail/sequence/sobol_points.hpp>

#include <array>
#include <span>

namespace lanerng::detail::sobol {

/// One dimension's. Number b is what bit b of the Gray code adds, in units of 2^-52.
using Directions = std::array<u64, sobol_bits>;

/// The lines that scripts/sobol_directions.py writes.
using PackedLine = char[2001];
inline constexpr std::size_t first_part = 1000;

/// Appends dimensions from the packed lines, until there are `count`.
void unpack(const PackedLine* lines, std::size_t count, std::vector<Directions>& all);

/// Up to first_part dimensions. The others' data is in an object file of its own, so only programs
/// that use Sobol itself carry it.
std::vector<Directions> first_directions(std::size_t count);

/// A table whose points are `scrambles` independent scrambles, side by side, of a point of these
/// dimensions. It has the lines for 2^bits points. Without a seed, nothing is scrambled.
SobolTable make_table(std::span<const Directions> dimensions, std::optional<u64> seed,
                      u64 scrambles = 1, unsigned bits = sobol_bits);

} // namespace lanerng::detail::sobol
