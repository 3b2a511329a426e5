#include "block.hpp"
#include "integration/known_count.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace lanerng::detail::vegas {
namespace {

/// The share of the integrand at a point that the cubes answer for. The rest is left to the points
/// that cover the whole box, wherever those lie closer together than the cubes' points.
double share_of_cubes(double weight_in_cube, double weight_in_box) {
    const double most = 2 * weight_in_box;
    return most / larger(weight_in_cube, most);
}

/// A point is at the edge of what doubles can resolve if it is within this many times an axis's
/// nearest approach of a limit, or if its bin is that narrow, as it is at a pole inside the box.
constexpr double edge_zone = 256;

/// A point of the unit interval that is this far from its ends does not round to a limit of the
/// axis.
double nearest_approach(const Axis& axis) {
    const double size = std::max(std::abs(axis.origin), std::abs(axis.origin + axis.width));
    return axis.width == 0 ? 0x1p-53 : std::clamp(size / axis.width * 0x1p-52, 0x1p-53, 0x1p-30);
}

/// `values` are in units of 1 / scale, and the report is in their own.
StratumReport summarise(std::span<const double> values, double scale, double unit) {
    double sum = 0;
    for (const double y : values) {
        sum += y - values[0];
    }
    const double offset = sum / static_cast<double>(values.size());
    double second = 0;
    double fourth = 0;
    for (const double y : values) {
        const double deviation = (y - values[0] - offset) * scale;
        second += deviation * deviation;
        fourth += (deviation * deviation) * (deviation * deviation);
    }
    return {values[0] + offset,
            {std::sqrt(second) * unit, second > 1e-140 ? fourth / (second * second) : 0}};
}

} // namespace

std::vector<double> nearest_approaches(const Domain& domain) {
    std::vector<double> nearest(domain.dimensions(), 0x1p-53);
    std::ranges::transform(domain.axes, nearest.begin(), nearest_approach);
    return nearest;
}

Block::Block(const Domain& domain)
    : dimensions_(domain.dimensions()), nearest_(nearest_approaches(domain)),
      bins_(dimensions_ * block_samples) {}

void Block::start(const Layout& layout, u64 first, u32 count) {
    layout_ = &layout;
    count_ = count;
    in_cubes_ =
        static_cast<u32>(std::clamp(layout.start_of(layout.cubes()), first, first + count) - first);
    const std::size_t first_stratum = layout.stratum_of(first);
    ends_.clear();
    weights_.clear();
    stratum_.fill(0);
    for (std::size_t s = first_stratum; ends_.empty() || ends_.back() < count; ++s) {
        if (!ends_.empty()) {
            stratum_[ends_.back()] = 1;
        }
        ends_.push_back(static_cast<u32>(std::min<u64>(layout.ends[s] - first, count)));
        weights_.push_back(layout.weight_in(s));
    }
    std::uint16_t passed = 0;
    for (std::uint16_t& each : stratum_) {
        each = passed = static_cast<std::uint16_t>(passed + each);
    }

    corners_.resize(dimensions_ * ends_.size());
    u64 inner = 1; // The cubes between neighbours along the axis.
    for (std::size_t j = 0; j < dimensions_; inner *= layout.map.strata.parts[j++]) {
        const u64 parts = layout.map.strata.parts[j];
        u64 part = first_stratum / inner % parts;
        u64 left = inner - first_stratum % inner;
        for (std::size_t at = j; at < corners_.size(); at += dimensions_) {
            corners_[at] = static_cast<int>(part) * layout.sides[j];
            if (--left == 0) {
                left = inner;
                part = part + 1 == parts ? 0 : part + 1;
            }
        }
    }
    is_at_edge_.fill(false);
}

void Block::place(double* u, std::size_t from, std::size_t count) {
    const std::size_t split = std::clamp<std::size_t>(in_cubes_, from, from + count);
    place_in_cubes(u, from, split);
    place_in_box(u + (split - from) * dimensions_, split, from + count);
    for (std::size_t j = 0; j < dimensions_; ++j) {
        const Edges edges = layout_->map.grid.axis(j);
        const double nearest = nearest_[j];
        // A draw is at least 2^-53 from 0 and 1, and far more on the 32-bit engines.
        const bool may_reach = layout_->narrowest[j] < nearest * 0x1p20;
        for (std::size_t i = 0; may_reach && i < count; ++i) {
            const double x = u[i * dimensions_ + j];
            const double width = edges.width(bins_[(from + i) * dimensions_ + j]);
            is_at_edge_[from + i] |= std::min({x, 1 - x, width}) < nearest * edge_zone;
        }
    }
}

void Block::place_in_cubes(double* __restrict x, std::size_t first, std::size_t last) {
    with_known_count(dimensions_, [&](auto dimensions) {
        const Layout& layout = *layout_;
        const std::size_t bins = layout.map.grid.bins();
        const auto scale = static_cast<double>(bins);
        const double last_position = scale * (1 - 0x1p-53);
        const Line* const __restrict lines = layout.lines.data();
        const double* const __restrict sides = layout.sides.data();
        const double* const __restrict nearest = nearest_.data();
        const double* const __restrict corners = corners_.data();
        Bin* __restrict bin = &bins_[first * dimensions];
        for (std::size_t i = first; i < last; ++i, x += dimensions, bin += dimensions) {
            const double* const corner = corners + stratum_[i] * dimensions;
            double stretch = 1;
            for (std::size_t j = 0; j < dimensions; ++j) {
                const double position = smaller(corner[j] + x[j] * sides[j], last_position);
                const auto k = static_cast<i64>(position);
                const Line line = lines[j * bins + k];
                x[j] = smaller(larger(line.at_zero + position * line.slope, nearest[j]),
                               1 - nearest[j]);
                stretch *= line.slope * scale;
                bin[j] = static_cast<Bin>(k);
            }
            factors_[i] = stretch;
        }
    });
    const double in_box = layout_->weight_in(layout_->cubes());
    for (std::size_t i = first; i < last; ++i) {
        factors_[i] *= share_of_cubes(factors_[i] * weights_[stratum_[i]], in_box);
    }
}

void Block::place_in_box(double* u, std::size_t first, std::size_t last) {
    const Layout& layout = *layout_;
    Row<u64> cube;
    Row<std::size_t> found;
    std::fill(cube.begin() + first, cube.begin() + last, 0);
    std::fill(factors_.begin() + first, factors_.begin() + last, 1);
    u64 inner = 1;
    for (std::size_t j = 0; j < dimensions_; inner *= layout.map.strata.parts[j++]) {
        const Edges edges = layout.map.grid.axis(j);
        const int last_part = static_cast<int>(layout.map.strata.parts[j]) - 1;
        const double parts_in_bin = 1 / layout.sides[j];
        edges.find_bins(u + j, dimensions_, std::span(found).subspan(first, last - first));
        for (std::size_t i = first; i < last; ++i) {
            double& x = u[(i - first) * dimensions_ + j];
            const std::size_t k = found[i];
            const int part = static_cast<int>(edges.position_in(k, x) * parts_in_bin);
            cube[i] += inner * std::min(part, last_part);
            factors_[i] *= edges.width(k) * static_cast<double>(edges.bins);
            bins_[i * dimensions_ + j] = static_cast<Bin>(k);
            x = smaller(larger(x, nearest_[j]), 1 - nearest_[j]);
        }
    }
    for (std::size_t i = first; i < last && layout.cubes() != 0; ++i) {
        factors_[i] = 1 - share_of_cubes(factors_[i] * layout.weight_in(cube[i]), weights_.back());
    }
}

void Block::weigh(const double* values, double* y) {
    box_mass_ = 0;
    for (std::size_t i = in_cubes_; i < count_; ++i) {
        box_mass_ += std::abs(values[i]) * weights_.back();
    }
    for (std::size_t i = 0; i < count_; ++i) {
        y[i] = values[i] * factors_[i];
    }
}

void Block::find_deviations(const double* y, double* deviations) const {
    for (std::size_t s = 0, start = 0; s < ends_.size(); start = ends_[s++]) {
        const auto count = static_cast<double>(ends_[s] - start);
        const double mean = summarise({y + start, y + ends_[s]}, 0, 0).mean;
        const double weight = weights_[s] * std::sqrt(count / std::max(count - 1, 1.0));
        for (std::size_t i = start; i < ends_[s]; ++i) {
            deviations[i] = (y[i] - mean) * weight;
        }
    }
}

void Block::report(const double* y, BlockResult& result) const {
    std::vector<double>& cells = result.report;
    cells.resize(mass_cells + count_ + ends_.size() * stratum_cells);
    Masses masses{.box_mass = box_mass_};
    double unit = smallest_normal<double>;
    for (std::size_t i = 0; i < count_; ++i) {
        const double term = std::abs(y[i]) * weights_[stratum_[i]];
        cells[mass_cells + i] = term;
        masses.mass += term;
        masses.edge_mass += is_at_edge_[i] ? term : 0;
        unit = larger(std::abs(y[i]), unit);
    }
    std::memcpy(cells.data(), &masses, sizeof masses);
    double* next = &cells[mass_cells + count_];
    for (std::size_t s = 0, start = 0; s < ends_.size();
         start = ends_[s++], next += stratum_cells) {
        const StratumReport stratum = summarise({y + start, y + ends_[s]}, 1 / unit, unit);
        std::memcpy(next, &stratum, sizeof stratum);
    }
    result.bins.assign(bins_.data(), bins_.data() + count_ * dimensions_);
}

} // namespace lanerng::detail::vegas
