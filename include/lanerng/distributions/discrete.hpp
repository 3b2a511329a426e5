#pragma once

#include <lanerng/distributions/detail/pieces.hpp>
#include <lanerng/distributions/detail/rare.hpp>
#include <lanerng/math/exp.hpp>

namespace lanerng {

/// One of a list of integers, each with a chance in proportion to its weight. Takes one draw, or
/// on MRG32k3a two if any chance is below 2^-22. Each is met to within a few times the uniforms'
/// spacing.
struct Discrete : detail::TableOwner {
    Discrete() = default;

    /// Gives 0, 1, 2 and so on. Throws std::invalid_argument unless there are 1 to 2^22 weights,
    /// all finite, none negative, and some positive.
    explicit Discrete(const std::vector<double>& weights);
    explicit Discrete(std::initializer_list<double> weights) : Discrete(std::vector(weights)) {}
    Discrete(const std::vector<std::int64_t>& values, const std::vector<double>& weights);

    /// This is internal: by_inversion() calls it. The table then has pieces, and no `entries`.
    explicit Discrete(const detail::Quantiles& quantiles);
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

/// The values of a Zipf that are too many to list: those beyond which less than `chance` lies.
struct PowerTail {
    double chance;
    double gain;
    double left_out;
    double exponent;
    double bend;
    double first;

    template <class V> LANERNG_INLINE As<u64, V> operator()(V beyond) const {
        const V y = exp(log<double>(fma(min(beyond, chance), gain, left_out)) * exponent);
        return to_integer(min(max(floor(y - bend / y + 0.5), first), 0x1.fffffffffffffp62));
    }
};

template <class T> struct RisingDiscreteSampler : Sampler<T> {
    TableView table;

    template <class V> LANERNG_INLINE As<T, V> operator()(V u) const {
        const double* const extra = table.cells + pieces::extra;
        if (pieces::form_of(table.cells) == pieces::even) {
            return to_word<T>(small_to_integer(floor(u * extra[0])) + table.least);
        }
        const V beyond = 1.0 - u;
        V value = pieces::find<1>(table.cells, u, min(u, beyond)).pair(0).second;
        if (any(beyond < extra[0])) {
            const PowerTail tail{extra[0], extra[1], extra[2], extra[3], extra[4], extra[5]};
            value = select(beyond < extra[0], from_bits(tail(beyond)), value);
        }
        return to_word<T>(to_bits(value));
    }
};

template <> struct Spec<Discrete> {
    static constexpr const char* name = "discrete";
    static constexpr const char* summary = "Integers with given weights";
    using Value = i64;

    static constexpr const char* arrays[] = {"weights", "values"};

    /// The values may be left empty. Otherwise they must be whole, and below 2^53 in size.
    static Discrete make(const Arrays& given);

    template <class R> static Range range(const Discrete& d) {
        return Range::whole(static_cast<i64>(d.least), static_cast<i64>(d.most));
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const TableView& d, Target target, Use use) {
        if (d.size == 0) {
            return fault("the number of weights", "at least 1", i64{0});
        }
        Fault bad = check_bounds(static_cast<i64>(d.least), static_cast<i64>(d.most), target);
        bad.parameter = bad ? "each value" : nullptr;
        return bad              ? bad
               : d.entries == 0 ? use_for_chance(RisingDiscreteSampler<T>{{}, d}, d.rarest,
                                                 very_rare_chance, target, use)
                                : use_for_chance(DiscreteSampler<T>{{}, d}, d.rarest,
                                                 very_rare_chance, target, use);
    }
};

} // namespace detail
} // namespace lanerng
