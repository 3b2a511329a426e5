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

/// A category takes a binomial share of the trials that are left. Its cell is that share's chance,
/// or minus its complement if that is smaller. X is one lane for all, or else a V.
template <class X> struct Category {
    X cell;
    X odds;
    X log_q;

    LANERNG_INLINE static Category of(X cell) {
        return {cell, abs(cell) / (1.0 - abs(cell)), log_one_minus(abs(cell))};
    }
};

template <class V, class X>
LANERNG_INLINE V multinomial_count(V left, const Category<X>& category, const Retries<V>& retries,
                                   bool needs_refining) {
    const V p = in_lanes<V>(abs(category.cell));
    const V odds = in_lanes<V>(category.odds);
    const auto is_large = least_mean_for_retries <= left * p;
    const V few = select(is_large, V(0.0), left);
    const V none = exp(few * in_lanes<V>(category.log_q));
    V rarer = min(
        search_count<V>(retries.uniform(needs_refining, few * p), none, few * odds, -odds), few);
    if (any(is_large)) {
        const auto hat =
            binomial_hat(select(is_large, left, V(200.0)), select(is_large, p, V(0.5)));
        rarer = retries.until_accepted(is_large, rarer, hat);
    }
    return select_by_sign(to_bits(in_lanes<V>(category.cell)), left - rarer, rarer);
}

template <class V, class CellAt>
LANERNG_INLINE void multinomial_counts(V left, u64 length, CellAt cell_at, const double* z,
                                       u64 stride, bool needs_refining, double* out) {
    for (u64 j = 0; j < length; ++j) {
        const V count = multinomial_count(left, Category<decltype(cell_at(j))>::of(cell_at(j)),
                                          Retries<V>::of(z, stride, j, length), needs_refining);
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

    /// The same for one vector. Lanes prepare the categories, and find those whose count must be 0
    /// with as many trials as are left now, and so with fewer.
    template <class V> void one(const double* z, double* out) const {
        using R = Scalar<double, V>;
        R left = static_cast<double>(table.most);
        const auto take = [&](u64 j, const Category<R>& category) {
            const R count = multinomial_count(left, category, Retries<R>::of(z, 1, j, length()),
                                              needs_refining);
            count.store(out + j);
            left = left - count;
        };
        u64 j = 0;
        for (; j + V::size <= length(); j += V::size) {
            V(0.0).store(out + j);
            if (left <= 0.0) {
                continue;
            }
            const auto own = Category<V>::of(V::load(table.cells + j));
            double odds[V::size];
            double log_q[V::size];
            own.odds.store(odds);
            own.log_q.store(log_q);
            // The margin covers rounding, and the finer uniform that may meet a rare event.
            const auto are_none = both(either(0.0 < own.cell, plus_zeros(own.cell)),
                                       V::load(z + j) + 0x1p-30 < exp(own.log_q * left.value));
            for (u64 open = mask_bits(are_none) ^ ((u64{1} << V::size) - 1); open != 0;
                 open &= open - 1) {
                const auto k = static_cast<u64>(__builtin_ctzll(open));
                take(j + k, {table.cells[j + k], odds[k], log_q[k]});
            }
        }
        for (; j < length(); ++j) {
            take(j, Category<R>::of(table.cells[j]));
        }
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
