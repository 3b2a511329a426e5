#include "vegas.hpp"

#include <lanerng/math/log.hpp>

#include <algorithm>
#include <array>
#include <numeric>

namespace lanerng::detail::vegas {
namespace {

using R = Scalar<double, struct Tag>;

/// Each bin's claim on the new bins: smoothed, and then damped, so that noise moves them little.
std::array<double, bins> claims(const double* squares) {
    std::array<double, bins> claim{};
    for (std::size_t i = 0; i < bins; ++i) {
        claim[i] = squares[i == 0 ? i : i - 1] + squares[i] + squares[std::min(i + 1, bins - 1)];
    }
    const double sum = std::accumulate(claim.begin(), claim.end(), 0.0);
    for (double& each : claim) {
        const double share = std::max(each / sum, 1e-30);
        each = (share - 1) / log<double>(R(share)).value;
    }
    return claim;
}

void refine_axis(double* edges, const double* squares) {
    const std::array<double, bins> claim = claims(squares);
    const double each = std::accumulate(claim.begin(), claim.end(), 0.0) / bins;
    std::array<double, bins> moved{};
    std::size_t old = 0;
    double before = 0;
    for (std::size_t i = 1; i < bins; ++i) {
        const double wanted = each * static_cast<double>(i);
        for (; old + 1 < bins && before + claim[old] < wanted; ++old) {
            before += claim[old];
        }
        const double part = (wanted - before) / claim[old];
        moved[i] = std::min(edges[old] + part * (edges[old + 1] - edges[old]), edges[old + 1]);
    }
    std::ranges::copy(moved, edges);
}

} // namespace

std::vector<double> even_grid(std::size_t dimensions) {
    std::vector<double> grid(dimensions * (bins + 1));
    for (std::size_t i = 0; i < grid.size(); ++i) {
        grid[i] = static_cast<double>(i % (bins + 1)) / bins;
    }
    return grid;
}

u64 iteration_samples(std::size_t dimensions, std::size_t iteration) {
    // The noise in the edges multiplies across the axes, so many axes need long iterations.
    u64 quarters = std::max<u64>(8, dimensions);
    for (std::size_t i = 0; i < iteration && quarters < u64{1} << 50; ++i) {
        quarters += quarters / 4;
    }
    return quarters / 4 * block_samples;
}

void merge_histogram(std::vector<double>& into, const std::vector<double>& more) {
    const double unit = std::max(into[0], more[0]);
    if (unit == 0) {
        return;
    }
    const double keep = (into[0] / unit) * (into[0] / unit);
    const double add = (more[0] / unit) * (more[0] / unit);
    into[0] = unit;
    for (std::size_t i = 1; i < into.size(); ++i) {
        into[i] = into[i] * keep + more[i] * add;
    }
}

void refine(std::vector<double>& grid, const std::vector<double>& histogram) {
    for (std::size_t axis = 0; histogram[0] != 0 && axis < grid.size() / (bins + 1); ++axis) {
        refine_axis(&grid[axis * (bins + 1)], &histogram[1 + axis * bins]);
    }
}

Summary summarise(std::span<const Tally> iterations) {
    u64 samples = 0;
    for (const Tally& iteration : iterations) {
        samples += iteration.count;
    }
    for (u64 dropped = 0; dropped < samples / 4 && iterations.size() > 3;) {
        dropped += iterations.front().count;
        iterations = iterations.subspan(1);
    }
    Summary summary{};
    for (const Tally& iteration : iterations) {
        summary.tally.merge(iteration);
    }
    double terms = 0;
    for (const Tally& iteration : iterations) {
        if (iteration.count >= block_samples && iteration.spread > 0) {
            const double gap =
                (iteration.first - summary.tally.first) + iteration.offset - summary.tally.offset;
            const double z = gap / iteration.standard_error();
            summary.chi_square_per_dof += z * z;
            ++terms;
        }
    }
    summary.chi_square_per_dof /= std::max(terms - 1, 1.0);
    return summary;
}

} // namespace lanerng::detail::vegas
