#include "shared_loops.hpp"

namespace lanerng::detail {
namespace {

struct Finder {
    const std::vector<Node>& nodes;
    std::vector<u32>& uses;
    unsigned taken = 0;

    [[nodiscard]] bool is_constant(u32 node) const { return nodes[node].op == Op::constant; }

    /// Whether it is that operation on a constant and a row.
    [[nodiscard]] bool has_constant(const Node& node, Op op) const {
        return node.op == op && (is_constant(node.operands[0]) || is_constant(node.operands[1]));
    }

    /// Moves x to that operation's row, and returns its constant.
    double step_into(const Node& node, u32& x) const {
        const unsigned constant = is_constant(node.operands[0]) ? 0 : 1;
        x = node.operands[1 - constant];
        return nodes[node.operands[constant]].constant;
    }

    void take(u32 node) {
        uses[node] = 0;
        ++taken;
    }

    [[nodiscard]] bool is_shift(const Node& node) const {
        return has_constant(node, Op::add) || has_constant(node, Op::subtract);
    }

    void read_shift(const Node& node, Sharing& found) const {
        found.shift = step_into(node, found.x);
        if (node.op == Op::subtract) {
            double& negated = is_constant(node.operands[0]) ? found.factor : found.shift;
            negated = -negated;
        }
    }

    void take_factor(Sharing& found) {
        const Node& node = nodes[found.x];
        if (uses[found.x] == 1 && (node.op == Op::negate || has_constant(node, Op::multiply))) {
            take(found.x);
            found.x = node.operands[0];
            found.factor *= node.op == Op::negate ? -1 : step_into(node, found.x);
        }
    }

    /// It has no loop unless it took some node.
    Sharing from(SharedLoop loop, u32 x, u32 y) {
        Sharing found{loop, x};
        if (uses[x] == 1 && is_shift(nodes[x])) {
            take(x);
            read_shift(nodes[x], found);
        }
        take_factor(found);
        found.y = y == no_node ? found.x : y;
        return taken == 0 ? Sharing{} : found;
    }
};

} // namespace

Sharing find_sharing(const Tape& tape, u32 node, std::vector<u32>& uses) {
    Finder finder{tape.nodes, uses};
    const Node& own = tape.nodes[node];
    const auto [a, b, unused] = own.operands;
    if (own.op == Op::exp) {
        return finder.from(SharedLoop::exp, a, no_node);
    }
    if (finder.is_shift(own)) {
        Sharing found{SharedLoop::moved};
        finder.read_shift(own, found);
        finder.take_factor(found);
        found.y = found.x;
        return finder.taken == 0 ? Sharing{} : found;
    }
    if ((own.op != Op::add && own.op != Op::subtract && own.op != Op::multiply) ||
        finder.has_constant(own, own.op)) {
        return {};
    }
    for (const auto& [x, y] : {std::pair(a, b), {b, a}}) {
        if (own.op == Op::multiply && uses[x] == 1 && tape.nodes[x].op == Op::exp) {
            finder.take(x);
            return finder.from(SharedLoop::growth, tape.nodes[x].operands[0], y);
        }
    }
    const SharedLoop loop = own.op == Op::add        ? SharedLoop::sum
                            : own.op == Op::multiply ? SharedLoop::product
                                                     : SharedLoop::less_y;
    const Sharing first = finder.from(loop, a, b);
    return finder.taken != 0
               ? first
               : finder.from(loop == SharedLoop::less_y ? SharedLoop::from_y : loop, b, a);
}

} // namespace lanerng::detail
