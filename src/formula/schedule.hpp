// The order in which a tape's values are made, and the slots that hold them. Every back end shares
// it.
#pragma once

#include "shared_loops.hpp"

namespace lanerng::detail {

/// Where a tape's draws come from.
enum class DrawsFrom {
    seeds,      ///< Each sample's own addresses.
    coordinates ///< An input for each draw: see coordinate_of.
};

/// What a draw's coordinate holds: its value, or else the uniform that it is the quantile of.
Request coordinate_of(const DrawNode& draw);

/// The standard draws of up to this many addresses are made together, in consecutive slots.
inline constexpr u32 most_grouped_addresses = 3;

struct Task {
    enum class Kind {
        compute, ///< An operation.
        load,    ///< An input, or a draw's coordinate.
        words,   ///< A group of standard draws.
        check,   ///< The parameters of a standard draw.
        draw,    ///< A draw from its own address.
        invert   ///< A draw from the uniform that its slot holds.
    };

    Kind kind;
    /// The node; for `words`, the group.
    u32 index;
};

/// Standard draws with consecutive numbers, from an even one on.
struct WordGroup {
    u32 first;
    u32 first_slot;
    /// For each number, the node of a draw that is needed, or no_node.
    std::vector<u32> nodes;
};

/// It leaves out all that no result needs. A slot is used again once its value is dead, and a draw
/// or an input is not made until it is needed.
struct Schedule {
    /// With `group_size` 1, a group is one address.
    Schedule(const Tape& tape, DrawsFrom source, u32 group_size = most_grouped_addresses);

    std::vector<Task> tasks;
    std::vector<WordGroup> groups;
    std::vector<Sharing> sharing; ///< For each node.
    /// For each node that is needed and is not a constant.
    std::vector<u32> slot_of;
    u32 slots = 0;
};

} // namespace lanerng::detail
