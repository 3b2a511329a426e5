// What the rest of the library knows of an engine. Each engine's header fills this in.
#pragma once

#include <lanerng/detail/base/long_count.hpp>
#include <lanerng/engines/detail/input.hpp>

namespace lanerng::detail {

/// What a distribution must know of its draws, to choose a method or to refuse.
///
/// Inside the library a draw is one output of the engine. Users count in units of
/// draws_for_eight_bytes of those, so that their draw is one double's worth on every engine.
struct DrawTraits {
    /// The number of values that a digit has, or 0 if the engine has words in place of digits.
    u32 digit_base;
    /// Consecutive draws lie on a coarse lattice, so a value must not rest on two of them.
    bool has_coarse_pairs = false;
    /// Where there is a choice of methods, a value must be a rising function of one draw.
    bool wants_inversion = false;
    /// The draws that an input of 8 bytes takes. One of 4 bytes always takes one.
    unsigned char draws_for_eight_bytes = 1;
    /// A uniform has 32 bits or fewer: see distributions/detail/rare.hpp.
    bool is_coarse = false;

    [[nodiscard]] LANERNG_INLINE constexpr u32 draws_for(Input input) const {
        return size_of(input) == 8 ? draws_for_eight_bytes : 1;
    }
    [[nodiscard]] LANERNG_INLINE constexpr bool has(Input input) const {
        return has_words() ? input != Input::digit : !is_word(input);
    }

    [[nodiscard]] LANERNG_INLINE constexpr bool has_words() const { return digit_base == 0; }

    /// Whether a draw is a word of 32 bits, from which floats are made in float lanes.
    [[nodiscard]] LANERNG_INLINE constexpr bool is_halved() const {
        return draws_for_eight_bytes == 2;
    }
    /// Whether values of T may have a method of their own on such draws.
    template <class T> [[nodiscard]] LANERNG_INLINE constexpr bool suits_floats() const {
        return std::same_as<T, float> && is_halved() && !wants_inversion;
    }

    /// Whether a method may read whole words, as the ziggurat does, and need not rise with u.
    [[nodiscard]] LANERNG_INLINE constexpr bool offers_words() const {
        return has_words() && !wants_inversion;
    }

    friend bool operator==(const DrawTraits&, const DrawTraits&) = default;
};

/// The most bytes of state that a GPU's thread keeps in registers.
inline constexpr std::size_t largest_small_engine = 64;

/// The lengths of an engine's pieces, in draws.
struct Lengths {
    LongCount root;
    LongCount stream;
    LongCount substream;
};

/// An engine E is a trivially copyable standard bit generator with from_seed(), and these traits:
///
///   name                     for --engine and saved states
///   draws(), lengths()       see above
///   mirrors_after            the draws after which u repeats as 1 - u, or 0 if it never does
///   next<In, R>(engine)      makes one of the inputs that it has; R is one lane of double
///   next_digit(engine)       takes one draw, as a whole number; only if it has digits
///   jump(engine, draws)      skips up to a root's length
///   word_count, to_words(engine, words), from_words(words)
///                            the state as users write it; bad words throw std::invalid_argument
///   parameter                the name of the last word if stepping never changes it, or else null
///   optional_words           if it is there, so many words at the end may be left out, and are 0
template <class E> struct EngineTraits;

template <class E, class Traits = EngineTraits<E>>
concept HasEngineTraits = std::is_trivially_copyable_v<E> && std::equality_comparable<E> &&
    requires(E engine, u64* words, LongCount draws) {
    { E::from_seed(u64{}) } -> std::same_as<E>;
    { Traits::name } -> std::convertible_to<const char*>;
    { Traits::draws() } -> std::same_as<DrawTraits>;
    { Traits::lengths() } -> std::same_as<Lengths>;
    { Traits::mirrors_after } -> std::convertible_to<u64>;
    Traits::template next<Input::uniform64, Scalar<double, void>>(engine);
    requires Traits::draws()
    .has_words() || requires { Traits::next_digit(engine); };
    Traits::jump(engine, draws);
    { Traits::word_count } -> std::convertible_to<std::size_t>;
    Traits::to_words(engine, words);
    { Traits::from_words(words) } -> std::same_as<E>;
    { Traits::parameter } -> std::convertible_to<const char*>;
};

} // namespace lanerng::detail
