#pragma once

#include <lanerng/classic/lcg.hpp>

#include <string>

namespace lanerng::io {

/// An SVG of the engine's pairs, and of its triples seen along their planes.
std::string plot_lattice(const std::string& heading, const classic::Lcg& engine);

} // namespace lanerng::io
