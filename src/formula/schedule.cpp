#include "schedule.hpp"

#include "processor/float_mode.hpp"

#include <algorithm>

namespace lanerng::detail {
namespace {

class Scheduler {
public:
    Scheduler(const Tape& tape, DrawsFrom source, u32 group_size, Schedule& schedule)
        : tape_(tape), source_(source), group_size_(group_size), schedule_(schedule),
          uses_(tape.nodes.size()), group_of_(tape.nodes.size(), no_node),
          standard_(tape.draws.size() + std::size_t{2} * group_size, no_node) {
        schedule.sharing.resize(tape.nodes.size());
        schedule.slot_of.assign(tape.nodes.size(), no_node);
    }

    void run() {
        count_uses();
        for (auto i = static_cast<u32>(tape_.nodes.size()); i-- > 0;) {
            schedule_.sharing[i] = uses_[i] == 0 ? Sharing{} : find_sharing(tape_, i, uses_);
        }
        for (u32 i = 0; i < tape_.nodes.size(); ++i) {
            const Node& node = tape_.nodes[i];
            if (uses_[i] == 0 || node.op == Op::constant || node.op == Op::input) {
                continue;
            }
            if (node.op != Op::draw) {
                add(Task::Kind::compute, i);
            } else if (draw_of(i).varies()) {
                add(draw_of(i).law != Law::own    ? Task::Kind::check
                    : source_ == DrawsFrom::seeds ? Task::Kind::draw
                                                  : Task::Kind::invert,
                    i);
            }
        }
    }

private:
    [[nodiscard]] const DrawNode& draw_of(u32 node) const {
        return tape_.draws[tape_.nodes[node].operands[0]];
    }

    template <class Use> void for_each_operand(u32 i, Use use) const {
        if (const Sharing& shared = schedule_.sharing[i]; shared.loop != SharedLoop::none) {
            use(shared.x);
            if (shared.loop != SharedLoop::moved && shared.loop != SharedLoop::exp) {
                use(shared.y);
            }
            return;
        }
        const Node& node = tape_.nodes[i];
        for (const u32 operand : node.op == Op::draw
                                     ? std::span<const u32>(draw_of(i).parameters)
                                     : std::span(node.operands, operands_of(node.op))) {
            if (operand != no_node && tape_.nodes[operand].op != Op::constant) {
                use(operand);
            }
        }
    }

    void count_uses() {
        for (const u32 result : tape_.results) {
            ++uses_[result];
        }
        for (auto i = static_cast<u32>(tape_.nodes.size()); i-- > 0;) {
            if (uses_[i] == 0) {
                continue;
            }
            for_each_operand(i, [&](u32 operand) { ++uses_[operand]; });
            if (tape_.nodes[i].op == Op::draw && draw_of(i).law != Law::own) {
                standard_[draw_of(i).number] = i;
            }
        }
    }

    void add(Task::Kind kind, u32 node) {
        for_each_operand(node, [&](u32 operand) { make_if_missing(operand); });
        if (kind == Task::Kind::invert) {
            make_if_missing(node);
        }
        for_each_operand(node, [&](u32 operand) { release(operand); });
        if (kind == Task::Kind::compute || kind == Task::Kind::draw) {
            schedule_.slot_of[node] = take(free_slots_, 1);
        }
        schedule_.tasks.push_back({kind, node});
    }

    /// Only an input or a draw can be missing.
    void make_if_missing(u32 node) {
        if (schedule_.slot_of[node] != no_node) {
            return;
        }
        const bool is_drawn = tape_.nodes[node].op == Op::draw && source_ == DrawsFrom::seeds;
        if (is_drawn && draw_of(node).law != Law::own) {
            add_group(draw_of(node).number / (2 * group_size_) * 2 * group_size_);
            return;
        }
        schedule_.slot_of[node] = take(free_slots_, 1);
        schedule_.tasks.push_back({is_drawn ? Task::Kind::draw : Task::Kind::load, node});
    }

    void add_group(u32 first) {
        const auto index = static_cast<u32>(schedule_.groups.size());
        const u32 room = take(free_groups_, 2 * group_size_);
        WordGroup group{first, room, {}};
        group.nodes.assign(standard_.begin() + first, standard_.begin() + first + 2 * group_size_);
        while (group.nodes.back() == no_node) {
            group.nodes.pop_back();
        }
        living_.push_back(0);
        for (u32 k = 0; k < group.nodes.size(); ++k) {
            if (const u32 node = group.nodes[k]; node != no_node) {
                schedule_.slot_of[node] = room + k;
                group_of_[node] = index;
                ++living_[index];
            }
        }
        schedule_.groups.push_back(std::move(group));
        schedule_.tasks.push_back({Task::Kind::words, index});
    }

    u32 take(std::vector<u32>& free, u32 slots) {
        if (free.empty()) {
            return (schedule_.slots += slots) - slots;
        }
        const u32 first = free.back();
        free.pop_back();
        return first;
    }

    void release(u32 node) {
        if (--uses_[node] != 0) {
            return;
        }
        if (const u32 group = group_of_[node]; group == no_node) {
            free_slots_.push_back(schedule_.slot_of[node]);
        } else if (--living_[group] == 0) {
            free_groups_.push_back(schedule_.groups[group].first_slot);
        }
    }

    const Tape& tape_;
    DrawsFrom source_;
    u32 group_size_;
    Schedule& schedule_;
    std::vector<u32> uses_; ///< That are still to come.
    std::vector<u32> group_of_;
    std::vector<u32> standard_; ///< The node of each standard draw that is needed, by its number.
    std::vector<u32> living_;   ///< For each group, its draws that are still needed.
    std::vector<u32> free_slots_;
    std::vector<u32> free_groups_;
};

} // namespace

Request coordinate_of(const DrawNode& draw) {
    return draw.law == Law::own && draw.varies() ? request_of(Law::uniform) : draw.request();
}

Schedule::Schedule(const Tape& tape, DrawsFrom source, u32 group_size) {
    const StandardFloatMode mode;
    Scheduler(tape, source, group_size, *this).run();
}

} // namespace lanerng::detail
