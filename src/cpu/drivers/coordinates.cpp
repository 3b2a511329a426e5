#include "coordinates.hpp"

#include "sequence/rows.hpp"

#include <algorithm>
#include <cstring>

namespace lanerng::detail {
namespace {

void take_axis(const double* from, std::size_t step, std::size_t count, double* to) {
    for (std::size_t i = 0; i < count; ++i) {
        to[i] = from[i * step];
    }
}

/// With `is_whole`, the cells of `from` hold the bits of integers.
void put_axis(const double* from, std::size_t count, bool is_whole, double* to, std::size_t step) {
    for (std::size_t i = 0; i < count; ++i) {
        to[i * step] = is_whole ? static_cast<double>(bit_cast<i64>(from[i])) : from[i];
    }
}

} // namespace

CoordinateMaker::CoordinateMaker(const Kernels& kernels, const Coordinates& coordinates)
    : coordinates_(coordinates),
      normals_(kernels.plan(element_request(Catalogue::index_of<Normal>()), plain_uniforms())),
      are_alike_(coordinates.list.size() > 1) {
    plans_.reserve(coordinates.list.size());
    for (const OwnedRequest& each : coordinates.list) {
        const Plan& plan = plans_.emplace_back(kernels.plan(each.request, plain_uniforms()));
        are_alike_ = are_alike_ && plan.shape.length == 0 && is_real(each.request.type) &&
                     plan.transform == plans_[0].transform &&
                     std::memcmp(plan.sampler, plans_[0].sampler, plan.sampler_size) == 0;
    }
}

/// The uniforms need no sorting by axis.
void CoordinateMaker::place_alike(const double* u, std::size_t count, double* x,
                                  std::size_t point_step, std::size_t axis_step) {
    const std::size_t step = coordinates_.size;
    const Plan& plan = plans_[0];
    const bool is_direct = point_step == step && axis_step == 1;
    const std::size_t size = count * step;
    const std::size_t whole = size - size % pack_multiple;
    scratch_.resize(larger(scratch_.size(), (is_direct ? 0 : size) + 2 * pack_multiple));
    double* const to = is_direct ? x : scratch_.data() + pack_multiple;
    plan.transform(plan.sampler, u, whole, to, nullptr);
    pad(std::copy(u + whole, u + size, scratch_.data()), -size % pack_multiple);
    std::copy_n(scratch_.data(), plan.run_in_place(scratch_.data(), size - whole), to + whole);
    for (std::size_t j = 0; j < step && !is_direct; ++j) {
        for (std::size_t i = 0; i < count; ++i) {
            x[i * point_step + j * axis_step] = to[i * step + j];
        }
    }
}

void CoordinateMaker::place(const double* u, std::size_t count, double* x, std::size_t point_step,
                            std::size_t axis_step) {
    if (are_alike_ && plans_[0].transform != nullptr) {
        place_alike(u, count, x, point_step, axis_step);
        return;
    }
    const std::size_t step = coordinates_.size;
    for (std::size_t k = 0; k < plans_.size(); ++k) {
        const Plan& plan = plans_[k];
        const bool is_vector = plan.shape.length != 0;
        const bool is_whole = !is_real(coordinates_.list[k].request.type);
        const std::size_t rows = is_vector ? plan.shape.length : 1;
        const std::size_t width = is_vector ? pack_multiple : count + -count % pack_multiple;
        scratch_.resize(larger(scratch_.size(), 2 * rows * width));
        double* const from = scratch_.data();
        double* const to = is_vector ? from + rows * width : from;
        for (std::size_t first = 0; first < count; first += width) {
            const std::size_t some = smaller(width, count - first);
            for (std::size_t j = 0; j < rows; ++j) {
                take_axis(u + first * step + j, step, some, from + j * width);
                pad(from + j * width + some, width - some);
            }
            (is_vector ? normals_ : plan).run_in_place(from, rows * width);
            if (is_vector) {
                plan.coordinates(plan.sampler, from, width, to);
            }
            for (std::size_t j = 0; j < rows; ++j) {
                put_axis(to + j * width, some, is_whole, x + first * point_step + j * axis_step,
                         point_step);
            }
        }
        u += rows;
        x += rows * axis_step;
    }
}

} // namespace lanerng::detail
