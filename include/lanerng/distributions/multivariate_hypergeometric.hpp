#pragma once

#include <lanerng/distributions/detail/retries.hpp>
#include <lanerng/distributions/detail/urn.hpp>
#include <lanerng/distributions/uniform.hpp>

namespace lanerng {

/// How many items of each colour are in a sample that is taken without replacement. A fill makes
/// whole vectors, one after another, and takes one draw for each coordinate. Only on the CPU.
struct MultivariateHypergeometric : detail::TableOwner {
    /// Throws std::invalid_argument unless there are 1 to 2^26 colours, with up to 10^15 items in
    /// all, and the sample is no larger than that.
    MultivariateHypergeometric(const std::vector<std::int64_t>& colors, std::int64_t sample);

    [[nodiscard]] std::size_t dimensions() const { return entries; }
};

namespace detail {

/// Each colour takes a hypergeometric share of the sample that is left. The table has the items of
/// each colour and all later ones, and then 0. `most` is the size of the sample.
template <class T> struct ColoursSampler : CoupledSampler<T, Uniform> {
    TableView table;
    bool needs_refining;

    [[nodiscard]] LANERNG_INLINE u64 length() const { return table.entries; }

    template <class V> LANERNG_INLINE void whole(const double* z, u64 stride, double* out) const {
        V left = static_cast<double>(table.most);
        for (u64 j = 0; j < length(); ++j) {
            if (!any(0.0 < left)) {
                left.store(out + j * stride);
                continue;
            }
            const V later = table.cells[j + 1];
            const V own = table.cells[j] - later;
            const Urn<V> urn = urn_of(own, later, left);
            const auto is_large = least_mean_for_retries <= urn.mean();
            const Urn<V> few = urn_of(own, later, select(is_large, V(0.0), left));
            const auto retries = Retries<V>::of(z, stride, j, length());
            V k = few.search(retries.uniform(needs_refining, few.mean()), chance_of_none(few));
            if (any(is_large)) {
                const UrnHat<V> hat = urn_hat(urn_of(own, later, select(is_large, left, V(1.0))));
                k = retries.until_accepted(is_large, k, hat);
            }
            const V count = urn.answer(k);
            count.store(out + j * stride);
            left = left - count;
        }
    }
};

template <> struct Spec<MultivariateHypergeometric> : RetryingSpec<i64> {
    static constexpr const char* name = "multivariate-hypergeometric";
    static constexpr const char* summary = "Colours in a sample without replacement";

    static constexpr const char* arrays[] = {"colors", "sample"};
    static MultivariateHypergeometric make(const Arrays& given);

    template <class R> static Range range(const MultivariateHypergeometric& d) {
        return Range::whole(static_cast<i64>(d.least), static_cast<i64>(d.most));
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const TableView& d, Target target, Use use) {
        const Fault bad = check_total("sample", d, target);
        return bad ? bad : use(ColoursSampler<T>{{}, d, refines(target.draws)});
    }
};

} // namespace detail
} // namespace lanerng
