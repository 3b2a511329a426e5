#include "points.hpp"

#include "cpu/drivers/attempts.hpp"
#include "known_count.hpp"

#include <algorithm>
#include <bit>

namespace lanerng::detail {
namespace {

using R = Scalar<double, struct Tag>;

} // namespace

Points::Points(const Domain& domain, Isa isa, bool by_coordinate)
    : domain_(domain), kernels_(kernels_for(isa)), plans_(domain.variates.size()),
      dimensions_(domain.dimensions()),
      capacity_(std::clamp<std::size_t>(std::bit_floor(8192 / dimensions_), 64, block_samples)),
      point_step_(by_coordinate ? 1 : dimensions_),
      axis_step_(by_coordinate ? capacity_ + 8 : 1), // A power of two would crowd one cache set.
      is_direct_(plans_.empty() && !by_coordinate &&
                 std::ranges::all_of(domain.axes,
                                     [](const Axis& axis) {
                                         return axis.kind == Axis::finite && axis.origin == 0 &&
                                                axis.width == 1;
                                     })),
      is_unbounded_(std::ranges::any_of(
          domain.axes, [](const Axis& axis) { return axis.kind != Axis::finite; })),
      u_(capacity_ * dimensions_ + tile_size), x_((capacity_ + 8) * dimensions_),
      column_(capacity_ + pack_multiple), weights_(capacity_), columns_(dimensions_) {
    for (std::size_t j = 0; j < plans_.size(); ++j) {
        plans_[j] = kernels_.plan(domain.variates[j], plain_uniforms());
    }
}

void Points::draw(TileSource source, std::size_t count) {
    count_ = count;
    for (std::size_t done = 0; done < count * dimensions_; done += tile_size) {
        source.fill(&u_[done], std::min(tile_size, count * dimensions_ - done));
    }
}

void Points::mirror() {
    for (double& u : std::span(u_).first(count_ * dimensions_)) {
        u = 1 - u;
    }
}

void Points::place() {
    std::fill_n(weights_.begin(), is_unbounded_ ? count_ : 0, 1.0);
    for (std::size_t j = 0; j < dimensions_ && !is_direct_; ++j) {
        place_on_axis(j, &u_[j], dimensions_);
    }
}

void Points::place_on_axis(std::size_t j, const double* from, std::size_t step) {
    double* const to = &x_[j * axis_step_];
    const std::size_t count = count_;
    const std::size_t to_step = point_step_;
    columns_[j] = {to, count};
    if (!plans_.empty()) {
        double* const column = column_.data();
        for (std::size_t i = 0; i < count; ++i) {
            column[i] = from[i * step];
        }
        pad(column + count, pack_multiple);
        plans_[j].run_in_place(column, count);
        const bool real = is_real(domain_.variates[j].type);
        for (std::size_t i = 0; i < count; ++i) {
            to[i * to_step] = real ? column[i] : static_cast<double>(bit_cast<i64>(column[i]));
        }
        return;
    }
    const Axis axis = domain_.axes[j];
    if (axis.kind == Axis::finite && to_step == 1) {
        with_known_count(step, [&](auto known) {
            for (std::size_t i = 0; i < count; ++i) {
                to[i] = axis.finite_point(R(from[i * known])).value;
            }
        });
        return;
    }
    if (axis.kind == Axis::finite) {
        for (std::size_t i = 0; i < count; ++i) {
            to[i * to_step] = axis.finite_point(R(from[i * step])).value;
        }
        return;
    }
    for (std::size_t i = 0; i < count; ++i) {
        R weight = weights_[i];
        to[i * to_step] = axis.point(R(from[i * step]), weight).value;
        weights_[i] = weight.value;
    }
}

} // namespace lanerng::detail
