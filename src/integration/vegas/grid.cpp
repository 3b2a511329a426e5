#include "grid.hpp"

#include <lanerng/distributions/detail/spec.hpp>

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

namespace lanerng::detail::vegas {
namespace {

constexpr std::size_t fewest_bins = 128;
constexpr std::size_t most_bins = 1024;

/// A number for each bin of an axis.
using Profile = std::vector<double>;

double sum_of(const Profile& profile) {
    return std::accumulate(profile.begin(), profile.end(), 0.0);
}

/// Sums a profile over about `width` neighbouring bins, which count for less the farther they are.
/// The sums do not reach far across a wide bin, so a peak that is found there stays where it is.
class Smoother {
public:
    Smoother(double width, Edges edges) : decay_(edges.bins) {
        const double most = width / (width + 4);
        for (std::size_t i = 1; i < edges.bins; ++i) {
            decay_[i] = most / (1 + 8 * (edges.at[i + 1] - edges.at[i - 1]));
        }
    }

    Profile operator()(std::span<const double> profile) const {
        const std::size_t last = profile.size() - 1;
        Profile result(profile.begin(), profile.end());
        double from_left = 0;
        double from_right = 0;
        for (std::size_t i = 1; i <= last; ++i) {
            from_left = (from_left + profile[i - 1]) * decay_[i];
            from_right = (from_right + profile[last - i + 1]) * decay_[last - i + 1];
            result[i] += from_left;
            result[last - i] += from_right;
        }
        return result;
    }

private:
    Profile decay_; ///< Between each bin and the one before.
};

/// Scales the profile to a mean of 1.
void normalise(Profile& profile) {
    const double mean = sum_of(profile) / static_cast<double>(profile.size());
    const bool is_usable = mean >= smallest_normal<double> && is_finite(mean);
    for (double& each : profile) {
        each = is_usable ? each / mean : 1;
    }
}

/// How many bins' worth of the integral each bin of axis j holds, as far as the samples show.
Profile measured_claims(const Histogram::Profiles& found, std::size_t j, Edges edges,
                        double noise) {
    const auto row = [&](const Profile& all) {
        return std::span(all).subspan(j * edges.bins, edges.bins);
    };
    const auto count = static_cast<double>(edges.bins);
    const Smoother smooth(count * std::min(noise, 0.25), edges);
    Profile claim = smooth(row(found.terms));
    const Profile weights = smooth(row(found.weights));
    for (std::size_t i = 0; i < claim.size(); ++i) {
        claim[i] = weights[i] > 0 ? claim[i] / weights[i] : 0;
    }
    normalise(claim);
    return claim;
}

/// Moves the claims only part of the way from 1: far if many bins are in the wrong place, and
/// little once the grid fits, so that it then averages out the noise of several iterations.
void damp(Profile& claim, double trust) {
    double misplaced = 0;
    for (const double each : claim) {
        misplaced += larger(1 - each, 0.0);
    }
    misplaced /= static_cast<double>(claim.size());
    const double step = trust * std::min(0.15 + 2 * misplaced, 0.7);
    for (double& each : claim) {
        each = 1 + step * (each - 1);
    }
}

/// Gives up to a quarter of the bins to the neighbourhoods of the outliers. An outlier is the sign
/// of a peak that the grid has too few bins for.
void pull_toward(const std::vector<Histogram::Outlier>& outliers, std::size_t j, Edges edges,
                 Profile& claim) {
    if (outliers.empty()) {
        return;
    }
    Profile pull(edges.bins);
    for (const Histogram::Outlier& outlier : outliers) {
        pull[outlier.bins[j]] += outlier.share;
    }
    const double strength = sum_of(pull) * sum_of(pull) / 4;
    pull = Smoother(static_cast<double>(edges.bins) * 0.15, edges)(pull);
    normalise(pull);
    for (std::size_t i = 0; i < claim.size(); ++i) {
        claim[i] += strength * (pull[i] - claim[i]);
    }
}

/// A stretch of an axis, and how many of the new bins it should have.
struct Stretch {
    double end;
    double claim;
};

/// Adds bins wherever the claims, which are in new bins, would put a very wide bin next to a narrow
/// one. Otherwise the wide bin could hide a sliver of a step, which hardly any sample would hit.
std::vector<Stretch> graded(const Profile& claim, Edges edges) {
    constexpr double growth = 4;
    const std::size_t count = claim.size();
    Profile wanted(count); // The width of a new bin.
    for (std::size_t i = 0; i < count; ++i) {
        wanted[i] = std::max(edges.width(i), 0x1p-60) / claim[i];
    }
    // The widest that a new bin may be at each edge.
    Profile widest(count + 1, 1);
    for (std::size_t i = 0; i < count; ++i) {
        widest[i + 1] = std::min(wanted[i], widest[i] + edges.width(i) * (growth - 1));
    }
    for (std::size_t i = count; i-- > 0;) {
        widest[i] = std::min({widest[i], wanted[i], widest[i + 1] + edges.width(i) * (growth - 1)});
    }
    std::vector<Stretch> stretches;
    stretches.reserve(2 * count);
    std::vector<Stretch> from_right;
    for (std::size_t i = 0; i < count; ++i) {
        double low = edges.at[i];
        double high = edges.at[i + 1];
        double left = widest[i] * growth;
        double right = widest[i + 1] * growth;
        while (std::min(left, right) < std::min(wanted[i], high - low)) {
            if (left <= right) {
                stretches.push_back({low += left, 1});
                left *= growth;
            } else {
                from_right.push_back({high, 1});
                high -= right;
                right *= growth;
            }
        }
        const bool is_whole = low == edges.at[i] && high == edges.at[i + 1];
        const double rest = (high - low) / std::min({wanted[i], left, right});
        stretches.push_back({high, is_whole ? std::max(claim[i], rest) : rest});
        stretches.insert(stretches.end(), from_right.rbegin(), from_right.rend());
        from_right.clear();
    }
    return stretches;
}

/// Writes the inner edges of `count` bins that share the claims equally.
void share_out(const std::vector<Stretch>& stretches, std::size_t count, double* edges) {
    double sum = 0;
    for (const Stretch& each : stretches) {
        sum += each.claim;
    }
    std::size_t at = 0;
    double before = 0;
    for (std::size_t i = 1; i < count; ++i) {
        const double wanted = sum / static_cast<double>(count) * static_cast<double>(i);
        for (; at + 1 < stretches.size() && before + stretches[at].claim < wanted; ++at) {
            before += stretches[at].claim;
        }
        const double start = at == 0 ? 0 : stretches[at - 1].end;
        const double part = (wanted - before) / stretches[at].claim;
        edges[i] = std::max(
            edges[i - 1], std::min(start + part * (stretches[at].end - start), stretches[at].end));
    }
}

Grid even_grid(std::size_t dimensions, std::size_t bins) {
    Grid grid{dimensions, std::vector<double>(dimensions * (bins + 1))};
    for (std::size_t i = 0; i < grid.edges.size(); ++i) {
        grid.edges[i] = static_cast<double>(i % (bins + 1)) / static_cast<double>(bins);
    }
    return grid;
}

} // namespace

Grid Grid::even(std::size_t dimensions) { return even_grid(dimensions, fewest_bins); }

bool Grid::is_valid() const {
    const std::size_t count = bins();
    bool valid = count >= fewest_bins && count <= most_bins && std::has_single_bit(count) &&
                 edges.size() == dimensions * (count + 1);
    for (std::size_t i = 0; valid && i < edges.size(); ++i) {
        const std::size_t place = i % (count + 1);
        valid = (place == 0 ? edges[i] == 0 : edges[i] >= edges[i - 1]) &&
                (place != count || edges[i] == 1);
    }
    return valid;
}

Grid Grid::refined(const Histogram::Profiles& found, u64 samples) const {
    if (found.points == 0) {
        return *this;
    }
    // The noise in the edges multiplies across the axes, so more axes need more points.
    const auto axes = static_cast<double>(dimensions);
    const double noise = axes * std::max(32 / static_cast<double>(samples), 3 / found.points);
    const double trust = found.points / (found.points + 4 * axes);

    const u64 affordable = std::min<u64>(samples, 1 << 16) / dimensions;
    Grid next =
        even_grid(dimensions, std::clamp<u64>(std::bit_floor(affordable), fewest_bins, most_bins));
    // No stretch of an axis gets less than this share of the bins that an even grid would give it.
    const double least = 0.02 / axes * static_cast<double>(bins());
    const double new_per_old = static_cast<double>(next.bins()) / static_cast<double>(bins());
    for (std::size_t j = 0; j < dimensions; ++j) {
        const Edges old = axis(j);
        Profile claim = measured_claims(found, j, old, noise);
        damp(claim, trust);
        pull_toward(found.outliers, j, old, claim);
        for (std::size_t i = 0; i < claim.size(); ++i) {
            claim[i] = larger(claim[i], least * old.width(i)) * new_per_old;
        }
        share_out(graded(claim, old), next.bins(), &next.edges[j * (next.bins() + 1)]);
    }
    return next;
}

Grid Grid::for_events() const {
    Grid next = *this;
    std::vector<Stretch> stretches(bins());
    for (std::size_t j = 0; j < dimensions; ++j) {
        const Edges old = axis(j);
        for (std::size_t i = 0; i < old.bins; ++i) {
            const double least = std::min({old.width(i - (i == 0 ? 0 : 1)), old.width(i),
                                           old.width(smaller(i + 1, old.bins - 1))});
            stretches[i] = {old.at[i + 1], old.width(i) < 4 * least ? old.width(i) / least : 4};
        }
        share_out(stretches, old.bins, &next.edges[j * (old.bins + 1)]);
    }
    return next;
}

} // namespace lanerng::detail::vegas
