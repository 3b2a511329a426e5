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

/// Each category takes a binomial share of the trials that are left. The table has that share's
/// chance for each, or minus its complement if that is smaller. `most` is the number of trials.
template <class T> struct MultinomialSampler : VectorSampler<T, Uniform> {
    TableView table;

    [[nodiscard]] LANERNG_INLINE u64 length() const { return table.entries; }

    template <class V> LANERNG_INLINE void whole(const double* z, u64 stride, double* out) const {
        using R = Scalar<double, V>;
        V left = static_cast<double>(table.most);
        for (u64 j = 0; j < length(); ++j) {
            const R p = abs(R(table.cells[j]));
            const R odds = p / (1.0 - p);
            const auto is_large = least_mean_for_retries <= left * p.value;
            const V few = select(is_large, V(0.0), left);
            V rarer = search_count<V>(V::load(z + j * stride), exp(few * log_one_minus(p).value),
                                      few * odds.value, (-odds).value);
            rarer = min(rarer, few);
            if (any(is_large)) {
                const V many = select(is_large, left, V(floor(least_mean_for_retries / p).value));
                rarer = Retries<V>::of(z, stride, j, length())
                            .until_accepted(is_large, rarer, binomial_hat(many, V(p.value)));
            }
            const V count = bit_cast<i64>(table.cells[j]) < 0 ? left - rarer : rarer;
            count.store(out + j * stride);
            left = left - count;
        }
    }
};

template <> struct Spec<Multinomial> : RetryingSpec<i64> {
    static constexpr const char* name = "multinomial";
    static constexpr const char* summary = "Counts of trials in several categories";

    static constexpr const char* arrays[] = {"trials", "weights"};
    static Multinomial make(const Arrays& given);

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const TableView& d, Target target, Use use) {
        const Fault bad = check_total("trials", d, target);
        return bad ? bad : use(MultinomialSampler<T>{{}, d});
    }
};

} // namespace detail
} // namespace lanerng
