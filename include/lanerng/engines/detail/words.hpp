// What the engines with 64-bit draws share.
#pragma once

#include <lanerng/engines/detail/traits.hpp>

namespace lanerng::detail {

/// (floor(w / 2^12) + 1/2) 2^-52, so that 1 - u is exact.
template <LanesOf<u64> Bits> LANERNG_INLINE As<double, Bits> uniform_of_word(Bits w) {
    return from_bits((w >> 12) | 0x3ff0000000000000U) - (1 - 0x1p-53);
}

template <LanesOf<u64> Bits> LANERNG_INLINE As<double, Bits> in_form(Bits w, DrawForm form) {
    return form == DrawForm::word ? from_bits(w) : uniform_of_word(w);
}

template <class E> struct WordTraits {
    static constexpr u64 mirrors_after = 0;
    static constexpr const char* parameter = nullptr;
    static constexpr std::size_t optional_words = 1;

    LANERNG_INLINE static constexpr DrawTraits draws() { return {.digit_base = 0}; }

    template <class V> LANERNG_INLINE static V next(E& engine, DrawForm form) {
#ifdef __CUDA_ARCH__
        constexpr bool stays_in_registers = sizeof(E) <= largest_small_engine;
#else
        constexpr bool stays_in_registers = false;
#endif
        return in_form(As<u64, V>(stays_in_registers ? engine() : next_word<V>(engine)), form);
    }

    LANERNG_INLINE static void jump(E& engine, const LongCount& draws) { engine.jump(draws); }

private:
    /// Out of line, so that it does not swell every distribution's draw. Tag gives each
    /// instruction set's kernels a copy of their own.
    template <class Tag>
    LANERNG_HOST_DEVICE __attribute__((noinline)) static u64 next_word(E& engine) {
        return engine();
    }
};

} // namespace lanerng::detail
