// Turns values into their places in the distribution.
#include "sample_counts.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>
#include <unordered_map>

namespace lanerng::analysis {

using detail::Extended;

/// A value that has a chance of its own, being an integer or a rounded real, stands for an interval
/// of the cdf. Taking a random place in that makes every test exact for it too.
struct SampleTest::Scale {
    Law law;
    const detail::ExtendedCdf* extended_cdf = nullptr; ///< The one in `law`, if it has one.
    int bits = 0;
    bool spreads = false;
    /// Picks the random places. The sample's values are mixed into its state, so one sample always
    /// gets the same report, and different samples get different random numbers.
    detail::SplitMix64 jitter{};
    std::unordered_map<double, std::pair<double, double>> known;

    [[nodiscard]] double cdf(Extended x) const {
        return extended_cdf != nullptr ? extended_cdf->at(x)
                                       : law.cdf(static_cast<long double>(x.high) + x.low);
    }

    /// The largest distance that rounding to the sample's type can move a number that lies beside
    /// x, on the side whose sign is given.
    [[nodiscard]] double reach(double x, double side) const {
        const double beside = std::nextafter(x, side * std::numeric_limits<double>::max());
        const double tiniest = bits == 53 ? 0x1p-1074 : bits == 24 ? 0x1p-149 : 0x1p-24;
        const int exponent = std::ilogb(std::max(std::abs(beside), tiniest));
        const double ulp = std::max(std::ldexp(1.0, exponent + 1 - bits), tiniest);
        return bits == 53 ? ulp : ulp / 2; // The cdf cannot resolve half of a double's ulp.
    }

    std::pair<double, double> interval(Extended x) {
        if (!law.is_integer) {
            return {cdf(x + -reach(x.high, -1)), cdf(x + reach(x.high, 1))};
        }
        if (const auto found = known.find(x.high); found != known.end() && x.low == 0) {
            return found->second;
        }
        const Extended whole = floor_of(x);
        const std::pair ends(cdf(whole == x ? x + -1 : whole), cdf(whole));
        if (known.size() < 100000 && x.low == 0) {
            known.emplace(x.high, ends);
        }
        return ends;
    }

    /// The value's place, from 0 to 1, or nothing if the distribution cannot give that value.
    std::optional<double> place(Extended x, bool is_early) {
        const double plain = law.is_integer || spreads ? 0 : cdf(x);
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
            law.is_integer && (floor_of(x) != x || (std::abs(x.high) < 1e9 && law.variance < 1e18 &&
                                                    low > 1e-6 && low < 1 - 1e-6));
        if (high <= low && (is_gap || high <= 0 || low >= 1)) {
            return std::nullopt;
        }
        jitter.state = jitter.next() ^ detail::bit_cast<std::uint64_t>(x.high);
        return low + (high - low) * (static_cast<double>(jitter.next() >> 12) + 0.5) * 0x1p-52;
    }
};

SampleTest::SampleTest(Law law, int significant_bits)
    : scale_(std::make_unique<Scale>()), counts_(std::make_unique<detail::SampleCounts>()) {
    scale_->spreads = law.has_atoms;
    scale_->law = std::move(law);
    scale_->extended_cdf = scale_->law.cdf.target<detail::ExtendedCdf>();
    scale_->bits = significant_bits;
    counts_->kept.reserve(detail::SampleCounts::most_kept);
}

SampleTest::~SampleTest() = default;

void SampleTest::add_extended(Extended value) {
    if (!std::isfinite(value.high)) {
        throw std::invalid_argument("value " + std::to_string(counts_->count + 1) + " is " +
                                    (std::isnan(value.high) ? "NaN" : "infinite"));
    }
    const std::optional<double> place = scale_->place(value, counts_->count < 1000);
    if (!place && counts_->impossible++ == 0) {
        counts_->first_impossible = counts_->count + 1;
    }
    counts_->add(value, place ? *place : scale_->cdf(value));
}

namespace {

template <class T> void add_each(SampleTest& test, std::span<const T> values) {
    for (const T x : values) {
        test.add_extended(detail::to_extended(x));
    }
}

} // namespace

void SampleTest::add(std::span<const long double> values) { add_each(*this, values); }
void SampleTest::add(std::span<const double> values) { add_each(*this, values); }
void SampleTest::add(std::span<const std::int64_t> values) { add_each(*this, values); }

SampleReport SampleTest::report() { return make_report(*counts_); }

} // namespace lanerng::analysis
