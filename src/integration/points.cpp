#include "points.hpp"

#include "../cpu/attempts.hpp"
#include "vegas.hpp"

#include <algorithm>
#include <bit>

namespace lanerng::detail {
namespace {

using R = Scalar<double, struct Tag>;

/// Short steps are common, and a known one lets the compiler use vectors and shuffles.
template <class Loop> void with_known_step(std::size_t step, Loop loop) {
    const auto try_each = [&]<std::size_t... I>(std::index_sequence<I...>) {
        return ((step == I + 1 && (loop(std::integral_constant<std::size_t, I + 1>{}), true)) ||
                ...);
    };
    if (!try_each(std::make_index_sequence<8>{})) {
        loop(step);
    }
}

} // namespace

Points::Points(const Domain& domain, EngineKind engine, Isa isa, bool by_coordinate)
    : domain_(domain), kernels_(kernels_for(isa)), plans_(domain.variates.size()),
      dimensions_(domain.dimensions()),
      capacity_(std::clamp<std::size_t>(std::bit_floor(8192 / dimensions_), 64, block_samples)),
      point_step_(by_coordinate ? 1 : dimensions_),
      axis_step_(by_coordinate ? capacity_ + 8 : 1), // A power of two would crowd one cache set.
      is_unit_cube_(plans_.empty() && std::ranges::all_of(domain.axes,
                                                          [](const Axis& axis) {
                                                              return axis.kind == Axis::finite &&
                                                                     axis.origin == 0 &&
                                                                     axis.width == 1;
                                                          })),
      is_unbounded_(std::ranges::any_of(
          domain.axes, [](const Axis& axis) { return axis.kind != Axis::finite; })),
      u_(capacity_ * dimensions_ + tile_size), x_((capacity_ + 8) * dimensions_),
      column_(capacity_ + grain), weights_(capacity_), columns_(dimensions_) {
    for (std::size_t j = 0; j < plans_.size(); ++j) {
        plans_[j] = kernels_.plan(domain.variates[j], engine);
    }
}

void Points::draw(AnyEngine& engine, std::size_t count) {
    count_ = count;
    for (std::size_t done = 0; done < count * dimensions_; done += tile_size) {
        kernels_.uniforms(engine, &u_[done], std::min(tile_size, count * dimensions_ - done),
                          false);
    }
}

void Points::mirror() {
    for (double& u : std::span(u_).first(count_ * dimensions_)) {
        u = 1 - u;
    }
}

void Points::place(std::span<const double> grid, std::uint8_t* bin) {
    is_direct_ = is_unit_cube_ && grid.empty() && axis_step_ == 1;
    is_weighted_ = is_unbounded_ || !grid.empty();
    std::fill_n(weights_.begin(), is_weighted_ ? count_ : 0, 1.0);
    for (std::size_t j = 0; j < dimensions_ && !is_direct_; ++j) {
        if (grid.empty()) {
            place_on_axis(j, &u_[j], dimensions_);
            continue;
        }
        const double* const edges = &grid[j * (vegas::bins + 1)];
        const double* const u = &u_[j];
        double* const column = column_.data();
        double* const weights = weights_.data();
        std::uint8_t* const own_bin = bin + j * block_samples;
        for (std::size_t i = 0, count = count_, step = dimensions_; i < count; ++i) {
            const double scaled = u[i * step] * vegas::bins;
            const auto k = static_cast<int>(scaled);
            const double width = edges[k + 1] - edges[k];
            own_bin[i] = static_cast<std::uint8_t>(k);
            weights[i] *= width * vegas::bins;
            column[i] = edges[k] + (scaled - k) * width;
        }
        for (double& each : std::span(column, count_)) {
            each = smaller(larger(each, 0x1p-53), 1 - 0x1p-53);
        }
        place_on_axis(j, column, 1);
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
        pad(column + count, grain);
        plans_[j].transform(plans_[j].sampler, column, count, column);
        const bool real = is_real(domain_.variates[j].type);
        for (std::size_t i = 0; i < count; ++i) {
            to[i * to_step] = real ? column[i] : static_cast<double>(bit_cast<i64>(column[i]));
        }
        return;
    }
    const Axis axis = domain_.axes[j];
    if (axis.kind == Axis::finite && to_step == 1) {
        with_known_step(step, [&](auto known) {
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
