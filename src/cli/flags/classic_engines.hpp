// The classic engines, as --engine names them.
#pragma once

#include "command_line.hpp"

#include <lanerng/classic.hpp>

#include <memory>

namespace lanerng::cli {

struct ClassicEngine {
    std::shared_ptr<void> owner;
    detail::OutsideEngine source;
    std::function<void(std::uint64_t)> jump; ///< Null if it can only step.
};

std::vector<std::string> classic_engine_names();
std::string describe_classic_engines();

/// Also for "A+B", which is the XOR of two.
bool is_classic_engine(const std::string& name);

/// From --parameters, --skip, and --state or the seed. The seed is asked for only if it is used.
ClassicEngine make_classic_engine(const std::string& name, const Arguments& arguments,
                                  const std::function<std::uint64_t()>& seed);

/// The congruential presets, at state 1.
std::optional<classic::Lcg> lcg_preset(const std::string& name);

} // namespace lanerng::cli
