// Periods and multipliers of congruential generators, by number theory. Link lanerng::analysis.
#pragma once

#include <lanerng/classic/lcg.hpp>

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace lanerng::analysis {

using classic::Lcg;
using classic::Wide;

std::string to_string(Wide number);

/// Each prime of n, with its exponent, for n from 1 to 2^64.
std::map<std::uint64_t, unsigned> factor(Wide n);

struct Period {
    Wide length;
    unsigned tail; ///< The steps before the cycle starts: 0 unless a shares a factor with m.
    /// The longest period of any generator with this m. If this one has c = 0, only those with
    /// c = 0 count.
    Wide longest;
    bool is_full; ///< Whether the length is m, or m - 1 when c is 0.
    std::string reason;
};

/// From the engine's present state.
Period period(const Lcg& engine);

/// The periods of the lowest 1, 2, ... bits, for as many as 2^bits divides m.
std::vector<Wide> low_bit_periods(const Lcg& engine);

/// Whether m mod a < m div a, so that Schrage's product works.
bool is_modulus_compatible(std::uint64_t a, Wide m);

struct Multipliers {
    std::uint64_t count;
    std::optional<std::uint64_t> compatible; ///< Counted for m up to 2^36.
    std::vector<std::uint64_t> smallest;
};

/// The full-period multipliers of a prime m, with up to `listed` of them. Throws
/// std::invalid_argument for any other m.
Multipliers full_period_multipliers(Wide m, std::size_t listed, bool only_compatible = false);

} // namespace lanerng::analysis
