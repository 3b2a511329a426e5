#include "history.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace lanerng::detail::vegas {
namespace {

/// Moves the cubes' shares toward their standard deviations to the power 3/4. Part of the old share
/// stays, so that a cube is not forgotten because a few samples missed what it holds.
void update_shares(std::vector<double>& shares, std::vector<double> deviations) {
    const double most = deviations.empty() ? 0 : *std::ranges::max_element(deviations);
    if (most == 0) {
        return;
    }
    for (double& each : deviations) {
        const double root = std::sqrt(each / most);
        each = root * std::sqrt(root);
    }
    constexpr double kept = 0.4;
    const double scale = (1 - kept) / std::accumulate(deviations.begin(), deviations.end(), 0.0);
    for (std::size_t i = 0; i < shares.size(); ++i) {
        shares[i] = shares[i] * kept + deviations[i] * scale;
    }
}

/// Each iteration's weight in the estimate. The first fifth of the samples, whose grids were poor,
/// count for nothing, and the second half count in full. Weights from the variances would bias the
/// result, since an iteration that misses a peak has both a low value and a low variance.
std::vector<double> weights_of(const std::vector<Iteration>& iterations, u64 skipped, u64 samples) {
    std::vector<double> weights;
    u64 before = 0;
    for (const Iteration& each : iterations) {
        const auto count = static_cast<double>(each.samples);
        const double middle =
            (static_cast<double>(before) + count / 2) / static_cast<double>(samples);
        const double ramp = (middle - 0.2) / 0.3;
        weights.push_back(before < skipped ? 0 : count * std::clamp(ramp, 0.0, 1.0));
        before += each.samples;
    }
    const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
    for (double& weight : weights) {
        weight /= sum;
    }
    return weights;
}

/// Measures how well the iterations that count agree with the mean that suits their errors best.
void add_chi_square(const std::vector<Iteration>& iterations, const std::vector<double>& weights,
                    Findings& findings) {
    const double floor = rounding_error * std::abs(findings.value);
    const double unit = std::max(findings.error.size, floor);
    std::vector<std::pair<double, double>> terms; // Each gap and its precision, in that unit.
    double precision = 0;
    double centre = 0;
    for (std::size_t i = 0; i < iterations.size(); ++i) {
        if (weights[i] > 0 && unit > 0) {
            const double error = std::max({iterations[i].error.size, floor, unit * 1e-20}) / unit;
            terms.emplace_back((iterations[i].value - findings.value) / unit, 1 / (error * error));
            precision += terms.back().second;
            centre += terms.back().first * terms.back().second;
        }
    }
    for (const auto& [gap, own_precision] : terms) {
        findings.chi_square +=
            (gap - centre / precision) * (gap - centre / precision) * own_precision;
    }
    findings.degrees_of_freedom = std::max(static_cast<double>(terms.size()) - 1, 0.0);
}

/// The integral of |f| as the points that cover the whole box find it, without what the two
/// luckiest iterations found. If those points hit a peak only once or twice, they could have missed
/// its twin.
double steady_box_mass(const std::vector<Iteration>& iterations) {
    std::vector<std::pair<double, double>>
        finds; // The sum of |f| at those points, and their count.
    for (const Iteration& each : iterations) {
        if (const auto count = static_cast<double>(each.box_samples); count != 0) {
            finds.emplace_back(each.masses.box_mass * count, count);
        }
    }
    std::ranges::sort(finds);
    finds.resize(finds.size() < 4 ? finds.size() : finds.size() - 2);
    double sum = 0;
    double samples = 0;
    for (const auto& [found, count] : finds) {
        sum += found;
        samples += count;
    }
    return sum / std::max(samples, 1.0);
}

} // namespace

u64 usual_length(std::size_t dimensions, u64 done) {
    const u64 least = std::max<u64>(8, dimensions) * (block_samples / 4);
    return std::max<u64>(least, done / 4) / block_samples * block_samples;
}

u64 next_length(std::size_t dimensions, u64 done, u64 left) {
    const u64 usual = usual_length(dimensions, done);
    return left >= usual + usual / 2 ? usual : left >= fewest_in_iteration ? left : 0;
}

u64 History::finished_samples() const {
    u64 sum = 0;
    for (const Iteration& each : iterations) {
        sum += each.samples;
    }
    return sum;
}

u64 History::samples_to_search() const {
    // The first iteration is plain. If a handful of its points were all that mattered, the
    // integrand has features that are narrow enough for others to lie unseen.
    const bool is_narrow = !iterations.empty() && iterations[0].error.concentration * 5 > 1;
    return std::max<u64>(8 * usual_length(map.grid.dimensions, 0), is_narrow ? 1 << 17 : 0);
}

Histogram History::empty_histogram() const {
    const bool is_settled = !iterations.empty() && iterations.back().error.concentration * 200 < 1;
    return {map.grid.dimensions, map.grid.bins(), is_settled};
}

void History::start_iteration(u64 samples) {
    open = {};
    open.samples = samples;
    open.histogram = empty_histogram();
}

void History::add(const Layout& layout, const BlockResult& block) {
    const u32 count = block.sum.count;
    open.masses.mass += block.report[0];
    open.masses.edge_mass += block.report[1];
    open.masses.box_mass += block.report[2];
    std::array<double, block_samples> weights;
    const double* cells = &block.report[mass_cells + count];
    for (u64 done = 0; done < count; cells += stratum_cells) {
        const std::size_t index = open.deviations.size();
        const u64 samples = std::min(layout.ends[index] - open.taken, count - done);
        // The cubes cover the grid's positions once; the whole box would be a second time.
        const bool is_on_grid = index < layout.cubes() || index == 0;
        std::fill_n(&weights[done], samples, is_on_grid ? layout.weight_in(index) : 0);
        open.stratum.merge({samples, cells[0], 0, {cells[1], cells[2]}});
        open.taken += samples;
        done += samples;
        if (open.taken == layout.ends[index]) {
            finish_stratum(layout, index);
        }
    }
    if (adapts()) {
        open.histogram.add(std::span(block.report).subspan(mass_cells, count), weights.data(),
                           block.bins.data());
    }
    if (open.taken == open.samples) {
        finish_iteration(layout);
    }
}

void History::finish_stratum(const Layout& layout, std::size_t index) {
    const Tally tally = std::exchange(open.stratum, {});
    const double volume = layout.volume_of(index);
    const double error = tally.standard_error();
    open.error.merge({error * volume, tally.scatter.concentration});
    if (index == layout.cubes()) {
        open.offset += tally.mean();
        return;
    }
    open.first = index == 0 ? tally.mean() : open.first;
    open.offset += (tally.mean() - open.first) * volume;
    open.deviations.push_back(error * std::sqrt(static_cast<double>(tally.count)));
}

void History::finish_iteration(const Layout& layout) {
    iterations.push_back({open.samples, open.samples - layout.start_of(layout.cubes()),
                          open.first + open.offset, open.error, open.masses});
    if (!adapts()) {
        open = {};
        return;
    }
    map = layout.map;
    update_shares(map.shares, std::move(open.deviations));
    const u64 next = usual_length(map.grid.dimensions, finished_samples());
    // A grid that leaves no error cannot be bettered, so a constant integrand stays exact.
    const bool is_exact = open.error.size < rounding_error * std::abs(iterations.back().value);
    const Histogram::Profiles found = is_exact ? Histogram::Profiles{} : open.histogram.profiles();
    map = map.moved_to(map.grid.refined(found, open.samples),
                       Strata::for_samples(map.grid.dimensions, next));
    map.favour(found.outliers, layout.map.grid);
    open = {};
}

std::pair<u64, bool> History::version_1_samples() const {
    u64 old = 0;
    for (const Iteration& each : iterations) {
        old += each.box_samples == 0 ? each.samples : 0;
    }
    return {old, finished_samples() - old < old / 2};
}

std::vector<double> History::weights() const {
    const auto [old, is_needed] = version_1_samples();
    return weights_of(iterations, is_needed ? 0 : old, finished_samples());
}

Findings History::findings() const {
    Findings found;
    if (iterations.empty()) { // The first iteration is plain sampling, so any part of it will do.
        return Findings::of(open.stratum);
    }
    found.box_mass = steady_box_mass(iterations);
    found.rests_on_version_1 = version_1_samples().second;
    const std::vector<double> weights = this->weights();
    const double last = iterations.back().value;
    found.is_constant = true;
    for (std::size_t i = 0; i < iterations.size(); ++i) {
        const Iteration& each = iterations[i];
        found.value += (each.value - last) * weights[i];
        found.error.merge({each.error.size * weights[i], each.error.concentration});
        found.mass += each.masses.mass * weights[i];
        found.edge_mass += each.masses.edge_mass * weights[i];
        const double noise = rounding_error * std::abs(last);
        found.is_constant =
            found.is_constant &&
            (weights[i] == 0 || (std::abs(each.value - last) <= noise && each.error.size <= noise &&
                                 (last != 0 || each.masses.mass == 0)));
    }
    found.value += last;
    // A sample deviates from its own cube's mean, which may itself be well above the whole mean.
    found.largest_deviation = found.error.largest() * static_cast<double>(finished_samples()) +
                              (found.is_constant ? 0 : 8 * found.mass);
    add_chi_square(iterations, weights, found);
    return found;
}

bool History::can_follow(const History& first) const {
    const auto is_alike = [](const Iteration& own, const Iteration& other) {
        return own.samples == other.samples && own.box_samples == other.box_samples &&
               is_finite(own.value) && own.error.is_valid();
    };
    return std::ranges::equal(iterations, first.iterations, is_alike) &&
           open.taken == first.open.taken && open.stratum.count == first.open.stratum.count &&
           open.stratum.is_valid() && open.error.is_valid();
}

bool History::is_valid(std::size_t dimensions) const {
    const auto is_size = [](double x) { return x >= 0 && is_finite(x); };
    u64 total = 0;
    for (const Iteration& each : iterations) {
        total += std::min(each.samples, most_samples + 1);
        if (total > most_samples || each.samples == 0 || each.box_samples > each.samples ||
            !is_finite(each.value) || !each.error.is_valid()) {
            return false;
        }
    }
    if (map.grid.dimensions != dimensions || !map.is_valid()) {
        return false;
    }
    if (open.samples == 0) {
        return open.taken == 0;
    }
    if (open.samples < fewest_in_iteration || open.samples > most_samples ||
        open.taken >= open.samples) {
        return false;
    }
    const Layout planned = layout();
    const std::size_t stratum = planned.stratum_of(open.taken);
    return open.deviations.size() == stratum && std::ranges::all_of(open.deviations, is_size) &&
           open.stratum.count == open.taken - planned.start_of(stratum) &&
           open.stratum.is_valid() && open.error.is_valid() && open.histogram.is_valid();
}

} // namespace lanerng::detail::vegas
