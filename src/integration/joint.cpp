#include "joint.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace lanerng::detail {
namespace {

constexpr std::size_t sum_cells = sizeof(BlockSum) / sizeof(double);

std::size_t cells_of_part(const BlockResult& whole) { return sum_cells + whole.report.size(); }

using JointLane = Scalar<double, Joint>;

} // namespace

Joint Joint::of(std::span<double> deviations, std::size_t parts) {
    const std::size_t count = deviations.size() / parts;
    Joint joint;
    std::vector<double> lengths;
    for (std::size_t a = 0; a < parts; ++a) {
        double* const own = &deviations[a * count];
        const auto [length, size] = scale_deviations<JointLane>(own, count);
        lengths.push_back(length.value);
        joint.sizes.push_back(size.value);
        for (std::size_t b = 0; b < a; ++b) {
            joint.pairs.push_back(
                correlation_of(own, &deviations[b * count], count, length * lengths[b]).value);
        }
    }
    return joint;
}

void Joint::merge(const Joint& other, double weight, std::span<const double> extra) {
    if (other.sizes.empty()) {
        return;
    }
    sizes.resize(other.sizes.size());
    pairs.resize(other.pairs.size());
    std::vector<std::array<double, 3>> shares(sizes.size());
    for (std::size_t a = 0, at = 0; a < sizes.size(); ++a) {
        const double theirs = other.sizes[a] * weight;
        const double more = extra.empty() ? 0 : extra[a];
        const double whole = root_sum_square(sizes[a], theirs, std::abs(more));
        if (whole != 0) {
            shares[a] = {sizes[a] / whole, theirs / whole, more / whole};
        }
        sizes[a] = whole;
        for (std::size_t b = 0; b < a; ++b, ++at) {
            pairs[at] = pairs[at] * (shares[a][0] * shares[b][0]) +
                        other.pairs[at] * (shares[a][1] * shares[b][1]) +
                        shares[a][2] * shares[b][2];
        }
    }
}

std::vector<double> Joint::correlation(std::size_t parts) const {
    std::vector<double> matrix(parts * parts);
    for (std::size_t a = 0, at = 0; a < parts; ++a) {
        matrix[a * parts + a] = 1;
        for (std::size_t b = 0; b < a && !pairs.empty(); ++b, ++at) {
            matrix[a * parts + b] = matrix[b * parts + a] = std::clamp(pairs[at], -1.0, 1.0);
        }
    }
    return matrix;
}

bool Joint::is_valid(std::size_t parts) const {
    return (sizes.empty() || sizes.size() == parts) &&
           pairs.size() == sizes.size() * (sizes.size() - 1) / 2 &&
           std::ranges::all_of(sizes, [](double x) { return x >= 0 && is_finite(x); }) &&
           std::ranges::all_of(pairs, [](double x) { return std::abs(x) < 1.001; });
}

void append_part(BlockResult& whole, const BlockResult& part) {
    std::vector<double>& cells = whole.more;
    cells.resize(cells.size() + sum_cells);
    std::memcpy(&cells[cells.size() - sum_cells], &part.sum, sizeof part.sum);
    cells.insert(cells.end(), part.report.begin(), part.report.end());
    ++whole.sum.parts;
}

void append_joint(BlockResult& whole, const Joint& joint) {
    whole.more.insert(whole.more.end(), joint.sizes.begin(), joint.sizes.end());
    whole.more.insert(whole.more.end(), joint.pairs.begin(), joint.pairs.end());
}

BlockResult part_of(const BlockResult& whole, std::size_t index) {
    const double* const cells = &whole.more[(index - 1) * cells_of_part(whole)];
    BlockResult part;
    std::memcpy(static_cast<void*>(&part.sum), cells, sizeof part.sum);
    part.report.assign(cells + sum_cells, cells + cells_of_part(whole));
    return part;
}

Joint joint_of(const BlockResult& whole) {
    const double* const sizes = whole.more.data() + (whole.sum.parts - 1) * cells_of_part(whole);
    const double* const pairs = sizes + whole.sum.parts;
    return {{sizes, pairs}, {pairs, whole.more.data() + whole.more.size()}};
}

} // namespace lanerng::detail
