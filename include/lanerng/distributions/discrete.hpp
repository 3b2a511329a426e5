#pragma once

#include <lanerng/distributions/detail/spec.hpp>
#include <lanerng/distributions/detail/table.hpp>

namespace lanerng {

/// One of a list of integers, each with a chance in proportion to its weight. Takes one draw, so
/// each chance is met to within a few times the draws' spacing: 2^-32, or 2^-53 on Mrg32k3a53.
struct Discrete : detail::TableOwner {
    Discrete() = default;

    /// Gives 0, 1, 2 and so on. Throws std::invalid_argument unless there are 1 to 2^22 weights,
    /// all finite, none negative, and some positive.
    explicit Discrete(const std::vector<double>& weights);
    explicit Discrete(std::initializer_list<double> weights) : Discrete(std::vector(weights)) {}
    Discrete(const std::vector<std::int64_t>& values, const std::vector<double>& weights);
};

namespace detail {

/// Walker's alias method. A slot is three cells: the share of it that its own value keeps, that
/// value, and the value that has the rest.
template <class T> struct DiscreteSampler : Sampler<T> {
    static constexpr bool is_rising = false;
    TableView table;

    template <class V> LANERNG_INLINE As<T, V> operator()(V u) const {
        const auto entries = static_cast<double>(table.entries);
        const V slot = floor(u * entries);
        const V first = slot * 3.0;
        const auto is_own = fma(u, entries, -slot) < gather(table.cells, first);
        return to_word<T>(to_bits(gather(table.cells, first + select(is_own, V(1.0), V(2.0)))));
    }
};

template <> struct Spec<Discrete> {
    static constexpr const char* name = "discrete";
    static constexpr const char* summary = "Integers with given weights";
    using Value = i64;

    static constexpr const char* arrays[] = {"weights", "values"};

    /// The values may be left empty. Otherwise they must be whole, and below 2^53 in size.
    static Discrete make(const Arrays& given);

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const TableView& d, Target target, Use use) {
        if (d.size == 0) {
            return fault("the number of weights", "at least 1", i64{0});
        }
        Fault bad = check_bounds(static_cast<i64>(d.least), static_cast<i64>(d.most), target);
        bad.parameter = bad ? "each value" : nullptr;
        return bad ? bad : use(DiscreteSampler<T>{{}, d});
    }
};

} // namespace detail
} // namespace lanerng
