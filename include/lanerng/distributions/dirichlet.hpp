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
        shares<V>(
            length(), in_logs,
            [&](u64 j) LANERNG_INLINE_LAMBDA { return gamma_at<V>(z, stride, j, in_logs); }, stride,
            out);
    }

    template <class V, class Gamma>
    LANERNG_INLINE static void shares(u64 count, bool in_logs, Gamma gamma, u64 stride,
                                      double* out) {
        V top = -largest<double>;
        for (u64 j = 0; j < count; ++j) {
            const V x = gamma(j);
            top = max(top, x);
            x.store(out + j * stride);
        }
        V sum = 0.0;
        for (u64 j = 0; j < count; ++j) {
            const V x = in_logs ? exp(V::load(out + j * stride) - top) : V::load(out + j * stride);
            x.store(out + j * stride);
            sum = sum + x;
        }
        for (u64 j = 0; j < count; ++j) {
            (V::load(out + j * stride) / sum).store(out + j * stride);
        }
    }

    /// For lanes that each have an alpha of their own.
    template <class V, class Place>
    LANERNG_INLINE static V gamma_in_lanes(const V& alpha, const Retries<V, Place>& retries,
                                           bool in_logs) {
        return select(0.0 < alpha, gamma_of(select(0.0 < alpha, alpha, V(1.0)), retries, in_logs),
                      V(-largest<double>));
    }

    /// The same for one vector, with a coordinate in each lane.
    template <class V> void one(const double* z, double* out) const {
        using R = Scalar<double, V>;
        const bool in_logs = table.least != 0;
        const u64 whole =
            length() - (length() - 1) % V::size - 1; // Not the last, which wraps round.
        u64 places[V::size];
        for (u64 lane = 0; lane < V::size; ++lane) {
            places[lane] = lane;
        }
        V tops = -largest<double>;
        for (u64 j = 0; j < whole; j += V::size) {
            using Bits = As<u64, V>;
            const V alpha = V::load(table.cells + j);
            const Retries<V, Bits> retries{Bits::load(z + j), Bits::load(z + j + 1),
                                           Bits::load(places) + j};
            const V x = gamma_in_lanes(alpha, retries, in_logs);
            tops = max(tops, x);
            x.store(out + j);
        }
        double each[V::size];
        tops.store(each);
        R top = -largest<double>;
        for (const double x : each) {
            top = max(top, x);
        }
        for (u64 j = whole; j < length(); ++j) {
            out[j] = gamma_at<R>(z, 1, j, in_logs).value;
            top = max(top, out[j]);
        }
        const auto change = [&](auto formula) {
            for (u64 j = 0; j < whole; j += V::size) {
                formula(V::load(out + j)).store(out + j);
            }
            for (u64 j = whole; j < length(); ++j) {
                formula(R(out[j])).store(out + j);
            }
        };
        if (in_logs) {
            change([&](auto x) { return exp(x - top.value); });
        }
        R sum = 0.0;
        for (u64 j = 0; j < length(); ++j) {
            sum = sum + out[j];
        }
        change([&](auto x) { return x / sum.value; });
    }

private:
    template <class V>
    [[nodiscard]] LANERNG_INLINE V gamma_at(const double* z, u64 stride, u64 j,
                                            bool in_logs) const {
        return table.cells[j] == 0 ? V(-largest<double>)
                                   : gamma_of(Scalar<double, V>(table.cells[j]),
                                              Retries<V>::of(z, stride, j, length()), in_logs);
    }

    /// The first attempt's normal is the element itself. Alpha is a V, or one lane for all.
    template <class Alpha, class V, class Place>
    LANERNG_INLINE static V gamma_of(Alpha alpha, const Retries<V, Place>& retries, bool in_logs) {
        const auto own = cubed_normal_in_lanes(select(alpha < 1.0, alpha + 1.0, alpha));
        const CubedNormalOf<V> cubed{in_lanes<V>(own.d), in_lanes<V>(own.c)};
        const Two<V> u = retries.draws(0);
        const Attempt<V, V> first = cubed.from_normal(from_bits(retries.own), u.first);
        const V marked = select(first.accepted, first.value, V(-1.0));
        const V gamma = retries.until_accepted(marked < 0.0, marked, cubed);
        if (!in_logs) {
            return gamma;
        }
        return fma(log<double>(u.second), in_lanes<V>(select(alpha < 1.0, 1.0 / alpha, Alpha(0.0))),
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
