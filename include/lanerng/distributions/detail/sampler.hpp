// A sampler is a distribution made ready to run: checked, with its method chosen and its constants
// derived. It is plain data, and its call operator turns lanes of inputs into lanes of values.
// One with a parameter X keeps its constants in that type: double, or lanes that each have their
// own.
#pragma once

#include <lanerng/engines/detail/traits.hpp>

#include <utility>

namespace lanerng::detail {

inline constexpr std::size_t most_sampler_bytes = 128;

/// The methods that make two values from one attempt. The last reads words of 32 bits.
enum class PairKind : u32 { none, box_muller, polar, box_muller_32 };

/// What a sampler has, and so how the kernels run it. Each base class below declares one.
enum class Kind : u32 {
    input,    ///< Its value is its input, so the source alone makes the values.
    map,      ///< A call operator from inputs to a value.
    mask,     ///< The same for HalfBernoulliSampler, which an engine's kernel may run itself.
    pair,     ///< A call operator from inputs to two standard values, which scale() finishes.
    staged,   ///< See SteppedSampler.
    ziggurat, ///< See ZigguratSampler.
    vector,   ///< See VectorSampler.
    coupled,  ///< See CoupledSampler.
};

/// Standard values that an engine's kernel may make in its own loop. A sampler names the one that
/// its values come from, if any.
enum class StandardLaw : u32 {
    none,
    normal,
    exponential,
    laplace,
    rayleigh, ///< The root of the scaled exponential, before the factor.
    float_exponential,
    float_normal
};
inline constexpr std::size_t standard_count = 7;

/// What a driver needs to know of a sampler on its source.
struct Shape {
    Kind kind = Kind::map;
    Input input = Input::uniform64;
    unsigned takes = 1; ///< The inputs that an attempt reads; for vectors, that a coordinate does.
    bool rejects = false; ///< If so, the call returns an Attempt.
    PairKind pair = PairKind::none;
    bool is_rising = true; ///< For one input a value: whether the value never falls as u rises.
    u64 length = 0;        ///< The values in a vector, or 0 if the values stand alone.
    unsigned draws = 0;    ///< What those inputs cost. on() sets it.

    /// Values from an accepted attempt.
    [[nodiscard]] LANERNG_INLINE constexpr unsigned gives() const {
        return pair == PairKind::none ? 1 : 2;
    }
    [[nodiscard]] LANERNG_INLINE constexpr Shape on(DrawTraits source) const {
        Shape costed = *this;
        costed.draws = takes * source.draws_for(input);
        return costed;
    }
};

/// The base of every sampler. T is double, float, or u64 or u32 for integers of either sign.
template <class T, unsigned Takes = 1, bool Rejects = false, Input In = Input::uniform64,
          PairKind Pair = PairKind::none>
struct Sampler {
    using Value = T;
    static constexpr Kind kind = Pair == PairKind::none ? Kind::map : Kind::pair;
    static constexpr Input input = In;
    static constexpr unsigned takes = Takes;
    static constexpr unsigned gives = Pair == PairKind::none ? 1 : 2;
    static constexpr bool rejects = Rejects;
    static constexpr PairKind pair = Pair;
    static constexpr bool is_rising = true;
    static constexpr bool rarely_rejects = false;
    static constexpr StandardLaw law = StandardLaw::none;
};

/// As many lanes as V has, of what S reads.
template <class S, class V> using InputOf = As<InputType<S::input>, V>;

/// What a sampler of T reads where DrawTraits::suits_floats holds. That is never so for doubles.
template <class T>
inline constexpr Input half_input = std::same_as<T, float> ? Input::word32 : Input::uniform64;

/// The type that a sampler of that input computes in, unless it narrows sooner.
template <Input In> using RealFor = RealLike<InputType<In>>;

template <Input In> struct InputSampler : Sampler<InputType<In>, 1, false, In> {
    static constexpr Kind kind = Kind::input;

    template <class V> LANERNG_INLINE V operator()(V x) const { return x; }
};

/// The base of a long formula. In place of a call operator it has step<I>(u, x), where u are the
/// attempt's inputs and x the results of the steps before, as lanes of Between. SIMD kernels give
/// each step a loop of its own: a processor overlaps the turns of a short loop, but not of a long
/// one. If it reads words of 64 bits, step 0 is its ziggurat() on the first.
template <class T, unsigned Steps, unsigned Takes = 1, bool Rejects = false,
          Input In = Input::uniform64>
struct SteppedSampler : Sampler<T, Takes, Rejects, In> {
    using Between = std::conditional_t<(Takes > 1), RealFor<In>, T>;
    static constexpr Kind kind = Kind::staged;
    static constexpr unsigned steps = Steps;
};

/// The base of a sampler of vectors. Each vector is made from as many values of `Element`, a
/// distribution with its default parameters that reads one input. In place of a call operator it
/// has length() and coordinates(i, z, stride, out), which gives as many coordinates from i on as
/// the array `out` holds. The vector's element j is at z[j * stride]. Coordinate i is mean(i) plus
/// the sum over j of factor(i, j) times element j.
template <class T, class D> struct VectorSampler : Sampler<T> {
    using Element = D;
    static constexpr Kind kind = Kind::vector;
};

/// The same where the coordinates depend on one another. In place of coordinates() it has
/// whole<V>(z, stride, out), which writes them all as doubles, with that stride. It may have
/// one<V>(z, out), which is quicker for a single vector.
template <class T, class D> struct CoupledSampler : VectorSampler<T, D> {
    static constexpr Kind kind = Kind::coupled;
};

template <class S> inline constexpr bool makes_vectors = S::kind >= Kind::vector;

template <class S> LANERNG_INLINE constexpr Shape shape_of_sampler(const S& sampler) {
    Shape shape{S::kind, S::input, S::takes, S::rejects, S::pair, S::is_rising};
    if constexpr (makes_vectors<S>) {
        shape.length = sampler.length();
    }
    return shape;
}

template <class Values, class V> struct Attempt {
    Values value;
    typename V::Mask accepted;
};

template <class S, class V, std::size_t... I>
LANERNG_INLINE auto call_with(const S& sampler, const V* u, std::index_sequence<I...> /*inputs*/) {
    return sampler(u[I]...);
}

template <class S, class V, std::size_t... I>
LANERNG_INLINE auto step_with(const S& sampler, const V* u, std::index_sequence<I...> /*steps*/) {
    As<typename S::Between, V> x[S::steps - 1];
    ((x[I] = sampler.template step<I>(u, x)), ...);
    return sampler.template step<S::steps - 1>(u, x);
}

/// One attempt on S::takes inputs. A sampler that never rejects leaves the mask unset.
template <class S, class V> LANERNG_INLINE auto attempt(const S& sampler, const V* u) {
    static_assert(LanesOf<V, InputType<S::input>>);
    const auto result = [&]() LANERNG_INLINE_LAMBDA {
        if constexpr (S::kind == Kind::staged) {
            return step_with(sampler, u, std::make_index_sequence<S::steps - 1>{});
        } else {
            return call_with(sampler, u, std::make_index_sequence<S::takes>{});
        }
    }();
    if constexpr (S::rejects) {
        return result;
    } else {
        return Attempt<std::remove_const_t<decltype(result)>, As<double, V>>{result, {}};
    }
}

} // namespace lanerng::detail
