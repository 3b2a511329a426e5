// Builds the tables of Discrete and Empirical. The order of the operations is part of their output.
#include "float_mode.hpp"
#include "names.hpp"

#include <lanerng/distributions/discrete.hpp>
#include <lanerng/distributions/empirical.hpp>

#include <algorithm>
#include <atomic>
#include <bit>
#include <cmath>
#include <numeric>

namespace lanerng {
namespace {

using namespace detail;

[[noreturn]] void refuse(const char* name, const char* what, std::size_t row, const char* allowed,
                         double given) {
    throw std::invalid_argument(std::string(name) + ": " + what + " " + std::to_string(row) +
                                " must be " + allowed + ", got " + to_text(given));
}

/// The weights, scaled by a power of two so that their sum can neither overflow nor underflow.
std::vector<double> checked_weights(const char* name, const char* what, std::size_t values,
                                    std::vector<double> weights) {
    if (weights.empty() || weights.size() > most_table_rows) {
        throw_fault(name, fault("the number of rows", "from 1 to 4194304",
                                static_cast<i64>(weights.size())));
    }
    if (values != weights.size()) {
        throw std::invalid_argument(std::string(name) + ": each of the " + std::to_string(values) +
                                    " values needs one " + what + ", got " +
                                    std::to_string(weights.size()));
    }
    for (std::size_t i = 0; i < weights.size(); ++i) {
        if (!(weights[i] >= 0 && is_finite(weights[i]))) {
            refuse(name, what, i, "finite and not negative", weights[i]);
        }
    }
    const double most = *std::ranges::max_element(weights);
    if (most == 0) {
        throw std::invalid_argument(std::string(name) + ": some " + what + " must be above 0");
    }
    for (double& weight : weights) {
        weight = std::ldexp(weight, -std::ilogb(most));
    }
    return weights;
}

std::vector<i64> count_up(std::size_t count) {
    std::vector<i64> values(count);
    std::iota(values.begin(), values.end(), 0);
    return values;
}

/// Vose's construction, from "A linear algorithm for generating random numbers with a given
/// distribution" (1991).
std::vector<double> alias_table(const std::vector<i64>& values, std::vector<double> shares) {
    const double scale =
        static_cast<double>(shares.size()) / std::accumulate(shares.begin(), shares.end(), 0.0);
    std::vector<double> cells(3 * shares.size());
    std::vector<std::size_t> short_of_one;
    std::vector<std::size_t> full;
    for (std::size_t i = 0; i < shares.size(); ++i) {
        shares[i] *= scale;
        (shares[i] < 1 ? short_of_one : full).push_back(i);
        cells[3 * i + 1] = cells[3 * i + 2] = bit_cast<double>(values[i]);
    }
    while (!short_of_one.empty() && !full.empty()) {
        const std::size_t taker = short_of_one.back();
        const std::size_t giver = full.back();
        short_of_one.pop_back();
        cells[3 * taker] = shares[taker];
        cells[3 * taker + 2] = bit_cast<double>(values[giver]);
        shares[giver] = (shares[giver] + shares[taker]) - 1;
        if (shares[giver] < 1) {
            short_of_one.push_back(giver);
            full.pop_back();
        }
    }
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
    const bool is_linear = given[2].empty() || given[2][0] == 0;
    return {given[0], given[1], is_linear ? Interpolation::linear : Interpolation::none};
}

void detail::TableOwner::own(std::vector<double> table) {
    static std::atomic<u64> tables_made = 0;
    owner_ = std::make_shared<const std::vector<double>>(std::move(table));
    cells = owner_->data();
    size = owner_->size();
    serial = ++tables_made;
}

Discrete::Discrete(const std::vector<double>& weights)
    : Discrete(count_up(weights.size()), weights) {}

Discrete::Discrete(const std::vector<std::int64_t>& values, const std::vector<double>& weights) {
    const StandardFloatMode mode;
    const std::vector<double> all = checked_weights("discrete", "weight", values.size(), weights);

    // A value of weight 0 gets no slot, so that no rounding can ever give it.
    std::vector<i64> possible;
    std::vector<double> shares;
    for (std::size_t i = 0; i < all.size(); ++i) {
        if (all[i] > 0) {
            possible.push_back(values[i]);
            shares.push_back(all[i]);
        }
    }
    entries = possible.size();
    least = static_cast<u64>(*std::ranges::min_element(possible));
    most = static_cast<u64>(*std::ranges::max_element(possible));
    own(alias_table(possible, std::move(shares)));
}

Empirical::Empirical(const std::vector<double>& values, const std::vector<double>& frequencies,
                     Interpolation interpolation) {
    const StandardFloatMode mode;
    std::vector<double> sums =
        checked_weights("empirical", "frequency", values.size(), frequencies);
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
                                   interpolation == Interpolation::linear ? width : 0});
        before = end;
    }
    least = bit_cast<u64>(values.front());
    most = bit_cast<u64>(values.back());
    own(std::move(table));
}

Empirical Empirical::from_cumulative(const std::vector<double>& values,
                                     const std::vector<double>& cumulative,
                                     Interpolation interpolation) {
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
