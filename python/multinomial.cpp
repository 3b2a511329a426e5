#include "values.hpp"

#include <lanerng/distributions/multinomial.hpp>

namespace lanerng::python {
namespace {

/// The sum of terms that are not negative, rounded once. Shewchuk's method, from "Adaptive
/// precision floating-point arithmetic and fast robust geometric predicates" (1997), keeps it
/// exactly as parts that share no bits.
double exact_sum(std::span<const double> terms, std::vector<double>& parts) {
    const auto add = [](double a, double b) {
        const double sum = a + b;
        const double from_b = sum - a;
        return std::pair(sum, (a - (sum - from_b)) + (b - from_b));
    };
    // Twice a double's digits nearly always settle the rounding.
    double high = 0;
    double low = 0;
    for (const double term : terms) {
        const auto [sum, error] = add(high, term);
        high = sum;
        low += error;
    }
    const auto count = static_cast<double>(terms.size());
    if (const double doubt = high * count * count * 0x1p-103;
        high + (low - doubt) == high + (low + doubt)) {
        return high + low;
    }
    parts.clear();
    parts.reserve(8);
    for (double carried : terms) {
        std::size_t kept = 0;
        for (std::size_t i = 0; i < parts.size(); ++i) {
            std::tie(carried, parts[kept]) = add(carried, parts[i]);
            kept += parts[kept] == 0 ? 0 : 1;
        }
        parts.resize(kept);
        parts.push_back(carried);
    }
    double sum = 0;
    double lost = 0;
    for (; lost == 0 && !parts.empty(); parts.pop_back()) {
        std::tie(sum, lost) = add(sum, parts.back());
    }
    // If that rounding was a tie, the parts that are left decide it.
    const bool goes_on = !parts.empty() && (parts.back() < 0) == (lost < 0);
    return goes_on && add(sum, 2 * lost).second == 0 ? sum + 2 * lost : sum;
}

void complete_chances(std::span<double> chances, std::vector<double>& scratch) {
    if (!std::ranges::all_of(chances, [](double p) { return p >= 0 && p <= 1; })) {
        throw std::invalid_argument("pvals must be in [0, 1]");
    }
    const double rest = 1 - exact_sum(chances.first(chances.size() - 1), scratch);
    if (rest < -1e-12) {
        throw std::invalid_argument(
            "sum(pvals[:-1]) > 1, once the pvals are cast to 64-bit floats");
    }
    chances.back() = std::max(rest, 0.0);
}

} // namespace

void fill_multinomial(Piece& piece, double trials, std::vector<double> chances, const Values& out) {
    std::vector<double> scratch;
    complete_chances(chances, scratch);
    detail::Arrays arrays(2);
    arrays[0] = {trials};
    arrays[1] = std::move(chances);
    const Multinomial same = detail::Spec<Multinomial>::make(arrays);
    detail::fill(piece, detail::Request::of(same, out.type), out.data, out.count, {out.threads});
}

void fill_multinomials(Piece& piece, const Parameter& trials, const Parameter& chances,
                       std::size_t length, const Values& out) {
    std::vector<double> scratch;
    std::size_t row = 0;
    const auto next = [&](std::span<double> weights) {
        double count = 0;
        trials.fetch_reals(row, 1, &count);
        chances.fetch_reals(row++ * length, length, weights.data());
        complete_chances(weights, scratch);
        return count;
    };
    detail::fill_multinomials(piece, next, length, out.type, out.data, out.count / length);
}

} // namespace lanerng::python
