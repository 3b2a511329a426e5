// Rare events on engines whose draws have 32 bits or fewer. One such draw meets a chance only to
// within 2^-32, so a rare event takes a second draw, or is refused.
#pragma once

#include <lanerng/distributions/detail/changing.hpp>

namespace lanerng::detail {

/// Below this chance, one draw would be out by more than 1 part in 10^6.
inline constexpr double rare_chance = 0x1p-12;
/// Below this, by more than 1 part in 1,000. It is the limit for the entries of a table, since any
/// large table has small chances, and for a method that cannot take a second draw.
inline constexpr double very_rare_chance = 0x1p-22;
/// An event that is rarer than this happens on no engine.
inline constexpr double least_chance = 0x1p-54;

template <class V> LANERNG_INLINE auto is_rarer(V chance, double limit) {
    return both(least_chance <= chance, chance < limit);
}
LANERNG_INLINE bool is_rarer(double chance, double limit) {
    return least_chance <= chance && chance < limit;
}

/// Lowers a table's `rarest` to that chance, unless it is too small to count.
LANERNG_INLINE void note_chance(double& rarest, double chance) {
    rarest = is_rarer(chance, rarest) ? chance : rarest;
}

/// The uniform that lies `fine` of the way through the step that a draw u of MRG32k3a stands for.
template <class V> LANERNG_INLINE V refined(V u, V fine) {
    constexpr double base = mrg::m1;
    return min((digit_of(u, base) + fine) / base, 1 - 0x1p-53);
}

/// Sampler S of one uniform, on a uniform that is made from two draws.
template <class S> struct RefinedSampler : S {
    static constexpr unsigned takes = 2;

    template <class V> LANERNG_INLINE auto operator()(V u, V fine) const {
        return S::operator()(refined(u, fine));
    }
};

/// For a method that has only one draw for an event of that chance.
LANERNG_INLINE Fault check_chance(double chance, DrawTraits draws) {
    return draws.is_coarse && is_rarer(chance, very_rare_chance)
               ? fault("a rare outcome's chance",
                       "at least 2^-22 for this engine to meet it (xoshiro-32 and mrg32k3a-53 have "
                       "finer draws)",
                       chance)
               : Fault{};
}

/// The same for a method that takes a second draw where that helps. On Lehmer it does not, since
/// the first draw decides the second.
LANERNG_INLINE Fault check_refined_chance(double chance, DrawTraits draws) {
    return draws.has_coarse_pairs ? check_chance(chance, draws) : Fault{};
}
LANERNG_INLINE bool refines(DrawTraits draws) { return draws.is_coarse && !draws.has_coarse_pairs; }

/// Calls use() with a sampler of one uniform, in the form that meets an event of that chance.
template <class S, class Use>
LANERNG_INLINE Fault use_for_chance(const S& sampler, double chance, double limit, Target target,
                                    Use use) {
    if (const Fault bad = check_refined_chance(chance, target.draws)) {
        return bad;
    }
    return refines(target.draws) && is_rarer(chance, limit) ? use(RefinedSampler<S>{sampler})
                                                            : use(sampler);
}

/// Leaves the lanes that have so rare an event to the scalar loop, if the draws are coarse.
template <class V> void exclude_rare(const V& chance, double limit, Target target, auto& lanes) {
    if (target.draws.is_coarse) {
        lanes.exclude(is_rarer(chance, limit));
    }
}

} // namespace lanerng::detail
