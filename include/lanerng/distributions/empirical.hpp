#pragma once

#include <lanerng/distributions/detail/rare.hpp>
#include <lanerng/distributions/detail/scaling.hpp>
#include <lanerng/distributions/detail/table.hpp>

namespace lanerng {

enum class Interpolation { linear, none };

/// A distribution from a table of rising values and their frequencies. Takes one draw.
///
/// A value's frequency is spread evenly from the value before up to it. The first value has none
/// before it and keeps its own: give it a frequency of 0 to make it just the lower end. With no
/// interpolation, every value keeps its own.
struct Empirical : detail::TableOwner {
    Empirical() = default;

    /// Throws std::invalid_argument unless there are 1 to 2^22 rows, the values are finite and
    /// never fall, and the frequencies are finite, not negative, and not all 0.
    Empirical(const std::vector<double>& values, const std::vector<double>& frequencies,
              Interpolation interpolation = Interpolation::linear);

    /// The same from running totals of the frequencies, which need not end at 1.
    static Empirical from_cumulative(const std::vector<double>& values,
                                     const std::vector<double>& cumulative,
                                     Interpolation interpolation = Interpolation::linear);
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

    /// The interpolation is empty for linear, or has the number of an Interpolation.
    static Empirical make(const Arrays& given);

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
