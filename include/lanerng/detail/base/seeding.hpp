#pragma once

#include <lanerng/detail/base/config.hpp>

namespace lanerng::detail {

/// SplitMix64 (Steele, Lea and Flood, 2014), which scrambles a seed into state words.
struct SplitMix64 {
    u64 state;

    /// W is u64, or lanes of it.
    template <class W> LANERNG_INLINE static constexpr W next_of(W& state) {
        W z = state = state + 0x9e3779b97f4a7c15U;
        z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9U;
        z = (z ^ (z >> 27)) * 0x94d049bb133111ebU;
        return z ^ (z >> 31);
    }

    LANERNG_INLINE constexpr u64 next() { return next_of(state); }

    /// A word in [1, modulus).
    LANERNG_INLINE constexpr u32 next_word(u32 modulus) {
        return static_cast<u32>(1 + next() % (modulus - 1));
    }
};

/// A seed from the operating system, which is different at every call.
u64 system_seed();

/// Throws std::invalid_argument: "<subject> must be <allowed>, got <given>".
[[noreturn]] void throw_bad_word(const char* subject, const char* allowed, u64 given);

/// The same from code that a device may run, where it traps.
LANERNG_INLINE void refuse_word([[maybe_unused]] const char* subject,
                                [[maybe_unused]] const char* allowed, [[maybe_unused]] u64 given) {
#ifdef __CUDA_ARCH__
    __trap();
#else
    throw_bad_word(subject, allowed, given);
#endif
}

} // namespace lanerng::detail
