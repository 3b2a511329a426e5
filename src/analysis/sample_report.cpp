// The tests themselves. Knuth, The Art of Computer Programming, volume 2, section 3.3, has them
// all.
#include "sample_counts.hpp"

#include <boost/math/special_functions/gamma.hpp>

#include <algorithm>
#include <numbers>
#include <numeric>
#include <utility>

namespace lanerng::detail {
namespace {

using analysis::TestResult;

TestResult z_test(std::string name, double statistic, double z, std::string detail) {
    return {std::move(name), statistic, std::erfc(std::abs(z) / std::numbers::sqrt2), false,
            std::move(detail)};
}

/// `cells` has `bits` bits to each of its axes. They are merged until each is due 8 or more.
TestResult chi_square(std::string name, const std::vector<u64>& cells, unsigned axes, unsigned bits,
                      unsigned most_bits) {
    const auto total = static_cast<double>(std::accumulate(cells.begin(), cells.end(), u64{0}));
    unsigned kept = most_bits;
    while (kept > 0 && total < std::ldexp(8.0, static_cast<int>(kept * axes))) {
        --kept;
    }
    if (kept == 0) {
        return {std::move(name), 0, std::nullopt, false, "too few values"};
    }
    std::vector<double> merged(std::size_t{1} << (kept * axes));
    for (std::size_t cell = 0; cell < cells.size(); ++cell) {
        std::size_t coarse = 0;
        for (unsigned axis = 0; axis < axes; ++axis) {
            coarse = coarse << kept |
                     (cell >> (axis * bits) & ((std::size_t{1} << bits) - 1)) >> (bits - kept);
        }
        merged[coarse] += static_cast<double>(cells[cell]);
    }
    const double due = total / static_cast<double>(merged.size());
    double statistic = 0;
    for (const double seen : merged) {
        statistic += (seen - due) * (seen - due) / due;
    }
    const double p =
        boost::math::gamma_q(static_cast<double>(merged.size() - 1) / 2, statistic / 2);
    return {std::move(name), statistic, p, false, std::to_string(merged.size()) + " cells"};
}

TestResult equal_bins(const SampleCounts& counts) {
    constexpr unsigned bits = 10;
    std::vector<u64> cells(std::size_t{1} << bits);
    for (std::size_t i = 0; i < counts.fine.size(); ++i) {
        cells[i >> (SampleCounts::fine_bits - bits)] += counts.fine[i];
    }
    for (const double v : counts.kept) {
        ++cells[cell_of(v, bits)];
    }
    const auto wanted =
        static_cast<unsigned>(1 + 0.4 * std::log2(static_cast<double>(counts.count)));
    return chi_square("chi-square", cells, 1, bits, std::min(wanted, bits));
}

/// The chance that Kolmogorov's limit passes x.
double kolmogorov_tail(double x) {
    double sum = 0;
    for (int k = 1; k < 100; ++k) {
        sum += (k % 2 == 1 ? 2 : -2) * std::exp(-2 * k * k * x * x);
    }
    return x < 0.15 ? 1 : std::clamp(sum, 0.0, 1.0);
}

TestResult kolmogorov_smirnov(SampleCounts& counts) {
    const auto n = static_cast<double>(counts.count);
    double distance = 0;
    double below = 0;
    if (counts.fine.empty()) {
        std::ranges::sort(counts.kept);
        for (const double v : counts.kept) {
            distance = std::max({distance, v - below / n, (below + 1) / n - v});
            ++below;
        }
    } else { // At the cells' edges, which is within 2^-23.
        for (const double v : std::exchange(counts.kept, {})) {
            ++counts.fine[cell_of(v, SampleCounts::fine_bits)];
        }
        for (std::size_t i = 0; i < counts.fine.size(); ++i) {
            below += static_cast<double>(counts.fine[i]);
            distance = std::max(distance,
                                std::abs(below / n - static_cast<double>(i + 1) /
                                                         static_cast<double>(counts.fine.size())));
        }
    }
    // With the correction of Vrbik, "Small-sample corrections to Kolmogorov-Smirnov test statistic"
    // (2018).
    const double x = std::sqrt(n) * distance;
    return {"Kolmogorov-Smirnov", distance,
            kolmogorov_tail(x + 1 / (6 * std::sqrt(n)) + (x - 1) / (4 * n)), false,
            "largest gap between the cdfs"};
}

TestResult extremes(const SampleCounts& counts) {
    const double tail = std::min(counts.least, 1 - counts.most);
    if (counts.impossible != 0) {
        return {"extremes", 0, 0, false,
                std::to_string(counts.impossible) + " impossible, the first being value " +
                    std::to_string(counts.first_impossible)};
    }
    return {"extremes", tail,
            -std::expm1(static_cast<double>(counts.count) * std::log1p(-2 * tail)), false,
            "chance beyond the furthest value"};
}

/// Pearson's correlation of v[i] with v[i + lag].
TestResult lagged(const SampleCounts& counts, std::size_t lag) {
    const auto n = static_cast<double>(counts.count - lag);
    const auto without = [&](const std::array<double, SampleCounts::lags>& ends) {
        const double sum =
            counts.centred_sum - std::accumulate(ends.begin(), ends.begin() + lag, 0.0);
        const double squares =
            counts.centred_squares -
            std::inner_product(ends.begin(), ends.begin() + lag, ends.begin(), 0.0);
        return std::pair(sum, std::max(squares - sum * sum / n, 1e-300));
    };
    const auto [early_sum, early_spread] = without(counts.recent);
    const auto [late_sum, late_spread] = without(counts.opening);
    const double r = std::clamp((counts.products[lag - 1] - early_sum * late_sum / n) /
                                    std::sqrt(early_spread) / std::sqrt(late_spread),
                                -1.0, 1.0);
    return z_test("lag " + std::to_string(lag), r, r * std::sqrt(n), "correlation");
}

} // namespace

analysis::SampleReport make_report(SampleCounts& counts) {
    if (counts.count < 100) {
        throw_bad_word("the number of values", "at least 100 for the tests to mean anything",
                       counts.count);
    }
    const auto n = static_cast<double>(counts.count);
    const double mean = counts.centred_sum / n;
    const double variance = counts.centred_squares / n;
    const auto runs = static_cast<double>(counts.turns + 1);
    std::vector<TestResult> tests = {
        z_test("mean", mean + 0.5, mean * std::sqrt(12 * n), "of cdf(x); 1/2 is due"),
        z_test("variance", variance, (variance - 1.0 / 12) * std::sqrt(180 * n),
               "of cdf(x); 1/12 is due"),
        extremes(counts),
        equal_bins(counts),
        kolmogorov_smirnov(counts),
        z_test("runs up and down", runs, (runs - (2 * n - 1) / 3) / std::sqrt((16 * n - 29) / 90),
               std::to_string((2 * counts.count - 1) / 3) + " are due"),
        chi_square("serial pairs", counts.pairs, 2, SampleCounts::pair_bits,
                   SampleCounts::pair_bits),
        chi_square("serial triples", counts.triples, 3, SampleCounts::triple_bits,
                   SampleCounts::triple_bits)};
    for (std::size_t lag = 1; lag <= SampleCounts::lags; ++lag) {
        tests.push_back(lagged(counts, lag));
    }

    // Bonferroni's share of 1 in 1,000, and a third of that, since the p-values are approximations.
    const double level = 1e-3 / 3 / static_cast<double>(tests.size());
    bool rejected = false;
    for (TestResult& test : tests) {
        test.rejects = test.p_value && *test.p_value < level;
        rejected = rejected || test.rejects;
    }
    const auto count = static_cast<long double>(counts.count);
    const long double offset = counts.sum / count;
    return {counts.count,
            static_cast<double>(counts.first.high + (counts.first.low + offset)),
            static_cast<double>((counts.squares - counts.sum * offset) / (count - 1)),
            level,
            tests,
            rejected};
}

} // namespace lanerng::detail
