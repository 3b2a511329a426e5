#include "coordinates.hpp"

#include "core/rows.hpp"

namespace lanerng::detail {

CoordinateMaker::CoordinateMaker(const Kernels& kernels, const Coordinates& coordinates)
    : coordinates_(coordinates),
      normals_(kernels.plan(element_request(Catalogue::index_of<Normal>()), plain_uniforms())) {
    plans_.reserve(coordinates.list.size());
    for (const OwnedRequest& each : coordinates.list) {
        plans_.push_back(kernels.plan(each.request, plain_uniforms()));
    }
}

void CoordinateMaker::place(const double* u, std::size_t count, double* x, std::size_t point_step,
                            std::size_t axis_step) {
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
                for (std::size_t i = 0; i < some; ++i) {
                    from[j * width + i] = u[(first + i) * step + j];
                }
                pad(from + j * width + some, width - some);
            }
            (is_vector ? normals_ : plan).run_in_place(from, rows * width);
            if (is_vector) {
                plan.coordinates(plan.sampler, from, width, to);
            }
            for (std::size_t j = 0; j < rows; ++j) {
                for (std::size_t i = 0; i < some; ++i) {
                    const double value = to[j * width + i];
                    x[(first + i) * point_step + j * axis_step] =
                        is_whole ? static_cast<double>(bit_cast<i64>(value)) : value;
                }
            }
        }
        u += rows;
        x += rows * axis_step;
    }
}

} // namespace lanerng::detail
