#pragma once

#include <lanerng/distributions/detail/retries.hpp>
#include <lanerng/distributions/gamma.hpp>
#include <lanerng/distributions/normal.hpp>

namespace lanerng {

/// Shares that add up to 1, with means in proportion to alpha. A fill makes whole vectors, one
/// after another, and takes one draw for each coordinate. Only on the CPU.
struct Dirichlet : detail::TableOwner {
    /// Throws std::invalid_argument unless there are 1 to 2^26 alphas, each 0 or in [1e-300, 1e15],
    /// and not all 0. An alpha of 0 gives a share of 0.
    explicit Dirichlet(const std::vector<double>& alpha);
    explicit Dirichlet(std::initializer_list<double> alpha) : Dirichlet(std::vector(alpha)) {}

    [[nodiscard]] std::size_t dimensions() const { return entries; }
};

namespace detail {

/// Gammas over their sum. The table has the alphas, and `least` is 1 if any is below 1. Then the
/// gammas are held as logarithms until the largest is known, so that tiny alphas cannot give 0 / 0.
template <class T> struct DirichletSampler : CoupledSampler<T, Normal> {
    TableView table;

    [[nodiscard]] LANERNG_INLINE u64 length() const { return table.entries; }

    template <class V> LANERNG_INLINE void whole(const double* z, u64 stride, double* out) const {
        const bool in_logs = table.least != 0;
        V top = -largest<double>;
        for (u64 j = 0; j < length(); ++j) {
            const V x =
                table.cells[j] == 0 ? V(-largest<double>) : gamma_at<V>(z, stride, j, in_logs);
            top = max(top, x);
            x.store(out + j * stride);
        }
        V sum = 0.0;
        for (u64 j = 0; j < length(); ++j) {
            const V x = in_logs ? exp(V::load(out + j * stride) - top) : V::load(out + j * stride);
            x.store(out + j * stride);
            sum = sum + x;
        }
        for (u64 j = 0; j < length(); ++j) {
            (V::load(out + j * stride) / sum).store(out + j * stride);
        }
    }

private:
    /// The first attempt's normal is the element itself.
    template <class V>
    [[nodiscard]] LANERNG_INLINE V gamma_at(const double* z, u64 stride, u64 j,
                                            bool in_logs) const {
        const Scalar<double, V> alpha = table.cells[j];
        const CubedNormal cubed = cubed_normal(alpha < 1.0 ? alpha + 1.0 : alpha);
        const auto retries = Retries<V>::of(z, stride, j, length());
        const Two<V> u = retries.draws(0);
        const Attempt<V, V> first = cubed.from_normal(V::load(z + j * stride), u.first);
        const V marked = select(first.accepted, first.value, V(-1.0));
        const V gamma = retries.until_accepted(marked < 0.0, marked, cubed);
        if (!in_logs) {
            return gamma;
        }
        return fma(log<double>(u.second), alpha < 1.0 ? (1.0 / alpha).value : 0.0,
                   log<double>(gamma));
    }
};

template <> struct Spec<Dirichlet> : RetryingSpec<double> {
    static constexpr const char* name = "dirichlet";
    static constexpr const char* summary = "Shares that add up to 1";

    static constexpr const char* arrays[] = {"alpha"};
    static Dirichlet make(const Arrays& given);

    template <class R> static Range range(const Dirichlet& d) {
        double least = 1;
        for (u64 j = 0; j < d.size; ++j) {
            least = d.cells[j] > 0 ? smaller(least, d.cells[j]) : least;
        }
        return Range::up_to(1, least);
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const TableView& d, Target /*target*/, Use use) {
        return use(DirichletSampler<T>{{}, d});
    }
};

} // namespace detail
} // namespace lanerng
