#pragma once

#include <lanerng/distributions/detail/spec.hpp>
#include <lanerng/distributions/detail/table.hpp>

namespace lanerng {

/// mean + L z, where L is the covariance's Cholesky factor and z is standard normals by inversion.
/// A fill makes whole vectors, one after another, and takes one draw for each coordinate.
struct MultivariateNormal : detail::TableOwner {
    /// `covariance` is row after row, for 1 to 4,096 dimensions. It may be singular. Throws
    /// std::invalid_argument unless it is symmetric and positive semi-definite, to within rounding.
    MultivariateNormal(const std::vector<double>& mean, const std::vector<double>& covariance);

    [[nodiscard]] std::size_t dimensions() const { return entries; }
};

namespace detail {

/// The table has a row for each of `entries` coordinates: its mean, the length of its row of L
/// without the trailing zeros, and that row. `most` is the largest size that a value can have.
inline constexpr std::size_t before_factor = 2;

template <class T> struct MultivariateNormalSampler : VectorSampler<T, Normal> {
    TableView table;

    [[nodiscard]] LANERNG_INLINE u64 length() const { return table.entries; }

    template <class V>
    [[nodiscard]] LANERNG_INLINE V coordinate(u64 i, const double* z, u64 stride) const {
        const double* const row = table.cells + i * (before_factor + table.entries);
        const auto terms = bit_cast<u64>(row[1]);
        V sum = 0.0;
        for (u64 j = 0; j < terms; ++j) {
            sum = fma(V::load(z + j * stride), row[before_factor + j], sum);
        }
        return sum + row[0];
    }
};

template <> struct Spec<MultivariateNormal> {
    static constexpr const char* name = "multivariate-normal";
    static constexpr const char* summary = "Vectors of correlated normals";
    using Value = double;
    static constexpr bool has_vectors = true;

    static constexpr const char* arrays[] = {"mean", "covariance"};
    static MultivariateNormal make(const Arrays& given) { return {given[0], given[1]}; }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const TableView& d, Target /*target*/, Use use) {
        const auto reach = bit_cast<double>(d.most);
        return sizeof(T) == 8 || is_finite<T>(reach)
                   ? use(MultivariateNormalSampler<T>{{}, d})
                   : fault("each value", "within the range of {}", reach);
    }
};

} // namespace detail
} // namespace lanerng
