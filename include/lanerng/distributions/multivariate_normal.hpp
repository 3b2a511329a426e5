#pragma once

#include <lanerng/detail/sequence/columns.hpp>
#include <lanerng/distributions/detail/table.hpp>

namespace lanerng {

/// mean + L z, where L is the covariance's Cholesky factor and z is standard normals by inversion.
/// A fill makes whole vectors, one after another, and takes one draw for each coordinate.
class MultivariateNormal : public detail::TableOwner {
public:
    /// `covariance` is row after row, for 1 to 4,096 dimensions. It may be singular. Throws
    /// std::invalid_argument unless it is symmetric and positive semi-definite, to within rounding.
    MultivariateNormal(const std::vector<double>& mean, const std::vector<double>& covariance);

    [[nodiscard]] std::size_t dimensions() const { return entries; }
};

namespace detail {

template <> struct Spec<MultivariateNormal> {
    static constexpr const char* name = "multivariate normal";
    using Value = double;
};

/// The table has a row for each of `entries` coordinates: its mean, the length of its row of L
/// without the trailing zeros, and that row. `most` is the largest size that a value can have.
inline constexpr std::size_t before_factor = 2;

/// Coordinate i of the vector whose normal j is at z[j * stride].
template <class V>
LANERNG_INLINE V coordinate(const TableView& table, u64 i, const double* z, u64 stride) {
    const double* const row = table.cells + i * (before_factor + table.entries);
    const auto length = bit_cast<u64>(row[1]);
    V sum = 0.0;
    for (u64 j = 0; j < length; ++j) {
        sum = fma(V::load(z + j * stride), row[before_factor + j], sum);
    }
    return sum + row[0];
}

LANERNG_INLINE Fault check_reach(const TableView& table, OutputType type) {
    const auto reach = bit_cast<double>(table.most);
    return is_narrow(type) && !is_finite<float>(reach)
               ? fault("each value", "within the range of {}", reach)
               : Fault{};
}

struct MultivariateRequest {
    const TableView* table;
    OutputType type;

    /// The request for z.
    static Request normals();

    /// Throws std::invalid_argument unless `count` values are whole vectors for each of the
    /// columns, and fit the type.
    void check(std::size_t count, u64 columns) const;
};

inline MultivariateRequest request_for(const MultivariateNormal& d, OutputType type) {
    return {&d, type};
}

void fill(Piece& piece, MultivariateRequest request, void* out, std::size_t count,
          FillOptions options);
void fill(Columns& columns, ColumnCache& cache, MultivariateRequest request, void* out,
          std::size_t count, FillOptions options);

} // namespace detail
} // namespace lanerng
