#include "tape.hpp"

#include "cpu/kernels/table.hpp"
#include "processor/float_mode.hpp"

#include <lanerng/formula.hpp>
#include <lanerng/math/whole_range.hpp>

#include <algorithm>
#include <atomic>
#include <cstring>
#include <stdexcept>
#include <tuple>
#include <utility>

namespace lanerng {
namespace detail {
namespace {

thread_local Recording* innermost_recording = nullptr;

u32 new_serial() {
    static std::atomic<u32> last = 0;
    const u32 serial = ++last;
    return serial != 0 ? serial : ++last;
}

u64 mixed(u64 hash, u64 word) { return SplitMix64{SplitMix64{hash}.next() ^ word}.next(); }

double settled(Op op, std::span<const Real> operands) {
    const StandardFloatMode mode;
    const auto& kernels = kernels_for(Isa::automatic).operations->rows;
    double x[3][shortest_row] = {};
    for (std::size_t k = 0; k < operands.size(); ++k) {
        std::ranges::fill(x[k], operands[k].value());
    }
    kernels[static_cast<u32>(op)][0](x[0], x[1], x[2], x[0], 1);
    kernels[static_cast<u32>(Op::settle)][0](x[0], x[0], x[0], x[0], 1);
    return x[0][0];
}

/// The usual constant exponents need no logarithm.
std::optional<Real> simple_power(const Real& x, double y) {
    return y == 1     ? x
           : y == 2   ? x * x
           : y == 3   ? x * x * x
           : y == -1  ? 1 / x
           : y == 0.5 ? std::optional(where(x == -infinity, infinity, lanerng::sqrt(x + 0)))
                      : std::nullopt;
}

} // namespace

Real apply(Op op, const Real& a, const Real& b, const Real& c) {
    if (op == Op::pow && b.is_constant()) {
        if (const std::optional<Real> power = simple_power(a, b.value())) {
            return *power;
        }
    }
    const Real all[] = {a, b, c};
    const std::span operands(all, operands_of(op));
    return std::ranges::all_of(operands, &Real::is_constant) ? Real(settled(op, operands))
                                                             : Recording::append(op, operands);
}

DrawSite::~DrawSite() { Recording::end_statement(); }

Recording::Recording(std::size_t inputs)
    : tape_{inputs}, serial_(new_serial()), outer_(std::exchange(innermost_recording, this)) {}

Recording::~Recording() { innermost_recording = outer_; }

Recording& Recording::current(u32 serial) {
    if (innermost_recording == nullptr || innermost_recording->serial_ != serial) {
        throw std::invalid_argument(
            "formula: a stand-in or an rng was kept from another recording, or came from another "
            "thread. The function is called afresh at each use, so make all that it needs inside "
            "it, and return what you want to keep");
    }
    return *innermost_recording;
}

void Recording::end_statement() {
    if (innermost_recording != nullptr) {
        innermost_recording->open_.clear();
    }
}

Real Recording::append(Op op, std::span<const Real> operands) {
    Recording& own = current(std::ranges::find_if_not(operands, &Real::is_constant)->recording_);
    Node node{op, {}, 0, 0};
    std::ranges::transform(operands, node.operands, [&](const Real& x) { return own.node_of(x); });
    return own.add(node);
}

u32 Recording::node_of(const Real& x) {
    if (x.is_constant()) {
        tape_.nodes.push_back({Op::constant, {}, x.constant_, 0});
        return static_cast<u32>(tape_.nodes.size() - 1);
    }
    current(x.recording_);
    return x.node_;
}

Real Recording::add(Node node) {
    if (node.op != Op::input && ++operations_ > most_operations) {
        throw std::invalid_argument(
            "formula: it has more than 2^20 operations. Its loops run once, as it is recorded, and "
            "describe one sample: give the number of samples to the call that uses it");
    }
    tape_.nodes.push_back(node);
    Real made;
    made.node_ = static_cast<u32>(tape_.nodes.size() - 1);
    made.recording_ = serial_;
    return made;
}

u64 Recording::hash_of(const RuntimeDistribution& distribution) {
    const DistributionInfo& info = distribution.info();
    u64 hash = info.index;
    for (std::size_t k = 0; k < distribution.columns(); ++k) {
        hash = mixed(hash, bit_cast<u64>(distribution.column(k)));
    }
    if (info.arrays.empty()) {
        return hash;
    }
    const auto& table = *static_cast<const TableView*>(distribution.request({}).distribution);
    const auto [found, is_new] =
        table_hashes_.try_emplace(table.serial, mixed(table.least, table.most));
    for (u64 i = 0; is_new && i < table.size; ++i) {
        found->second = mixed(found->second, bit_cast<u64>(table.cells[i]));
    }
    return mixed(hash, found->second);
}

Real Recording::add_draw(Law law, RuntimeDistribution distribution,
                         const GivenParameters& stand_ins, const DrawSite* site) {
    DrawNode draw{law, std::move(distribution), {}};
    std::ranges::transform(stand_ins, draw.parameters.begin(),
                           [&](const std::optional<Real>& x) { return x ? node_of(*x) : no_node; });
    draw.hash = law == Law::own ? hash_of(draw.distribution) : static_cast<u64>(law);
    const Real made = add({Op::draw, {static_cast<u32>(tape_.draws.size())}, 0, 0});
    tape_.draws.push_back(std::move(draw));
    put_in_order(made.node_, site);
    return made;
}

/// A draw goes before those of its statement that are written after it, unless it needs them.
void Recording::put_in_order(u32 node, const DrawSite* site) {
    if (site == nullptr ||
        (!open_.empty() && std::strcmp(open_[0].site->function, site->function) != 0)) {
        open_.clear();
    }
    const auto index_of = [&](u32 draw) { return tape_.nodes[draw].operands[0]; };
    const u32 first = open_.empty() ? node : std::ranges::min(open_, {}, &OpenDraw::node).node;
    std::vector<bool> is_needed(node - first + 1);
    is_needed.back() = true;
    for (u32 i = node; i > first; --i) {
        const Node& each = tape_.nodes[i];
        for (const u32 operand : each.op == Op::draw
                                     ? std::span<const u32>(tape_.draws[index_of(i)].parameters)
                                     : std::span(each.operands, operands_of(each.op))) {
            if (is_needed[i - first] && operand != no_node && operand >= first) {
                is_needed[operand - first] = true;
            }
        }
    }
    auto place = open_.end();
    while (place != open_.begin() && !is_needed[place[-1].node - first] &&
           std::tie(site->line, site->column) <
               std::tie(place[-1].site->line, place[-1].site->column)) {
        --place;
    }
    order_.insert(order_.end() - (open_.end() - place), index_of(node));
    if (site != nullptr) {
        open_.insert(place, {site, node});
    }
}

void Recording::finish() {
    u32 counts[2] = {};
    for (const u32 index : order_) {
        DrawNode& draw = tape_.draws[index];
        draw.coordinate = counts[0] + counts[1];
        draw.number = counts[draw.law == Law::own ? 1 : 0]++;
    }
    const auto with = [&](u64 hash, std::span<const u32> nodes) {
        for (const u32 node : nodes) {
            hash = mixed(hash, node == no_node ? 0 : tape_.nodes[node].hash);
        }
        return hash;
    };
    for (Node& node : tape_.nodes) {
        const auto kind = node.op < Op::constant
                              ? static_cast<u64>(node.op)
                              : ~u64{0} - (static_cast<u64>(node.op) - operation_count);
        if (node.op == Op::draw) {
            const DrawNode& draw = tape_.draws[node.operands[0]];
            node.hash =
                with(mixed(mixed(kind, draw.hash), u64{draw.coordinate} << 32 | draw.number),
                     draw.parameters);
        } else {
            const u64 own = node.op == Op::input ? node.operands[0] : bit_cast<u64>(node.constant);
            node.hash = with(mixed(kind, own), {node.operands, operands_of(node.op)});
        }
    }
    tape_.fingerprint = with(0, tape_.results) | 1;
}

Tape Recording::record(const Recordable& function) {
    std::vector<Real> inputs;
    inputs.reserve(tape_.inputs);
    for (u32 j = 0; j < tape_.inputs; ++j) {
        inputs.push_back(add({Op::input, {j}, 0, 0}));
    }
    Draws draws(serial_);
    for (const Real& result : function(draws, inputs)) {
        tape_.nodes.push_back({Op::settle, {node_of(result)}, 0, 0});
        tape_.results.push_back(static_cast<u32>(tape_.nodes.size() - 1));
    }
    if (tape_.results.empty()) {
        throw std::invalid_argument("formula: its function must return at least one result");
    }
    finish();
    return std::move(tape_);
}

Recorded record(const Recordable& function, std::size_t inputs) {
    const u64 first = Recording(inputs).record(function).fingerprint;
    auto tape = std::make_shared<const Tape>(Recording(inputs).record(function));
    if (tape->fingerprint != first) {
        throw std::invalid_argument(
            "formula: its function did something else when it was called again. It is recorded "
            "once for all the samples, so a value from another generator, a clock or a counter "
            "would be a constant: take every random value from the rng that the function is given");
    }
    return {tape, tape->results.size()};
}

} // namespace detail

double Real::value() const {
    if (!is_constant()) {
        throw std::invalid_argument(
            "formula: this Real differs from one sample to the next, so it "
            "has no one value; to choose by it, write where(condition, a, b)");
    }
    return constant_;
}

detail::Recorded Formula::detail_record(std::size_t inputs) const {
    if ((inputs == 0) != (inputs_ == 0)) {
        throw std::invalid_argument(
            inputs == 0
                ? "formula: to make samples, its function must take a lanerng::Draws&"
                : "formula: its function takes a lanerng::Draws&, so it has no coordinates; "
                  "use it in fill, or in expectation with no variates");
    }
    if (inputs_ != any_number && inputs_ != inputs) {
        throw std::invalid_argument("formula: its function takes " + std::to_string(inputs_) +
                                    " numbers, and was given " + std::to_string(inputs));
    }
    return detail::record(function_, inputs);
}

} // namespace lanerng
