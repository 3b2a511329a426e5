// What a sampler reads. Only its source knows how many draws that costs.
#pragma once

#include <lanerng/math/convert.hpp>

#include <utility>

namespace lanerng::detail {

enum class Input : u32 {
    uniform64, ///< A double strictly inside (0, 1), with all the precision that the source has.
    uniform32, ///< A float strictly inside (0, 1).
    digit,  ///< The double (d + 1) / (base + 1), to within rounding, for a whole d below the base.
    word64, ///< Random bits. A source has either words or digits.
    word32,
};
inline constexpr std::size_t input_count = 5;

LANERNG_INLINE constexpr bool is_word(Input input) { return input >= Input::word64; }
LANERNG_INLINE constexpr std::size_t size_of(Input input) {
    return input == Input::uniform32 || input == Input::word32 ? 4 : 8;
}

template <Input In>
using InputType = std::conditional_t<is_word(In), std::conditional_t<size_of(In) == 8, u64, u32>,
                                     std::conditional_t<size_of(In) == 8, double, float>>;

/// Calls use.operator()<In>() for each input in turn.
template <class Use> constexpr void for_each_input(Use use) {
    [&]<std::size_t... N>(std::index_sequence<N...> /*places*/) {
        (use.template operator()<static_cast<Input>(N)>(), ...);
    }
    (std::make_index_sequence<input_count>{});
}

/// (floor(w / 2^12) + 1/2) 2^-52, so that 1 - u is exact.
template <LanesOf<u64> Bits> LANERNG_INLINE As<double, Bits> uniform_of_word(Bits w) {
    return from_bits((w >> 12) | 0x3ff0000000000000U) - (1 - 0x1p-53);
}

/// The same in the caller's code. Its one conversion is exact, so no flag or mode can change it.
inline double uniform_by_integers(u64 w) {
    const auto odd = static_cast<double>(static_cast<i64>(w >> 11 | 1));
    return bit_cast<double>(bit_cast<u64>(odd) - (u64{53} << 52));
}

/// (w + 1/2) 2^-32, to within 2 ULP or 2^-31. The factor is the float below 2^-31, so that the
/// largest word stays below 1.
template <LanesOf<u32> Bits> LANERNG_INLINE As<float, Bits> uniform_of_word(Bits w) {
    return fma(signed_to_float(w >> 1), 0x1.fffffep-32F, 0x1p-32F);
}

/// The digit of an Input::digit.
template <class V> LANERNG_INLINE V digit_of(V u, std::type_identity_t<V> base) {
    return fma(u, base + 1.0, rounding_shift - 1) - rounding_shift;
}

/// The uniform that an input stands for, as a real of the input's size.
template <class V> LANERNG_INLINE auto uniform_in(V input) {
    if constexpr (LanesOf<V, double>) {
        return input;
    } else {
        return uniform_of_word(input);
    }
}

/// The input that a source makes from one of its own, which is a double or a word.
template <Input In, class V> LANERNG_INLINE As<InputType<In>, V> input_from(V own) {
    if constexpr (is_word(In) && LanesOf<V, InputType<In>>) {
        return own;
    } else if constexpr (LanesOf<V, u32>) {
        return uniform_of_word(own);
    } else if constexpr (In == Input::word32) {
        return high_word(own);
    } else if constexpr (LanesOf<V, u64>) {
        return to_uniform<InputType<In>>(uniform_of_word(own));
    } else {
        return to_uniform<InputType<In>>(own);
    }
}

} // namespace lanerng::detail
