// Engines whose state is their last few outputs.
#pragma once

#include <lanerng/classic/modular.hpp>

#include <algorithm>
#include <vector>

namespace lanerng::classic {

/// x[k] = a1 x[k - 1] + ... + ar x[k - r] mod m. A step costs one product for each a that is not 0.
class MultipleRecursive : public Modular<MultipleRecursive> {
public:
    /// `state` is r words, oldest first. Throws std::invalid_argument unless all words and
    /// multipliers are below m, and neither the state nor ar is zero.
    MultipleRecursive(const std::vector<std::uint64_t>& multipliers, Wide m,
                      std::vector<std::uint64_t> state)
        : Modular(m), x_(std::move(state)) {
        if (multipliers.empty() || multipliers.back() == 0) {
            detail::throw_bad_word("the last multiplier", "above 0", 0);
        }
        if (x_.size() != multipliers.size()) {
            detail::throw_bad_word("the number of state words", "that of the multipliers",
                                   x_.size());
        }
        if (below_modulus("each state word", *std::max_element(x_.begin(), x_.end())) == 0) {
            detail::throw_bad_word("some state word", "above 0", 0);
        }
        for (std::size_t i = 0; i < multipliers.size(); ++i) {
            if (below_modulus("each multiplier", multipliers[i]) != 0) {
                terms_.push_back({multipliers[i], x_.size() - 1 - i});
            }
        }
    }

    std::uint64_t step() {
        std::uint64_t sum = 0;
        for (const Term& term : terms_) {
            sum = multiply_add(term.multiplier, x_[wrapped(oldest_ + term.place)], sum, modulus());
        }
        x_[oldest_] = sum;
        oldest_ = wrapped(oldest_ + 1);
        return sum;
    }

private:
    struct Term {
        std::uint64_t multiplier;
        std::size_t place; ///< Counted from the oldest word.
    };

    [[nodiscard]] std::size_t wrapped(std::size_t i) const {
        return i < x_.size() ? i : i - x_.size();
    }

    std::vector<Term> terms_;
    std::vector<std::uint64_t> x_;
    std::size_t oldest_ = 0;
};

/// x[k] = x[k - p] + x[k - r] mod m, where r is the number of state words and 0 < p < r.
class LaggedFibonacci : public MultipleRecursive {
public:
    LaggedFibonacci(std::size_t p, Wide m, const std::vector<std::uint64_t>& state)
        : MultipleRecursive(two_lags(p, state.size()), m, state) {}

private:
    static std::vector<std::uint64_t> two_lags(std::size_t p, std::size_t r) {
        if (p == 0 || p >= r) {
            detail::throw_bad_word("lagged-fibonacci: the short lag",
                                   "above 0 and below the long one", p);
        }
        std::vector<std::uint64_t> multipliers(r);
        multipliers[p - 1] = multipliers[r - 1] = 1;
        return multipliers;
    }
};

} // namespace lanerng::classic
