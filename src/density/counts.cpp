// The exact quantiles of the catalogue's integer distributions, as tables of steps.
#include "quantiles.hpp"

#include <lanerng/inversion.hpp>

#include <algorithm>

namespace lanerng::detail::density {
namespace {

/// Value i, which rises with i, is value_at(i).
template <class ValueAt> Quantiles steps_of(const std::vector<double>& weights, ValueAt value_at) {
    Sum total;
    for (const double weight : weights) {
        total.add(weight);
    }
    Quantiles made{pieces::steps};
    // Every tail ends somewhere, so the event is that the value is not the likeliest.
    note_chance(made.rarest, 1 - *std::ranges::max_element(weights) / total.value());
    for (const bool is_upper : {false, true}) {
        std::vector<double>& cells = made.halves[is_upper ? 1 : 0];
        Sum sum;
        for (std::size_t k = 0; k < weights.size() && sum.value() <= total.value() / 2; ++k) {
            const std::size_t i = is_upper ? weights.size() - 1 - k : k;
            const double before = sum.value() / total.value();
            sum.add(weights[i]);
            if (sum.value() >= 0x1p-54 * total.value()) {
                // A u that equals a value's cdf gives that value.
                cells.insert(cells.end(), {is_upper ? before : neighbour(before, true),
                                           bit_cast<double>(value_at(i))});
            }
        }
        (is_upper ? made.most : made.least) = cells[1];
    }
    return made;
}

/// For counts from `low` to `high`, where ratio(k) is the chance of k + 1 over that of k.
template <class D, class Ratio>
Quantiles by_ratios(double low, double high, double mode, Ratio ratio) {
    constexpr std::size_t most_values = std::size_t{1} << 23;
    mode = std::clamp(std::floor(mode), low, high);
    std::vector<double> weights{1};
    double first = mode;
    for (const bool goes_up : {false, true}) {
        for (double k = mode; weights.back() > 0x1p-90 && k != (goes_up ? high : low);) {
            weights.push_back(goes_up ? weights.back() * ratio(k++) : weights.back() / ratio(--k));
            first = smaller(first, k);
            if (weights.size() > most_values) {
                throw std::invalid_argument(
                    Spec<D>::name + std::string(": with these parameters it spreads over more than "
                                                "2^23 values, which is too many for inversion"));
            }
        }
        std::reverse(weights.begin(), goes_up ? weights.begin() : weights.end());
    }
    return steps_of(weights,
                    [&](std::size_t i) { return static_cast<i64>(first) + static_cast<i64>(i); });
}

Quantiles steps(const Poisson& d) {
    return by_ratios<Poisson>(0, infinity, d.mean, [&](double k) { return d.mean / (k + 1); });
}

Quantiles steps(const Binomial& d) {
    const auto n = static_cast<double>(d.trials);
    return by_ratios<Binomial>(0, n, (n + 1) * d.p,
                               [&](double k) { return (n - k) * d.p / ((k + 1) * (1 - d.p)); });
}

template <class D> Quantiles failures(double successes, double p, double low = 0) {
    return by_ratios<D>(low, infinity, low + (successes - 1) * (1 - p) / p, [&](double k) {
        const double trials = (k - low + successes) / (k - low + 1);
        return p < 0.5 ? trials - trials * p : trials * (1 - p);
    });
}
Quantiles steps(const NegativeBinomial& d) { return failures<NegativeBinomial>(d.successes, d.p); }
Quantiles steps(const Geometric& d) {
    return failures<Geometric>(1, d.p, static_cast<double>(d.low));
}

Quantiles steps(const Hypergeometric& d) {
    const auto good = static_cast<double>(d.good);
    const auto bad = static_cast<double>(d.bad);
    const auto n = static_cast<double>(d.sample);
    return by_ratios<Hypergeometric>(
        larger(n - bad, 0.0), smaller(good, n), (n + 1) * (good + 1) / (good + bad + 2),
        [&](double k) { return (good - k) * (n - k) / ((k + 1) * (bad - n + k + 1)); });
}

Quantiles steps(const LogSeries& d) {
    return by_ratios<LogSeries>(1, infinity, 1, [&](double k) { return d.p * k / (k + 1); });
}

/// The table ends with one step for all the larger values, which the sampler finds by the
/// Euler-Maclaurin formula.
Quantiles steps(const Zipf& d) {
    if (d.a < 1.001) {
        throw_fault("zipf", fault("a", "at least 1.001 for inversion", d.a));
    }
    constexpr std::size_t listed = 1 << 13;
    const double a = smaller(d.a, 1000.0);
    std::vector<double> weights;
    Sum total;
    for (std::size_t k = 1; k <= listed; ++k) {
        total.add(weights.emplace_back(e_to(-a * ln(static_cast<double>(k)))));
    }
    const double y = listed + 0.5;
    const double left_out = e_to((1 - a) * 63 * ln2);
    total.add(weights.emplace_back(
        (e_to((1 - a) * ln(y)) * (1 - a * (a - 1) / (24 * y * y)) - left_out) / (a - 1)));
    Quantiles made = steps_of(weights, [](std::size_t i) { return static_cast<i64>(i + 1); });
    const PowerTail tail{weights.back() / total.value(),
                         total.value() * (a - 1),
                         left_out,
                         1 / (1 - a),
                         a / 24,
                         listed + 1};
    made.extra = {tail.chance, tail.gain, tail.left_out, tail.exponent, tail.bend, tail.first};
    if (tail.chance > 0x1p-53) {
        made.most = bit_cast<double>(tail(Real(0x1p-53)).value);
    }
    return made;
}

Quantiles steps(const Integers& d) {
    const u64 span = static_cast<u64>(d.high) - static_cast<u64>(d.low);
    if (span > UINT32_MAX) {
        throw_fault("integers", fault("high", "below low + 2^32 for inversion", d.high));
    }
    return {.form = pieces::even,
            .least = bit_cast<double>(d.low),
            .most = bit_cast<double>(d.high),
            .extra = {static_cast<double>(span + 1)}};
}
Quantiles steps(const Bits& /*d*/) { return steps(Integers{0, UINT32_MAX}); }

/// From the slots of its alias method.
Quantiles steps(const Discrete& d) {
    std::vector<std::pair<i64, double>> shares;
    for (const double* slot = d.cells; slot != d.cells + d.size; slot += 3) {
        const double own = bit_cast<u64>(slot[1]) == bit_cast<u64>(slot[2]) ? 1 : slot[0];
        shares.emplace_back(bit_cast<i64>(slot[1]), own);
        shares.emplace_back(bit_cast<i64>(slot[2]), 1 - own);
    }
    std::ranges::sort(shares);
    std::vector<i64> values;
    std::vector<double> weights;
    for (const auto& [value, share] : shares) {
        if (values.empty() || values.back() != value) {
            values.push_back(value);
            weights.push_back(0);
        }
        weights.back() += share;
    }
    Quantiles made = steps_of(weights, [&](std::size_t i) { return values[i]; });
    made.rarest = d.rarest;
    return made;
}

} // namespace

Discrete inverse_of_counts(Request request) {
    Discrete made;
    Catalogue::for_each([&]<class D>(std::type_identity<D> /*type*/) {
        if constexpr (Distribution<D> && OutputOf<i64, D> && !AlwaysInverted::has<D>) {
            if (request.index == Catalogue::index_of<D>()) {
                made = Discrete(steps(*static_cast<const D*>(request.distribution)));
            }
        }
    });
    return made;
}

} // namespace lanerng::detail::density

lanerng::Discrete::Discrete(const detail::Quantiles& quantiles) {
    least = detail::bit_cast<detail::u64>(quantiles.least);
    most = detail::bit_cast<detail::u64>(quantiles.most);
    rarest = quantiles.rarest;
    own(quantiles.table());
}
