// A sampler is a distribution made ready to run: checked, with its method chosen and its constants
// derived. It is plain data, and its call operator turns lanes of uniforms into lanes of values.
// One with a parameter X keeps its constants in that type: double, or lanes that each have their
// own.
#pragma once

#include <lanerng/engines/detail/traits.hpp>

#include <utility>

namespace lanerng::detail {

inline constexpr std::size_t most_sampler_bytes = 128;

/// The methods that make two values from one attempt.
enum class PairKind : u32 { none, box_muller, polar };

/// What a driver needs to know of a sampler.
struct Shape {
    unsigned takes = 1;             ///< The draws that an attempt takes.
    bool rejects = false;           ///< If so, the call returns an Attempt.
    PairKind pair = PairKind::none; ///< A pair is two standard values, which scale() finishes.
    DrawForm form = DrawForm::uniform;
    u64 length = 0;        ///< The values in a vector, or 0 if the values stand alone.
    bool is_rising = true; ///< For one draw a value: whether the value never falls as u rises.

    /// Values from an accepted attempt.
    [[nodiscard]] LANERNG_INLINE constexpr unsigned gives() const {
        return pair == PairKind::none ? 1 : 2;
    }
};

/// The base of every sampler. T is double, float, or u64 or u32 for integers of either sign.
template <class T, unsigned Takes = 1, bool Rejects = false, PairKind Pair = PairKind::none,
          DrawForm Form = DrawForm::uniform>
struct Sampler {
    using Value = T;
    static constexpr unsigned takes = Takes;
    static constexpr unsigned gives = Pair == PairKind::none ? 1 : 2;
    static constexpr bool rejects = Rejects;
    static constexpr PairKind pair = Pair;
    static constexpr DrawForm form = Form;
    static constexpr unsigned steps = 1;
    static constexpr bool gives_draw = false; ///< The value is to_uniform<T> of the draw.
    static constexpr bool rarely_rejects = false;

    LANERNG_INLINE static constexpr Shape shape() { return {Takes, Rejects, Pair, Form}; }
};

/// The base of a long formula. In place of a call operator it has step<I>(u, x), where u are the
/// attempt's draws and x the results of the steps before, as lanes of Between. SIMD kernels give
/// each step a loop of its own: a processor overlaps the turns of a short loop, but not of a long
/// one. If it has a member `ziggurat`, step 0 is that sampler on the first draw.
template <class T, unsigned Steps, unsigned Takes = 1, bool Rejects = false,
          DrawForm Form = DrawForm::uniform>
struct SteppedSampler : Sampler<T, Takes, Rejects, PairKind::none, Form> {
    using Between = std::conditional_t<Rejects, double, T>;
    static constexpr unsigned steps = Steps;
};

/// The base of a sampler of vectors. Each vector is made from as many values of `Element`, a
/// distribution with its default parameters that takes one draw. In place of a call operator it has
/// length() and coordinates(i, z, stride, out), which gives as many coordinates from i on as the
/// array `out` holds. The vector's element j is at z[j * stride]. If the coordinates depend on one
/// another, it has whole<V>(z, stride, out) instead, which writes them all as doubles, with that
/// stride.
template <class T, class D> struct VectorSampler : Sampler<T> { using Element = D; };

template <class S>
concept SamplesVectors = requires {
    typename S::Element;
};

template <class Values, class V> struct Attempt {
    Values value;
    typename V::Mask accepted;
};

template <class S, class V, std::size_t... I>
LANERNG_INLINE auto call_with(const S& sampler, const V* u, std::index_sequence<I...> /*indices*/) {
    if constexpr (S::steps == 1) {
        return sampler(u[I]...);
    } else {
        As<typename S::Between, V> x[S::steps - 1];
        ((x[I] = sampler.template step<I>(u, x)), ...);
        return sampler.template step<S::steps - 1>(u, x);
    }
}

/// One attempt on S::takes uniforms. A sampler that never rejects leaves the mask unset.
template <class S, class V> LANERNG_INLINE auto attempt(const S& sampler, const V* u) {
    const auto result = call_with(
        sampler, u, std::make_index_sequence < S::steps == 1 ? S::takes : S::steps - 1 > {});
    if constexpr (S::rejects) {
        return result;
    } else {
        return Attempt<std::remove_const_t<decltype(result)>, V>{result, {}};
    }
}

} // namespace lanerng::detail
