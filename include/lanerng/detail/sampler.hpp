// A sampler is a distribution made ready to run: checked, with its method chosen and its constants
// derived. It is plain data, and its call operator turns lanes of uniforms into lanes of values.
#pragma once

#include <lanerng/math/convert.hpp>

#include <utility>

namespace lanerng::detail {

/// The methods that make two values from one attempt.
enum class PairKind : u32 { none, box_muller, polar };

/// What a driver needs to know of a sampler.
struct Shape {
    unsigned takes = 1;             ///< Uniforms to an attempt.
    bool rejects = false;           ///< If so, the call returns an Attempt.
    PairKind pair = PairKind::none; ///< A pair is two standard values, which scale() finishes.
    bool coarse = false;            ///< See mrg::uniform53.

    /// Values from an accepted attempt.
    [[nodiscard]] LANERNG_INLINE constexpr unsigned gives() const {
        return pair == PairKind::none ? 1 : 2;
    }
};

/// The base of every sampler. T is double, float, or u64 or u32 for integers of either sign.
template <class T, unsigned Takes = 1, bool Rejects = false, PairKind Pair = PairKind::none,
          bool Coarse = false>
struct Sampler {
    using Value = T;
    static constexpr unsigned takes = Takes;
    static constexpr unsigned gives = Pair == PairKind::none ? 1 : 2;
    static constexpr bool rejects = Rejects;
    static constexpr PairKind pair = Pair;
    static constexpr bool coarse = Coarse;

    LANERNG_INLINE static constexpr Shape shape() { return {Takes, Rejects, Pair, Coarse}; }
};

template <class Values, class V> struct Attempt {
    Values value;
    typename V::Mask accepted;
};

template <class S, class V, std::size_t... I>
LANERNG_INLINE auto call_with(const S& sampler, const V* u, std::index_sequence<I...> /*indices*/) {
    return sampler(u[I]...);
}

/// One attempt on S::takes uniforms. A sampler that never rejects leaves the mask unset.
template <class S, class V> LANERNG_INLINE auto attempt(const S& sampler, const V* u) {
    const auto result = call_with(sampler, u, std::make_index_sequence<S::takes>{});
    if constexpr (S::rejects) {
        return result;
    } else {
        return Attempt<std::remove_const_t<decltype(result)>, V>{result, {}};
    }
}

} // namespace lanerng::detail
