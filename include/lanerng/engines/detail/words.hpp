// What the engines with 64-bit draws share.
#pragma once

#include <lanerng/engines/detail/traits.hpp>

namespace lanerng::detail {

/// Out of line, so that it does not swell every distribution's draw. Tag gives each instruction
/// set's kernels a copy of their own.
template <class Tag, class E, class Take>
LANERNG_HOST_DEVICE __attribute__((noinline)) auto run_out_of_line(E& engine, Take take) {
    return take(engine);
}

/// take(engine), which is inline only where a GPU can then keep the engine in registers.
template <class Tag, class E, class Take> LANERNG_INLINE auto run_on(E& engine, Take take) {
#ifdef __CUDA_ARCH__
    if constexpr (sizeof(E) <= largest_small_engine) {
        return take(engine);
    } else
#endif
    {
        return run_out_of_line<Tag>(engine, take);
    }
}

template <class E> struct WordTraits {
    static constexpr u64 mirrors_after = 0;
    static constexpr const char* parameter = nullptr;
    static constexpr std::size_t optional_words = 1;

    LANERNG_INLINE static constexpr DrawTraits draws() { return {.digit_base = 0}; }

    template <Input In, class R> LANERNG_INLINE static auto next(E& engine) {
        return input_from<In>(As<u64, R>(run_on<R>(engine, Take{})));
    }

    LANERNG_INLINE static constexpr void jump(E& engine, const LongCount& draws) {
        engine.jump(draws);
    }

private:
    struct Take {
        LANERNG_INLINE u64 operator()(E& engine) const { return engine(); }
    };
};

} // namespace lanerng::detail
