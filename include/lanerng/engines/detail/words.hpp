// What the engines with 64-bit draws share.
#pragma once

#include <lanerng/engines/detail/traits.hpp>

namespace lanerng::detail {

template <class E> struct WordTraits {
    static constexpr u64 mirrors_after = 0;
    static constexpr const char* parameter = nullptr;
    static constexpr std::size_t optional_words = 1;

    LANERNG_INLINE static constexpr DrawTraits draws() { return {.digit_base = 0}; }

    template <Input In, class R> LANERNG_INLINE static auto next(E& engine) {
#ifdef __CUDA_ARCH__
        constexpr bool stays_in_registers = sizeof(E) <= largest_small_engine;
#else
        constexpr bool stays_in_registers = false;
#endif
        return input_from<In>(As<u64, R>(stays_in_registers ? engine() : next_word<R>(engine)));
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
