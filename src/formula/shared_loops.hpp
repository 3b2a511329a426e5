// Finds the operations of a tape that can share a loop. That changes no bit.
#pragma once

#include "tape.hpp"

namespace lanerng::detail {

/// x and y are nodes. A loop that needs no y has x again.
struct Sharing {
    SharedLoop loop = SharedLoop::none;
    u32 x = no_node;
    u32 y = no_node;
    double factor = 1;
    double shift = -0.0; ///< Adding it changes nothing, not even the sign of a 0.
};

/// The loop that makes a node, if any. It takes over some nodes that nothing else uses, and sets
/// their `uses` to 0.
Sharing find_sharing(const Tape& tape, u32 node, std::vector<u32>& uses);

} // namespace lanerng::detail
