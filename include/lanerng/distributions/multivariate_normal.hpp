#pragma once

#include <lanerng/detail/request.hpp>

#include <vector>

namespace lanerng {

namespace detail {
struct MultivariateFill;
}

/// mean + L z, where L is the covariance's Cholesky factor and z is standard normals by inversion.
/// A fill makes whole vectors, one after another, and takes one draw for each coordinate.
class MultivariateNormal {
public:
    /// `covariance` is row after row, for 1 to 4,096 dimensions. It may be singular. Throws
    /// std::invalid_argument unless it is symmetric and positive semi-definite, to within rounding.
    MultivariateNormal(std::vector<double> mean, const std::vector<double>& covariance);

    [[nodiscard]] std::size_t dimensions() const { return mean_.size(); }

private:
    friend detail::MultivariateFill;
    std::vector<double> mean_;
    std::vector<double> factor_;      ///< Row after row.
    std::vector<std::size_t> length_; ///< Of each row, without its trailing zeros.
};

namespace detail {

void fill(Piece& piece, const MultivariateNormal& distribution, OutputType type, void* out,
          std::size_t count, FillOptions options);

} // namespace detail
} // namespace lanerng
