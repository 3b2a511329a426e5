#include "indices.hpp"

#include "text/text.hpp"

#include <lanerng/distributions/detail/categorical.hpp>

#include <cmath>

#include "distributions/names.hpp"

#include <algorithm>
#include <cstring>
#include <stdexcept>

namespace lanerng::detail {

void throw_beyond(const Bijection& order, u64 index, bool is_signed) {
    throw std::out_of_range(
        "permutation: index " +
        (is_signed ? std::to_string(static_cast<i64>(index)) : std::to_string(index)) +
        " is out of range for " + std::to_string(order.size) + " items");
}

void check_index_type(const char* subject, OutputType type, u64 size) {
    if (is_real(type) || is_small(type) ||
        (size != 0 && size - 1 > static_cast<u64>(Target{{}, type}.highest_integer()))) {
        throw std::invalid_argument(
            subject +
            (": the output must be integers of 64 or 32 bits that can hold " +
             std::to_string(larger<u64>(size, 1) - 1) + ", got ") +
            name_of(type));
    }
}

void check_request(const Bijection& order, const Indices& indices, OutputType type,
                   std::size_t count) {
    check_index_type("permutation", type, order.size);
    if (count == 0 || indices.list != nullptr) {
        return;
    }
    if (indices.first >= order.size) {
        throw_beyond(order, indices.first, false);
    }
    const auto step = static_cast<u64>(indices.step);
    const u64 steps = indices.step < 0 ? indices.first / (0 - step)
                                       : (order.size - 1 - indices.first) / larger<u64>(step, 1);
    if (step != 0 && count - 1 > steps) {
        throw_beyond(order, indices.first + (steps + 1) * step, indices.step < 0);
    }
}

void check_rows(std::size_t length, OutputType type) {
    if (length == 0) {
        throw std::invalid_argument("categorical: a row must have at least one entry");
    }
    check_index_type("categorical", type, length);
}

void check_row(std::span<const double> row, u64 index, bool are_logits) {
    const double none = categorical::no_chance(are_logits);
    const auto bad =
        std::ranges::find_if_not(row, [=](double x) { return x >= none && x < HUGE_VAL; });
    const std::string start = "categorical: row " + std::to_string(index);
    if (bad != row.end()) {
        throw std::invalid_argument(start + " has " + (std::isnan(*bad) ? "NaN" : to_text(*bad)) +
                                    " at place " + std::to_string(bad - row.begin()) +
                                    (are_logits
                                         ? ", and a logit must be finite or -inf"
                                         : ", and a weight must be finite and not negative"));
    }
    if (std::ranges::max(row) == none) {
        throw std::invalid_argument(start + " has no chance: every entry is " + to_text(none));
    }
}

void store_integers(std::span<const u64> values, OutputType type, void* out, std::size_t first) {
    if (is_narrow(type)) {
        std::ranges::transform(values, static_cast<u32*>(out) + first,
                               [](u64 x) { return static_cast<u32>(x); });
    } else {
        std::memcpy(static_cast<u64*>(out) + first, values.data(), values.size_bytes());
    }
}

} // namespace lanerng::detail
