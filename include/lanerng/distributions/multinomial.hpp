#pragma once

#include <lanerng/distributions/binomial.hpp>
#include <lanerng/distributions/detail/retries.hpp>
#include <lanerng/distributions/uniform.hpp>

namespace lanerng {

/// How many of the trials fall in each category. A fill makes whole vectors, one after another, and
/// takes one draw for each coordinate. Only on the CPU.
struct Multinomial : detail::TableOwner {
    /// The chances are in proportion to the weights. Throws std::invalid_argument unless there are
    /// 0 to 10^15 trials, and 1 to 2^26 weights, all finite, none negative, and some positive.
    Multinomial(std::int64_t trials, const std::vector<double>& weights);

    [[nodiscard]] std::size_t dimensions() const { return entries; }
};

namespace detail {

/// Each category takes a binomial share of the trials that are left. cell_at(j) is that share's
/// chance, or minus its complement if that is smaller. It is one lane for all, or else a V.
template <class V, class CellAt>
LANERNG_INLINE void multinomial_counts(V left, u64 length, CellAt cell_at, const double* z,
                                       u64 stride, bool needs_refining, double* out) {
    const auto in_lanes = []<class P>(const P& x) LANERNG_INLINE_LAMBDA -> V {
        if constexpr (std::same_as<P, V>) {
            return x;
        } else {
            return x.value;
        }
    };
    for (u64 j = 0; j < length; ++j) {
        const auto cell = cell_at(j);
        const V p = in_lanes(abs(cell));
        const V odds = in_lanes(abs(cell) / (1.0 - abs(cell)));
        const auto is_large = least_mean_for_retries <= left * p;
        const V few = select(is_large, V(0.0), left);
        const V none = exp(few * in_lanes(log_one_minus(abs(cell))));
        const auto retries = Retries<V>::of(z, stride, j, length);
        V rarer =
            min(search_count<V>(retries.uniform(needs_refining, few * p), none, few * odds, -odds),
                few);
        if (any(is_large)) {
            const auto hat =
                binomial_hat(select(is_large, left, V(200.0)), select(is_large, p, V(0.5)));
            rarer = retries.until_accepted(is_large, rarer, hat);
        }
        const V count = select_by_sign(to_bits(in_lanes(cell)), left - rarer, rarer);
        count.store(out + j * stride);
        left = left - count;
    }
}

/// The table has those cells, and `most` is the number of trials.
template <class T> struct MultinomialSampler : CoupledSampler<T, Uniform> {
    TableView table;
    bool needs_refining;

    [[nodiscard]] LANERNG_INLINE u64 length() const { return table.entries; }

    template <class V> LANERNG_INLINE void whole(const double* z, u64 stride, double* out) const {
        const auto cell_at = [&](u64 j) LANERNG_INLINE_LAMBDA {
            return Scalar<double, V>(table.cells[j]);
        };
        multinomial_counts(V(static_cast<double>(table.most)), length(), cell_at, z, stride,
                           needs_refining, out);
    }
};

template <> struct Spec<Multinomial> : RetryingSpec<i64> {
    static constexpr const char* name = "multinomial";
    static constexpr const char* summary = "Counts of trials in several categories";

    static constexpr const char* arrays[] = {"trials", "weights"};
    static Multinomial make(const Arrays& given);

    template <class R> static Range range(const Multinomial& d) {
        return Range::whole(static_cast<i64>(d.least), static_cast<i64>(d.most));
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const TableView& d, Target target, Use use) {
        const Fault bad = check_total("trials", d, target);
        return bad ? bad : use(MultinomialSampler<T>{{}, d, refines(target.draws)});
    }
};

} // namespace detail
} // namespace lanerng
