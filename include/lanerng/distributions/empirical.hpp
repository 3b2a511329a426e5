#pragma once

#include <lanerng/distributions/detail/rare.hpp>
#include <lanerng/distributions/detail/scaling.hpp>
#include <lanerng/distributions/detail/table.hpp>

#include <optional>

namespace lanerng {

enum class Interpolation { linear, none };

/// A distribution from a table of rising values and their frequencies. Takes one draw.
///
/// Linear interpolation spreads a value's frequency evenly from the value before up to it, and the
/// first value keeps its own. With none, every value keeps its own. A table whose first frequency
/// is 0 is linear unless you say otherwise. Any other could mean either, so you must choose.
struct Empirical : detail::TableOwner {
    Empirical() = default;

    /// Throws std::invalid_argument unless there are 1 to 2^22 rows, the values are finite and
    /// never fall, and the frequencies are finite, not negative, and not all 0.
    Empirical(const std::vector<double>& values, const std::vector<double>& frequencies,
              std::optional<Interpolation> interpolation = std::nullopt);

    /// The same from running totals of the frequencies, which need not end at 1.
    static Empirical from_cumulative(const std::vector<double>& values,
                                     const std::vector<double>& cumulative,
                                     std::optional<Interpolation> interpolation = std::nullopt);
};

namespace detail {

/// Bucket search. The table starts with each bucket's first row; a row is four cells: the
/// cumulative chance at its end, the reciprocal of its own chance, its last value, and its width.
template <class T> struct EmpiricalSampler : Sampler<T> {
    TableView table;
    Bounds<T> bounds;

    template <class V> LANERNG_INLINE As<T, V> operator()(V u) const {
        V row = gather(table.cells, floor(u * static_cast<double>(table.entries)));
        V end = gather(table.cells, row);
        while (any(end < u)) {
            row = add_where(end < u, row, V(4.0));
            end = gather(table.cells, row);
        }
        const V back = (u - end) * gather(table.cells + 1, row);
        return bounds.clamp(fma(back, gather(table.cells + 3, row), gather(table.cells + 2, row)));
    }
};

template <> struct Spec<Empirical> {
    static constexpr const char* name = "empirical";
    static constexpr const char* summary = "From a table of values and frequencies";
    using Value = double;

    static constexpr const char* arrays[] = {"values", "frequencies", "interpolation"};

    /// The interpolation is empty if it was not chosen, or has the number of an Interpolation.
    static Empirical make(const Arrays& given);

    template <class R> static Range range(const Empirical& d) {
        return Range::between(bit_cast<double>(d.least), bit_cast<double>(d.most));
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const TableView& d, Target target, Use use) {
        Bounds<T> bounds{};
        const Fault bad = find_table_bounds<T, R>(d, bounds);
        return bad ? bad
                   : use_for_chance(EmpiricalSampler<T>{{}, d, bounds}, d.rarest, very_rare_chance,
                                    target, use);
    }
};

} // namespace detail
} // namespace lanerng
