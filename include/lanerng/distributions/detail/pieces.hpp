// A quantile function as a table of pieces, and the search for the piece that holds a draw.
//
// Each half of the distribution has its own pieces, in the order of v = min(u, 1 - u), so both
// tails keep their digits. The exponent and leading bits of v pick an entry of a guide, which has
// the first and the last piece that v could be in. Those are nearly always the same.
#pragma once

#include <lanerng/distributions/detail/table.hpp>
#include <lanerng/math/convert.hpp>

namespace lanerng::detail {
struct Quantiles;
}

namespace lanerng::detail::pieces {

enum Form : u32 {
    polynomial, ///< A piece is its first v, the reciprocal of its length, and six coefficients.
    straight,   ///< The same for a density that is a straight line: see DensitySampler.
    steps,      ///< A piece is its first v, and the bits of an integer.
    even        ///< Equally likely integers, which need no pieces.
};

/// The table's first cells. The pieces of the lower half, the upper half, and the guide follow.
enum Head {
    form,
    key_shift,
    lower_guide, ///< This and the next are added to a key, to give a pair of cells.
    upper_guide,
    lower_count,
    upper_count,
    least,
    most,
    error,
    extra ///< What else a form needs starts here.
};
inline constexpr std::size_t head_cells = 16;

LANERNG_INLINE Form form_of(const double* cells) {
    return static_cast<Form>(bit_cast<u64>(cells[form]));
}

inline constexpr u64 real_cells = 8;
inline constexpr u64 count_cells = 2;

/// Every smaller v shares the guide's first entry.
inline constexpr double least_guided = 0x1p-14;

/// The places of some pairs of cells, one for each lane.
template <class V> struct Places {
    const double* cells;
    u64 first[V::size];

    LANERNG_INLINE Places(const double* table, const As<u64, V>& index) : cells(table) {
        index.store(first);
    }

    [[nodiscard]] LANERNG_INLINE Two<V> pair(u64 offset) const {
        return V::load_pairs([&](std::size_t lane)
                                 LANERNG_INLINE_LAMBDA { return cells + offset + first[lane]; });
    }
};

/// The piece that holds u, in a table whose pieces have 2^Shift cells.
template <int Shift, class V> LANERNG_INLINE Places<V> find(const double* cells, V u, V v) {
    const auto key =
        to_bits(max(v, least_guided)) >> static_cast<int>(bit_cast<u64>(cells[key_shift]));
    const auto half = to_bits(select(0.5 < u, V(cells[upper_guide]), V(cells[lower_guide])));
    Two<V> range = Places<V>(cells, (key + half) << 1).pair(0);
    while (any(range.first < range.second)) {
        const V middle = floor((range.first + range.second + 1.0) * 0.5);
        const auto is_before = v < load_at(cells, small_to_integer(middle) << Shift);
        range = {select(is_before, range.first, middle),
                 select(is_before, middle - 1.0, range.second)};
    }
    return {cells, small_to_integer(range.first) << Shift};
}

} // namespace lanerng::detail::pieces
