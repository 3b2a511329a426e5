// Turns values into their places in the distribution.
#include "sample_counts.hpp"

#include <cmath>
#include <unordered_map>

namespace lanerng::analysis {

/// A value that has a chance of its own, being an integer or a rounded real, stands for an interval
/// of the cdf. Taking a random place in that makes every test exact for it too.
struct SampleTest::Scale {
    Law law;
    int bits = 0;
    bool spreads = false;
    /// Picks the random places. The sample's values are mixed into its state, so one sample always
    /// gets the same report, and different samples get different random numbers.
    detail::SplitMix64 jitter{};
    std::unordered_map<double, std::pair<double, double>> known;

    /// Near x, the largest distance that rounding to the sample's type can move a number.
    [[nodiscard]] long double reach(long double x) const {
        const long double tiniest = bits == 53 ? 0x1p-1074L : bits == 24 ? 0x1p-149L : 0x1p-24L;
        const long double ulp = std::max(std::ldexp(1.0L, std::ilogb(x) + 1 - bits), tiniest);
        return bits == 53 ? ulp : ulp / 2; // The cdf cannot resolve half of a double's ulp.
    }

    std::pair<double, double> interval(long double x) {
        if (!law.is_integer) {
            return {law.cdf(x - reach(std::nextafter(x, x - 1 - std::abs(x)))),
                    law.cdf(x + reach(std::nextafter(x, x + 1 + std::abs(x))))};
        }
        const auto key = static_cast<double>(x);
        if (const auto found = known.find(key); found != known.end() && key == x) {
            return found->second;
        }
        const std::pair ends(law.cdf(std::ceil(x) - 1), law.cdf(std::floor(x)));
        if (known.size() < 100000 && key == x) {
            known.emplace(key, ends);
        }
        return ends;
    }

    /// The value's place, from 0 to 1, or nothing if the distribution cannot give that value.
    std::optional<double> place(long double x, bool is_early) {
        const double plain = law.is_integer || spreads ? 0 : law.cdf(x);
        if (plain > 0 && plain < 1 && !is_early) {
            return plain;
        }
        const auto [low, high] = interval(x);
        spreads = spreads || (!law.is_integer && high - low > 1e-6);
        if (plain > 0 && plain < 1 && !spreads) {
            return plain;
        }
        // A flat cdf means a gap, unless the range is too wide for it to resolve neighbours.
        const bool is_gap =
            law.is_integer && (std::floor(x) != x || (std::abs(x) < 1e9 && law.variance < 1e18 &&
                                                      low > 1e-6 && low < 1 - 1e-6));
        if (high <= low && (is_gap || high <= 0 || low >= 1)) {
            return std::nullopt;
        }
        jitter.state = jitter.next() ^ detail::bit_cast<std::uint64_t>(static_cast<double>(x));
        return low + (high - low) * (static_cast<double>(jitter.next() >> 12) + 0.5) * 0x1p-52;
    }
};

SampleTest::SampleTest(Law law, int significant_bits)
    : scale_(std::make_unique<Scale>()), counts_(std::make_unique<detail::SampleCounts>()) {
    scale_->spreads = law.has_atoms;
    scale_->law = std::move(law);
    scale_->bits = significant_bits;
    counts_->kept.reserve(detail::SampleCounts::most_kept);
}

SampleTest::~SampleTest() = default;

void SampleTest::add(std::span<const long double> values) {
    for (const long double x : values) {
        if (!std::isfinite(static_cast<double>(x))) {
            throw std::invalid_argument("value " + std::to_string(counts_->count + 1) + " is " +
                                        (std::isnan(x) ? "NaN" : "infinite"));
        }
        const std::optional<double> place = scale_->place(x, counts_->count < 1000);
        if (!place && counts_->impossible++ == 0) {
            counts_->first_impossible = counts_->count + 1;
        }
        counts_->add(x, place ? *place : scale_->law.cdf(x));
    }
}

void SampleTest::add(std::span<const double> values) {
    for (const long double x : values) {
        add(std::span(&x, 1));
    }
}

SampleReport SampleTest::report() { return make_report(*counts_); }

} // namespace lanerng::analysis
