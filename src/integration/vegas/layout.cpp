#include "layout.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace lanerng::detail::vegas {
namespace {

/// This bounds the memory of a run, and the length of its checkpoint.
constexpr u64 most_cubes = 1 << 16;

/// In one or two dimensions, finer cubes would leave the whole error to the few that hold a step or
/// a kink, whose variance could not be estimated.
constexpr u64 most_parts = 64;

/// An eighth of the samples cover the whole box.
u64 samples_in_cubes(u64 samples) { return samples - samples / 8; }

/// Shares out one axis of `shares` afresh. `cuts` are the new parts' ends, measured in old parts,
/// and `inner` is the number of cubes between neighbours along the axis.
std::vector<double> recut(const std::vector<double>& shares, std::size_t inner, std::size_t parts,
                          const std::vector<double>& cuts) {
    const std::size_t outer = shares.size() / inner / parts;
    std::vector<double> result(inner * cuts.size() * outer);
    double start = 0;
    for (std::size_t to = 0; to < cuts.size(); start = cuts[to++]) {
        for (auto from = static_cast<std::size_t>(start); from < parts; ++from) {
            const auto low = static_cast<double>(from);
            const double overlap = std::min(cuts[to], low + 1) - std::max(start, low);
            if (!(overlap > 0)) {
                break;
            }
            for (std::size_t k = 0; k < outer; ++k) {
                const double* const source = &shares[(k * parts + from) * inner];
                double* const target = &result[(k * cuts.size() + to) * inner];
                for (std::size_t i = 0; i < inner; ++i) {
                    target[i] += source[i] * overlap;
                }
            }
        }
    }
    return result;
}

} // namespace

Strata Strata::for_samples(std::size_t dimensions, u64 samples) {
    const u64 wanted = std::min<u64>(samples_in_cubes(samples) / 8, most_cubes);
    Strata strata{std::vector<u64>(dimensions, 1)};
    u64 cubes = 1;
    for (std::size_t j = 0;; j = (j + 1) % dimensions) {
        u64& parts = strata.parts[j];
        cubes = cubes / parts * (parts + 1);
        if (cubes > wanted || parts == most_parts) {
            return strata;
        }
        ++parts;
    }
}

Map Map::even(std::size_t dimensions) {
    return {Grid::even(dimensions), {std::vector<u64>(dimensions, 1)}, {1}};
}

Map Map::moved_to(Grid new_grid, Strata new_strata) const {
    std::vector<double> moved = shares;
    std::size_t inner = 1;
    for (std::size_t j = 0; j < grid.dimensions; inner *= new_strata.parts[j++]) {
        const auto old_parts = static_cast<double>(strata.parts[j]);
        std::vector<double> cuts(new_strata.parts[j], old_parts);
        for (std::size_t i = 1; i < cuts.size(); ++i) {
            const double position =
                static_cast<double>(i * new_grid.bins()) / static_cast<double>(cuts.size());
            const double x = std::min(new_grid.axis(j).point_at(position), 1 - 0x1p-53);
            cuts[i - 1] = grid.axis(j).position_in(grid.axis(j).bin_holding(x), x) /
                          static_cast<double>(grid.bins()) * old_parts;
        }
        if (cuts.size() * strata.parts[j] > 1) {
            moved = recut(moved, inner, strata.parts[j], cuts);
        }
    }
    return {std::move(new_grid), std::move(new_strata), std::move(moved)};
}

void Map::favour(const std::vector<Histogram::Outlier>& outliers, const Grid& old) {
    double sum = 0;
    for (const Histogram::Outlier& outlier : outliers) {
        sum += outlier.share;
    }
    const double scale = sum * 0.2;
    for (double& share : shares) {
        share *= 1 - sum * scale;
    }
    for (const Histogram::Outlier& outlier : outliers) {
        u64 cube = 0;
        for (std::size_t j = grid.dimensions; j-- > 0;) {
            const double x = old.axis(j).point_at(static_cast<double>(outlier.bins[j]) + 0.5);
            cube = cube * strata.parts[j] +
                   grid.axis(j).bin_holding(x) * strata.parts[j] / grid.bins();
        }
        shares[cube] += outlier.share * scale;
    }
}

bool Map::is_valid() const {
    u64 cubes = 1;
    for (const u64 parts : strata.parts) {
        cubes = std::min(cubes * (parts <= most_parts ? parts : 0), most_cubes + 1);
    }
    const double sum = std::accumulate(shares.begin(), shares.end(), 0.0);
    return grid.is_valid() && strata.parts.size() == grid.dimensions && cubes <= most_cubes &&
           shares.size() == cubes && sum > 0.5 && sum < 2 &&
           std::ranges::all_of(shares, [](double share) { return share >= 0; });
}

Layout::Layout(const Map& learnt, u64 samples, bool is_first) : map(learnt) {
    if (!is_first) {
        const u64 in_cubes = samples_in_cubes(samples);
        if (Strata strata = Strata::for_samples(map.grid.dimensions, samples);
            strata.parts != map.strata.parts) {
            map = learnt.moved_to(learnt.grid, std::move(strata));
        }
        const std::size_t count = map.shares.size();
        const u64 least = std::max<u64>(2, in_cubes / (4 * count));
        const u64 spare = in_cubes - least * count;
        const double scale =
            static_cast<double>(spare) / std::accumulate(map.shares.begin(), map.shares.end(), 0.0);
        ends.reserve(count + 1);
        double sum = 0;
        for (const double share : map.shares) {
            sum += share;
            ends.push_back(least * (ends.size() + 1) +
                           std::min(static_cast<u64>(sum * scale), spare));
        }
    }
    ends.push_back(samples);
    const std::size_t bins = map.grid.bins();
    for (std::size_t j = 0; j < map.grid.dimensions; ++j) {
        sides.push_back(static_cast<double>(bins) / static_cast<double>(map.strata.parts[j]));
        const Edges edges = map.grid.axis(j);
        narrowest.push_back(1);
        for (std::size_t k = 0; k < bins; ++k) {
            lines.push_back(
                {edges.at[k] - static_cast<double>(k) * edges.width(k), edges.width(k)});
            narrowest[j] = std::min(narrowest[j], edges.width(k));
        }
    }
}

std::size_t Layout::stratum_of(u64 sample) const {
    return static_cast<std::size_t>(std::ranges::upper_bound(ends, sample) - ends.begin());
}

} // namespace lanerng::detail::vegas
