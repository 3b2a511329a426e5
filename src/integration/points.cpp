#include "points.hpp"

#include "batch_values.hpp"
#include "distributions/names.hpp"
#include "known_count.hpp"

#include <algorithm>
#include <bit>

namespace lanerng::detail {
namespace {

using R = Scalar<double, struct Tag>;

} // namespace

Points::Points(const Domain& domain, Isa isa, bool by_coordinate)
    : domain_(domain), kernels_(kernels_for(isa)), variates_(kernels_, domain.variates),
      dimensions_(domain.dimensions()),
      capacity_(std::clamp<std::size_t>(std::bit_floor(8192 / dimensions_), 64, block_samples)),
      point_step_(by_coordinate ? 1 : dimensions_),
      axis_step_(by_coordinate ? capacity_ + 8 : 1), // A power of two would crowd one cache set.
      is_direct_(!domain.axes.empty() && !by_coordinate &&
                 std::ranges::all_of(domain.axes,
                                     [](const Axis& axis) {
                                         return axis.kind == Axis::finite && axis.origin == 0 &&
                                                axis.width == 1;
                                     })),
      is_unbounded_(std::ranges::any_of(
          domain.axes, [](const Axis& axis) { return axis.kind != Axis::finite; })),
      u_(capacity_ * dimensions_ + tile_size), x_((capacity_ + 8) * dimensions_),
      weights_(capacity_), columns_(dimensions_) {}

void Points::draw(TileSource source, std::size_t count) {
    count_ = count;
    for (std::size_t done = 0; done < count * dimensions_; done += source.kernel.longest) {
        source.fill(&u_[done], std::min(source.kernel.longest, count * dimensions_ - done));
    }
}

void Points::set(std::span<const double> draws) {
    count_ = draws.size() / dimensions_;
    std::ranges::copy(draws, u_.begin());
}

void Points::mirror() {
    for (double& u : std::span(u_).first(count_ * dimensions_)) {
        u = 1 - u;
    }
}

void Points::place() {
    std::fill_n(weights_.begin(), is_unbounded_ ? count_ : 0, 1.0);
    for (std::size_t j = 0; j < dimensions_ && !is_direct_; ++j) {
        columns_[j] = {&x_[j * axis_step_], count_};
        if (!domain_.axes.empty()) {
            place_on_axis(j, &u_[j], dimensions_);
        }
    }
    variates_.place(u_.data(), count_, x_.data(), point_step_, axis_step_);
}

void Points::place_on_axis(std::size_t j, const double* from, std::size_t step) {
    double* const to = &x_[j * axis_step_];
    const std::size_t count = count_;
    const std::size_t to_step = point_step_;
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

void evaluate(const Integrand& f, const Points& points, std::size_t count, BatchValues& values) {
    ValuesAccess::start(values, count);
    if (f.by_batch) {
        f.by_batch(points.by_coordinate(), values[0]);
    } else if (f.by_point) {
        f.by_point(points.by_point(), points.dimensions(), values[0]);
    } else if (f.several_by_batch) {
        f.several_by_batch(points.by_coordinate(), values);
    } else {
        f.several_by_point(points.by_point(), points.dimensions(), values);
    }
}

std::string text_of_point(const std::vector<double>& point) {
    std::string text = "(";
    for (std::size_t j = 0; j < std::min<std::size_t>(point.size(), 20); ++j) {
        text.append(j == 0 ? "" : ", ").append(to_text(point[j]));
    }
    return text + (point.size() > 20 ? ", ...)" : ")");
}

} // namespace lanerng::detail
