// Rejection inside a vector.
//
// A vector takes exactly one draw for each coordinate, so that threads, ranks and columns can jump
// to any vector. A coordinate that needs more takes them from Philox. The counter is the bits of
// its own element and the next one's, and the key is its place and the number of the attempt.
#pragma once

#include <lanerng/distributions/detail/rare.hpp>
#include <lanerng/distributions/detail/table.hpp>
#include <lanerng/engines/philox4x32.hpp>

namespace lanerng::detail {

/// x is a V, or one lane for all.
template <class V, class X> LANERNG_INLINE V in_lanes(const X& x) {
    if constexpr (std::same_as<X, V>) {
        return x;
    } else {
        return x.value;
    }
}

/// Place is u64, or lanes of it if each lane is a coordinate of one vector.
template <class V, class Place = u64> struct Retries {
    As<u64, V> own;
    As<u64, V> neighbour;
    Place place;

    LANERNG_INLINE static Retries of(const double* z, u64 stride, u64 place, u64 length) {
        return {As<u64, V>::load(z + place * stride),
                As<u64, V>::load(z + (place + 1 == length ? 0 : place + 1) * stride), place};
    }

    [[nodiscard]] LANERNG_INLINE Two<V> draws(u64 attempt) const {
        const auto words = philox::block(place << 32 | attempt, own, neighbour);
        return {uniform_of_word(words.first), uniform_of_word(words.second)};
    }

    /// The coordinate's own uniform. If the draws need it, that is made finer in the lanes that are
    /// to meet a very rare event with it.
    [[nodiscard]] LANERNG_INLINE V uniform(bool needs_refining, V chance) const {
        const V u = from_bits(own);
        const auto is_rare = is_rarer(chance, very_rare_chance);
        return needs_refining && any(is_rare) ? select(is_rare, refined(u, draws(0).first), u) : u;
    }

    /// In the lanes of the mask, replaces `value` by the first that try_on(u1, u2) accepts.
    template <class Try>
    [[nodiscard]] LANERNG_INLINE V until_accepted(typename V::Mask is_open, V value,
                                                  const Try& try_on) const {
        V open = select(is_open, V(1.0), V(0.0));
        for (u64 attempt = 1; any(0.0 < open); ++attempt) {
            const Two<V> u = draws(attempt);
            const Attempt<V, V> tried = try_on(u.first, u.second);
            const auto is_taken = both(0.0 < open, tried.accepted);
            value = select(is_taken, tried.value, value);
            open = select(is_taken, V(0.0), open);
        }
        return value;
    }
};

/// The most coordinates that such a vector may have.
inline constexpr std::size_t most_coordinates = std::size_t{1} << 26;

/// The base of Spec<D> for these vectors.
template <class T> struct RetryingSpec {
    using Value = T;
    static constexpr bool has_vectors = true;
    static constexpr bool is_cpu_only = true;

    /// For counts that add up to table.most, which is the parameter of that name, and whose least
    /// mean is table.rarest.
    static LANERNG_INLINE Fault check_total(const char* name, const TableView& table,
                                            Target target) {
        const auto total = static_cast<i64>(table.most);
        return total > target.highest_integer()
                   ? fault(name, "such that every value fits {}", total)
                   : check_refined_chance(table.rarest, target.draws);
    }
};

} // namespace lanerng::detail
