#pragma once

#include <lanerng/detail/sequence/sobol_points.hpp>

#include <span>

namespace lanerng {

/// One coordinate of expectation() or of Sobol points, which is made by inversion: any distribution
/// of single numbers. A MultivariateNormal stands for as many coordinates as it has.
class Variate {
public:
    template <detail::InCatalogue D>
    requires detail::Distribution<D> || std::same_as<D, MultivariateNormal>
    Variate(D distribution) {
        const auto own = std::make_shared<const D>(std::move(distribution));
        state_ = {
            detail::Request::of(*own, detail::output_type_of<typename detail::Spec<D>::Value>),
            own};
    }

    /// For other languages' interfaces. The owner keeps alive what the request points to.
    Variate(detail::Request request, std::shared_ptr<const void> owner)
        : state_{request, std::move(owner)} {}

private:
    friend detail::Access;
    detail::OwnedRequest state_;
};

namespace detail {

/// Variates, each as a function of as many uniforms as it has coordinates.
struct Coordinates {
    Coordinates() = default;
    /// Throws std::invalid_argument that starts with `subject`. If `must_rise` is false, a Discrete
    /// keeps its alias method.
    Coordinates(const std::vector<Variate>& variates, const char* subject, bool must_rise);

    std::vector<OwnedRequest> list;
    std::size_t size = 0;
};

void fill(SobolState& state, const std::vector<Variate>& variates, std::span<double> out,
          FillOptions options);

} // namespace detail
} // namespace lanerng
