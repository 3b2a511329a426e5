#pragma once

#include <lanerng/detail/base/seeding.hpp>
#include <lanerng/engines/detail/lehmer_arithmetic.hpp>
#include <lanerng/engines/detail/traits.hpp>

namespace lanerng {

/// x = a x mod (2^31 - 1), for any full-period multiplier a. The default equals std::minstd_rand.
///
/// The period is only 2^31 - 2, and its second half is 1 - u of the first: prefer Mrg32k3a.
class Lehmer {
public:
    using result_type = std::uint32_t;
    static constexpr result_type modulus = detail::lehmer::m;
    static constexpr result_type default_multiplier = detail::lehmer::default_multiplier;

    constexpr Lehmer() = default;

    /// Throws std::invalid_argument unless 0 < x < modulus and the multiplier has full period.
    LANERNG_HOST_DEVICE static constexpr Lehmer
    from_state(std::uint64_t x, std::uint64_t multiplier = default_multiplier) {
        if (x == 0 || x >= modulus) {
            detail::refuse_word("lehmer: the state", "in [1, 2147483646]", x);
        }
        if (multiplier != default_multiplier && !detail::lehmer::has_full_period(multiplier)) {
            detail::refuse_word("lehmer: the multiplier",
                                "of full period mod 2147483647, as 48271 and 16807 are",
                                multiplier);
        }
        Lehmer engine;
        engine.x_ = static_cast<result_type>(x);
        engine.a_ = static_cast<result_type>(multiplier);
        return engine;
    }

    /// Any seed will do: it is scrambled, so nearby seeds give unrelated states.
    LANERNG_HOST_DEVICE static constexpr Lehmer
    from_seed(std::uint64_t seed, std::uint64_t multiplier = default_multiplier) {
        return from_state(detail::SplitMix64{seed}.next_word(modulus), multiplier);
    }

    LANERNG_INLINE static constexpr result_type min() { return 1; }
    LANERNG_INLINE static constexpr result_type max() { return modulus - 1; }

    /// Steps, and returns the new state.
    LANERNG_INLINE constexpr result_type operator()() {
        return x_ = detail::lehmer::multiply(a_, x_);
    }

    LANERNG_HOST_DEVICE constexpr void discard(std::uint64_t draws) {
        x_ = detail::lehmer::multiply(detail::lehmer::power(a_, draws), x_);
    }

    [[nodiscard]] LANERNG_INLINE constexpr result_type state() const { return x_; }
    [[nodiscard]] LANERNG_INLINE constexpr result_type multiplier() const { return a_; }

    friend constexpr bool operator==(const Lehmer&, const Lehmer&) = default;

private:
    friend detail::EngineTraits<Lehmer>;
    result_type x_ = 123456789;
    result_type a_ = default_multiplier;
};

namespace detail {

template <> struct EngineTraits<Lehmer> {
    static constexpr const char* name = "lehmer";
    static constexpr u64 mirrors_after = lehmer::period / 2;
    static constexpr std::size_t word_count = 2;
    static constexpr const char* parameter = "multiplier";

    LANERNG_INLINE static constexpr DrawTraits draws() {
        return {.digit_base = lehmer::period,
                .has_coarse_pairs = true,
                .wants_inversion = true,
                .is_coarse = true};
    }
    LANERNG_INLINE static constexpr Lengths lengths() {
        return {{lehmer::period}, {8367782}, {100000}};
    }

    template <Input In, class R> LANERNG_INLINE static auto next(Lehmer& engine) {
        return input_from<In>(lehmer::uniform(As<u64, R>(u64{lehmer::marker} << 32 | engine())));
    }
    LANERNG_INLINE static u32 next_digit(Lehmer& engine) { return engine() - 1; }
    LANERNG_INLINE static void jump(Lehmer& engine, const LongCount& draws) {
        engine.discard(draws.low);
    }

    static void to_words(const Lehmer& engine, u64* words) {
        words[0] = engine.x_;
        words[1] = engine.a_;
    }
    static Lehmer from_words(const u64* words) { return Lehmer::from_state(words[0], words[1]); }

    /// For the tile kernel.
    LANERNG_INLINE static u32& state_of(Lehmer& engine) { return engine.x_; }
};

} // namespace detail
} // namespace lanerng
