#pragma once

#include <lanerng/distributions/detail/spec.hpp>
#include <lanerng/distributions/detail/table.hpp>

namespace lanerng {

/// mean + L z, where L is the covariance's Cholesky factor and z is standard normals: by
/// inversion, or by the ziggurat on engines with 64-bit draws. A fill makes whole vectors, one
/// after another, and takes one draw for each coordinate.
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

    [[nodiscard]] LANERNG_INLINE const double* row(u64 i) const {
        return table.cells + i * (before_factor + table.entries);
    }
    [[nodiscard]] LANERNG_INLINE double mean(u64 i) const { return row(i)[0]; }
    [[nodiscard]] LANERNG_INLINE double factor(u64 i, u64 j) const {
        return j < bit_cast<u64>(row(i)[1]) ? row(i)[before_factor + j] : 0;
    }

    /// Several rows of L share each load of z, for as many terms as they all have.
    template <class V, std::size_t K>
    LANERNG_INLINE void coordinates(u64 i, const double* z, u64 stride, V (&out)[K]) const {
        const u64 pitch = before_factor + table.entries;
        const double* const rows = row(i);
        u64 shared = table.entries;
        LANERNG_UNROLL
        for (std::size_t k = 0; k < K; ++k) {
            shared = smaller(shared, bit_cast<u64>(rows[k * pitch + 1]));
            out[k] = 0.0;
        }
        for (u64 j = 0; j < shared; ++j) {
            const V element = V::load(z + j * stride);
            LANERNG_UNROLL
            for (std::size_t k = 0; k < K; ++k) {
                out[k] = fma(element, rows[k * pitch + before_factor + j], out[k]);
            }
        }
        LANERNG_UNROLL
        for (std::size_t k = 0; k < K; ++k) {
            const double* const own = rows + k * pitch;
            for (u64 j = shared; j < bit_cast<u64>(own[1]); ++j) {
                out[k] = fma(V::load(z + j * stride), own[before_factor + j], out[k]);
            }
            out[k] = out[k] + own[0];
        }
    }
};

template <> struct Spec<MultivariateNormal> {
    static constexpr const char* name = "multivariate-normal";
    static constexpr const char* summary = "Vectors of correlated normals";
    using Value = double;
    static constexpr bool has_vectors = true;

    static constexpr const char* arrays[] = {"mean", "covariance"};
    static MultivariateNormal make(const Arrays& given) { return {given[0], given[1]}; }

    template <class R> static Range range(const MultivariateNormal& d) {
        return Range::around(0, R(bit_cast<double>(d.most)) * widest_normal / normal_reach);
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const TableView& d, Target target, Use use) {
        // The ziggurat's normals reach 13, and those by inversion 8.3.
        const double reach =
            (R(bit_cast<double>(d.most)) * (target.draws.offers_words() ? 1.6 : 1)).value;
        return sizeof(T) == 8 || is_finite<T>(reach)
                   ? use(MultivariateNormalSampler<T>{{}, d})
                   : fault("each value", "within the range of {}", reach);
    }
};

} // namespace detail
} // namespace lanerng
