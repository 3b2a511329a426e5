// Builds the tables of Discrete and Empirical. The order of the operations is part of their output.
#include "names.hpp"
#include "processor/float_mode.hpp"

#include <lanerng/distributions/discrete.hpp>
#include <lanerng/distributions/empirical.hpp>

#include <algorithm>
#include <atomic>
#include <bit>
#include <cmath>
#include <numeric>
#include <stdexcept>

namespace lanerng {
namespace {

using namespace detail;

[[noreturn]] void refuse(const char* name, const char* what, std::size_t row, const char* allowed,
                         double given) {
    throw std::invalid_argument(std::string(name) + ": " + what + " " + std::to_string(row) +
                                " must be " + allowed + ", got " + to_text(given));
}

/// Multiplies weights by a power of two, so that their sum can neither overflow nor underflow.
struct Rescaling {
    // The power that lifts a subnormal is too large for a double, so it takes two exact steps.
    double first;
    double second;

    double operator()(double weight) const { return weight * first * second; }
};

Rescaling check_weights(const char* name, const char* what, std::size_t values,
                        const std::vector<double>& weights) {
    if (weights.empty() || weights.size() > most_table_rows) {
        throw_fault(name, fault("the number of rows", "from 1 to 4194304",
                                static_cast<i64>(weights.size())));
    }
    if (values != weights.size()) {
        throw std::invalid_argument(std::string(name) + ": each of the " + std::to_string(values) +
                                    " values needs one " + what + ", got " +
                                    std::to_string(weights.size()));
    }
    u64 highest = 0; // Good weights are ordered as their bits are, and bad ones lie above them all.
    for (const double weight : weights) {
        highest = larger(highest, bit_cast<u64>(weight + 0.0)); // Adding 0 turns -0 into 0.
    }
    const auto most = bit_cast<double>(highest);
    for (std::size_t i = 0; !(most >= 0 && is_finite(most)); ++i) {
        if (!(weights[i] >= 0 && is_finite(weights[i]))) {
            refuse(name, what, i, "finite and not negative", weights[i]);
        }
    }
    if (most == 0) {
        throw std::invalid_argument(std::string(name) + ": some " + what + " must be above 0");
    }
    const int lift = most < 0x1p-1000 ? 100 : 0;
    return {std::ldexp(1.0, lift), std::ldexp(1.0, -std::ilogb(most) - lift)};
}

/// Vose's construction, from "A linear algorithm for generating random numbers with a given
/// distribution" (1991). The cells come with each slot's weight, and its own value twice.
void make_aliases(std::vector<double>& cells, double total) {
    const std::size_t slots = cells.size() / 3;
    const double scale = static_cast<double>(slots) / total;
    // Two stacks in one array: slots short of 1 from the start, and full ones from the end. Each
    // slot is written to both, since a branch here would often be mispredicted.
    std::vector<u32> stacks(slots);
    std::size_t shorts = 0;
    std::size_t fulls = slots;
    for (std::size_t at = 0; at < cells.size(); at += 3) {
        const bool is_short = (cells[at] *= scale) < 1;
        stacks[shorts] = stacks[fulls - 1] = static_cast<u32>(at);
        shorts += static_cast<std::size_t>(is_short);
        fulls -= static_cast<std::size_t>(!is_short);
    }
    if (shorts == 0 || fulls == slots) {
        return;
    }
    // A giver that falls short of 1 is the next taker. A slot that is never given to keeps its own
    // value on both sides, so its share does not matter.
    using Share [[gnu::vector_size(16)]] =
        double; // Choosing between vectors takes no branch either.
    u64 taker = stacks[--shorts];
    Share taken = {cells[taker]};
    for (Share left = {cells[stacks[fulls]]};;) {
        const u64 giver = stacks[fulls];
        const u64 next_taker = stacks[shorts - (shorts == 0 ? 0 : 1)];
        const Share next_taken = {cells[next_taker]};
        const Share next_left = {cells[stacks[std::min(fulls + 1, slots - 1)]]};
        cells[taker] = taken[0];
        cells[taker + 2] = cells[giver + 1];
        left = (left + taken) - 1;
        const auto has_fallen = left < 1;
        taken = has_fallen ? left : next_taken;
        left = has_fallen ? next_left : left;
        const auto mask = static_cast<u64>(has_fallen[0]);
        taker = (giver & mask) | (next_taker & ~mask);
        fulls -= mask;
        shorts += ~mask;
        if (fulls == slots || shorts > slots) {
            return;
        }
    }
}

/// Fills a Discrete's fields, and returns its table. value_at(i) is the value of weight i.
template <class ValueAt>
std::vector<double> alias_table(Discrete& made, std::size_t values, ValueAt value_at,
                                const std::vector<double>& weights) {
    const StandardFloatMode mode;
    const Rescaling rescale = check_weights("discrete", "weight", values, weights);
    std::vector<double> cells(3 * weights.size());
    double* slot = cells.data();
    double total = 0;
    i64 least = INT64_MAX;
    i64 most = INT64_MIN;
    for (std::size_t i = 0; i < weights.size(); ++i) {
        // A value of weight 0 gets no slot, so that no rounding can ever give it.
        if (const double weight = rescale(weights[i]); weight > 0) {
            const i64 value = value_at(i);
            total += slot[0] = weight;
            slot[1] = slot[2] = bit_cast<double>(value);
            slot += 3;
            least = smaller(least, value);
            most = larger(most, value);
        }
    }
    cells.resize(static_cast<std::size_t>(slot - cells.data()));
    made.entries = cells.size() / 3;
    made.least = static_cast<u64>(least);
    made.most = static_cast<u64>(most);
    for (std::size_t at = 0; at < cells.size(); at += 3) {
        if (cells[at] < very_rare_chance * total) {
            note_chance(made.rarest, cells[at] / total);
        }
    }
    make_aliases(cells, total);
    return cells;
}

} // namespace

Discrete detail::Spec<Discrete>::make(const Arrays& given) {
    std::vector<i64> values;
    for (const double value : given[1]) {
        if (!(std::abs(value) < 0x1p53 && value == std::floor(value))) {
            throw_fault(name, fault("each value", "whole, and below 2^53 in size", value));
        }
        values.push_back(static_cast<i64>(value));
    }
    return values.empty() ? Discrete(given[0]) : Discrete(values, given[0]);
}

Empirical detail::Spec<Empirical>::make(const Arrays& given) {
    if (given[2].empty()) {
        return {given[0], given[1]};
    }
    if (given[2][0] != 0 && given[2][0] != 1) {
        throw_fault(name, fault("interpolation", "linear or none, which as numbers are 0 and 1",
                                given[2][0]));
    }
    return {given[0], given[1], given[2][0] == 0 ? Interpolation::linear : Interpolation::none};
}

void detail::TableOwner::own(std::vector<double> table) {
    static std::atomic<u64> tables_made = 0;
    owner_ = std::make_shared<const std::vector<double>>(std::move(table));
    cells = owner_->data();
    size = owner_->size();
    serial = ++tables_made;
}

Discrete::Discrete(const std::vector<double>& weights) {
    own(alias_table(
        *this, weights.size(), [](std::size_t i) { return static_cast<i64>(i); }, weights));
}

Discrete::Discrete(const std::vector<std::int64_t>& values, const std::vector<double>& weights) {
    own(alias_table(
        *this, values.size(), [&](std::size_t i) { return values[i]; }, weights));
}

Empirical::Empirical(const std::vector<double>& values, const std::vector<double>& frequencies,
                     std::optional<Interpolation> interpolation) {
    const StandardFloatMode mode;
    std::vector<double> sums(frequencies.size());
    std::ranges::transform(frequencies, sums.begin(),
                           check_weights("empirical", "frequency", values.size(), frequencies));
    std::partial_sum(sums.begin(), sums.end(), sums.begin());
    entries = std::bit_ceil(2 * values.size());
    std::vector<double> table(entries);
    std::size_t bucket = 0;
    double before = 0;
    for (std::size_t i = 0; i < values.size(); ++i) {
        const double width = i == 0 ? 0 : values[i] - values[i - 1];
        if (!is_finite(values[i]) || !(width >= 0 && is_finite(width))) {
            refuse("empirical", "value", i, "finite, and at least the one before", values[i]);
        }
        // Rows too rare for any draw to land in are left out.
        const double end = sums[i] / sums.back();
        if (end - before < 0x1p-60) {
            continue;
        }
        for (;
             bucket < entries && static_cast<double>(bucket) <= end * static_cast<double>(entries);
             ++bucket) {
            table[bucket] = static_cast<double>(table.size());
        }
        table.insert(table.end(), {end, 1 / (end - before), values[i],
                                   interpolation == Interpolation::none ? 0 : width});
        note_chance(rarest, end - before);
        before = end;
    }
    if (!interpolation && frequencies[0] != 0 && values.front() != values.back()) {
        throw std::invalid_argument(
            "empirical: the first frequency is not 0, so choose the interpolation. With none, only "
            "the table's values occur. With linear, each frequency but the first is spread from "
            "the "
            "value before up to its own");
    }
    least = bit_cast<u64>(values.front());
    most = bit_cast<u64>(values.back());
    own(std::move(table));
}

Empirical Empirical::from_cumulative(const std::vector<double>& values,
                                     const std::vector<double>& cumulative,
                                     std::optional<Interpolation> interpolation) {
    const StandardFloatMode mode;
    std::vector<double> frequencies(cumulative.size());
    std::adjacent_difference(cumulative.begin(), cumulative.end(), frequencies.begin());
    for (std::size_t i = 0; i < frequencies.size(); ++i) {
        if (frequencies[i] < 0) {
            refuse("empirical", "cumulative frequency", i, "at least the one before",
                   cumulative[i]);
        }
    }
    return {values, frequencies, interpolation};
}

} // namespace lanerng
