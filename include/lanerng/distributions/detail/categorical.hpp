// The arithmetic of one choice from a row of chances. docs/sequences.md gives its exact steps.
#pragma once

#include <lanerng/math/exp.hpp>

namespace lanerng::detail::categorical {

/// A longer row is summed in blocks, each of which has 32 partial sums.
inline constexpr std::size_t most_short = 64;
inline constexpr std::size_t block = 256;
inline constexpr std::size_t partials = 32;

/// The entry that is never chosen.
LANERNG_INLINE double no_chance(bool are_logits) { return are_logits ? -__builtin_huge_val() : 0; }

/// The largest entry of a row so far. It is infinite once an entry has been bad.
template <class V> LANERNG_INLINE V highest(const V& before, const V& x, bool are_logits) {
    return max(before, select(V(no_chance(are_logits)) <= x, x, V(__builtin_huge_val())));
}

template <class V> LANERNG_INLINE auto can_choose(const V& top, bool are_logits) {
    return both(V(no_chance(are_logits)) < top, top < __builtin_huge_val());
}

/// In proportion to the entry's chance, and of a size whose sums neither overflow nor underflow.
template <class V> LANERNG_INLINE V weight(const V& x, const V& top, bool are_logits) {
    if (!are_logits) {
        return x * select(top < 0x1p-400, V(0x1p600), select(0x1p400 < top, V(0x1p-600), V(1.0)));
    }
    const V below = x - top;
    const ExpParts<V> parts = exp_parts(max(below, V(-700.0)));
    return select(below < -700.0, V(0.0), from_bits(to_bits(parts.excess + 1.0) + parts.k));
}

/// The place in a short row, for each lane. Entry j is at cells[j step], which it changes. False if
/// any lane's row is bad.
template <class V>
LANERNG_INLINE bool place_in_short_rows(const V& u, double* cells, std::size_t step,
                                        std::size_t length, bool are_logits, As<u64, V>& place) {
    double* const end = cells + length * step;
    V top = no_chance(are_logits);
    for (const double* x = cells; x != end; x += step) {
        top = highest(top, V::load(x), are_logits);
    }
    if (mask_bits(can_choose(top, are_logits)) != ~u64{0} >> (64 - V::size)) {
        return false;
    }
    V total = 0.0;
    for (double* x = cells; x != end; x += step) {
        total = total + weight(V::load(x), top, are_logits);
        total.store(x);
    }
    const V target = u * total;
    V passed = 0.0;
    for (const double* x = cells; x != end; x += step) {
        passed = add_where(V::load(x) <= target, passed, V(1.0));
    }
    place = small_to_integer(passed);
    return true;
}

/// The sum of a block's partial sums. R is one lane.
template <class R> LANERNG_INLINE R block_sum(const double (&partial)[partials]) {
    R sums[4] = {0.0, 0.0, 0.0, 0.0};
    for (std::size_t k = 0; k < partials; k += 4) {
        LANERNG_UNROLL
        for (std::size_t j = 0; j < 4; ++j) {
            sums[j] = sums[j] + partial[k + j];
        }
    }
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

/// The place in a long row. totals[b] is the sum of blocks 0 to b.
template <class R, class WeightAt>
LANERNG_INLINE std::size_t place_in_blocks(R u, const double* totals, std::size_t length,
                                           WeightAt weight_at) {
    std::size_t low = 0;
    std::size_t high = (length - 1) / block;
    const R target = u * totals[high];
    while (low < high) {
        const std::size_t middle = (low + high) / 2;
        const bool is_later = R(totals[middle]) <= target;
        low = is_later ? middle + 1 : low;
        high = is_later ? high : middle;
    }
    const R rest = low == 0 ? target : target - totals[low - 1];
    const std::size_t end = smaller(length, (low + 1) * block);
    std::size_t j = low * block;
    for (R sum = 0.0; j < end; ++j) {
        sum = sum + weight_at(j);
        if (rest < sum) {
            return j;
        }
    }
    do { // This order of summing fell just short of the other.
        --j;
    } while (R(weight_at(j)) <= 0.0);
    return j;
}

} // namespace lanerng::detail::categorical
