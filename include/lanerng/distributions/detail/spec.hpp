#pragma once

#include <lanerng/distributions/detail/list.hpp>
#include <lanerng/distributions/detail/sampler.hpp>
#include <lanerng/engines/detail/mrg_arithmetic.hpp>

namespace lanerng::detail {

/// All that the library, the command line and the tests know of a distribution D:
///
///   name, summary         for messages and help
///   Value                 double or std::int64_t: the default output type
///   parameters(d, visit)  shows each member of d to visit.optional, .required or .alternative
///   choices               the names of an enumerated member's values, from 1
///   arrays, make(arrays)  in place of parameters: the names of its arrays, and D from them
///   plan<T, R>(d, target, use)
///                         returns a Fault, or calls use(sampler) for a sampler of T. R is one
///                         lane of double: derived constants computed in it have the same bits
///                         everywhere. It runs on devices too.
///   plan_lanes            the same for lanes with parameters of their own: see changing.hpp
///   range<R>(d)           its Range. Without one, bfloat16 is the only small type that it fits.
///   is_slow_to_plan       if it is there, a generator keeps the sampler from one draw to the next
///   has_long_plan         if it is there, plan_lanes gets longer packs; it must never reject
///   has_vectors           if it is there, the sampler is a VectorSampler or a CoupledSampler
///   is_cpu_only           if it is there, a GPU refuses it
template <class D> struct Spec;

/// A distribution of the catalogue, or a user-defined one.
template <class D>
concept AnyDistribution = requires {
    typename Spec<D>::Value;
};

template <class D>
concept InCatalogue = Catalogue::has<D>;

template <class D>
concept VectorDistribution = InCatalogue<D> && Spec<D>::has_vectors;

/// A distribution of the catalogue whose values are single numbers.
template <class D>
concept Distribution = InCatalogue<D> && !VectorDistribution<D>;

template <class D>
concept SlowToPlan = Spec<D>::is_slow_to_plan;

template <class D>
concept HasLongPlan = Spec<D>::has_long_plan;

template <class D>
concept CpuOnly = Spec<D>::is_cpu_only;

template <class D>
[[gnu::always_inline]] inline const char* name_in_messages([[maybe_unused]] const D& d) {
    if constexpr (requires { d.detail_origin; }) {
        return d.detail_origin != nullptr ? d.detail_origin : Spec<D>::name;
    } else {
        return Spec<D>::name;
    }
}

/// No sampler makes the last four, which are small: see src/distributions/narrowing.hpp.
enum class OutputType : u32 {
    float64,
    float32,
    int64,
    int32,
    uint64,
    uint32,
    uint8,
    boolean,
    float16,
    bfloat16
};

LANERNG_INLINE constexpr bool is_small(OutputType type) { return type >= OutputType::uint8; }
LANERNG_INLINE constexpr bool is_real(OutputType type) {
    return type <= OutputType::float32 || type >= OutputType::float16;
}
/// For a type that is not small: whether it has 4 bytes.
LANERNG_INLINE constexpr bool is_narrow(OutputType type) {
    return (static_cast<u32>(type) & 1) != 0;
}
LANERNG_INLINE constexpr std::size_t size_of(OutputType type) {
    return is_small(type) ? (is_real(type) ? 2 : 1) : is_narrow(type) ? 4 : 8;
}

template <class T>
inline constexpr OutputType output_type_of = static_cast<OutputType>((std::floating_point<T> ? 0
                                                                      : std::signed_integral<T>
                                                                          ? 2
                                                                          : 4) +
                                                                     (sizeof(T) == 4 ? 1 : 0));
template <> inline constexpr OutputType output_type_of<std::uint8_t> = OutputType::uint8;
template <> inline constexpr OutputType output_type_of<bool> = OutputType::boolean;

/// Whether D's sampler can make T: reals as double or float, integers in 64 or 32 bits.
template <class T, class D>
concept OutputOf = (std::floating_point<typename Spec<D>::Value>
                        ? std::floating_point<T>
                        : std::integral<T>)&&(sizeof(T) == 4 || sizeof(T) == 8) &&
                   !std::is_const_v<T>;

/// Whether a fill can store D's values as T.
template <class T, class D>
concept StorableAs = OutputOf<T, D> ||
    (InCatalogue<D>&& OutputOf<i64, D> && (std::same_as<T, bool> || std::same_as<T, std::uint8_t>));

/// The type that D's sampler makes for an output of T's size.
template <class D, class T>
using SampledAs =
    std::conditional_t<std::floating_point<typename Spec<D>::Value>, RealLike<T>, UnsignedLike<T>>;

/// For uniforms that are no engine's own, such as an outside generator's or an integral's points.
/// Any digits are in MRG32k3a's base.
LANERNG_INLINE constexpr DrawTraits plain_uniforms() {
    return {.digit_base = mrg::m1, .wants_inversion = true};
}

/// The same for an engine's uniforms, where a value may take only one. If they are coarse, a very
/// rare event is refused.
constexpr DrawTraits one_uniform_each(DrawTraits engine) {
    DrawTraits draws = plain_uniforms();
    draws.is_coarse = draws.has_coarse_pairs = engine.is_coarse;
    return draws;
}

/// How the elements of vectors see an engine's draws. They read one input each, so none comes in
/// pairs.
LANERNG_INLINE constexpr DrawTraits element_draws(DrawTraits draws) {
    draws.wants_inversion = !draws.offers_words();
    return draws;
}

/// Where the draws come from, and where the values go.
struct Target {
    DrawTraits draws;
    OutputType type;

    /// For reals: whether they are floats that may have a method of their own.
    [[nodiscard]] constexpr bool suits_floats() const {
        return is_narrow(type) && draws.suits_floats<float>();
    }
    [[nodiscard]] LANERNG_INLINE constexpr i64 lowest_integer() const {
        return type == OutputType::int64 ? INT64_MIN : type == OutputType::int32 ? INT32_MIN : 0;
    }
    [[nodiscard]] LANERNG_INLINE constexpr i64 highest_integer() const {
        return type == OutputType::int32    ? INT32_MAX
               : type == OutputType::uint32 ? UINT32_MAX
                                            : INT64_MAX;
    }
};

/// A bad parameter, or none: "<parameter> must be <allowed>, got <value>".
struct Fault {
    const char* parameter = nullptr;
    const char* allowed = nullptr; ///< "{}" stands for the output type's name.
    double real = 0;
    i64 integer = 0;
    bool is_integer = false;

    LANERNG_INLINE explicit operator bool() const { return parameter != nullptr; }
};

LANERNG_INLINE Fault fault(const char* parameter, const char* allowed, double given) {
    return {parameter, allowed, given, 0, false};
}
LANERNG_INLINE Fault fault(const char* parameter, const char* allowed, i64 given) {
    return {parameter, allowed, 0, given, true};
}

/// Throws std::invalid_argument.
[[noreturn]] void throw_fault(const char* distribution, const Fault& fault,
                              OutputType type = OutputType::float64);

template <class T>
inline constexpr double largest = sizeof(T) == 8 ? 0x1.fffffffffffffp1023 : 0x1.fffffep127;
template <class T> inline constexpr double smallest_normal = sizeof(T) == 8 ? 0x1p-1022 : 0x1p-126;

/// No engine gives a u or 1 - u below 2^-53, so -ln of either is below this.
inline constexpr double largest_log = 36.75;

/// No normal by inversion passes this. A gamma holds one from the ziggurat to it.
inline constexpr double normal_reach = 8.3;

/// No normal by any method passes this.
inline constexpr double widest_normal = 13;

/// A parameter's limits. A Spec's plan and plan_lanes both read them.
struct Limits {
    double least;
    double most;

    /// False for NaN.
    [[nodiscard]] LANERNG_INLINE constexpr bool has(double x) const {
        return x >= least && x <= most;
    }
};

/// How far a distribution's values reach, which decides whether they fit a small type.
struct Range {
    static constexpr Limits unbounded{-__builtin_huge_val(), __builtin_huge_val()};

    Limits reach = unbounded;  ///< No value passes these.
    Limits bounds = unbounded; ///< Nor may rounding take one past these.
    bool underflows = false;   ///< Whether 0 is among its values in any type.

    /// A shape below 0.3 puts some values below every float.
    static Range up_to(double most, double shape = 1) {
        return {{0, most}, unbounded, shape < 0.3};
    }
    static Range between(double low, double high) { return {{low, high}, {low, high}}; }
    template <class R> static Range around(double centre, R spread) {
        return {{(centre - spread).value, (centre + spread).value}};
    }
    template <class Integer> static Range whole(Integer low, Integer high) {
        return {{static_cast<double>(low), static_cast<double>(high)}};
    }
    /// Up to scale exp(x).
    template <class R> static Range up_to_exp(R x, double scale = 1, double shape = 1) {
        return up_to((exp(max(min(x, 700.0), -700.0)) * scale).value, shape);
    }
};

/// Whether x is within T's finite range. False for NaN.
template <class T = double> LANERNG_INLINE bool is_finite(double x) {
    return x >= -largest<T> && x <= largest<T>;
}

/// The double that a distribution of one draw makes of u. Its parameters must be valid.
template <class D, class R> LANERNG_INLINE R value_at(const D& d, R u) {
    R value = 0.0;
    Spec<D>::template plan<double, R>(d, {plain_uniforms(), OutputType::float64},
                                      [&]<class S>(const S& sampler) LANERNG_INLINE_LAMBDA {
                                          if constexpr (S::takes == 1 &&
                                                        S::input == Input::uniform64) {
                                              value = attempt(sampler, &u).value;
                                          }
                                          return Fault{};
                                      });
    return value;
}

/// Checks the inclusive bounds of an integer distribution.
LANERNG_INLINE Fault check_bounds(i64 low, i64 high, Target target) {
    if (high < low) {
        return fault("high", "at least low", high);
    }
    if (low < target.lowest_integer()) {
        return fault("low", "within the range of {}", low);
    }
    if (high > target.highest_integer()) {
        return fault("high", "within the range of {}", high);
    }
    return {};
}

} // namespace lanerng::detail
