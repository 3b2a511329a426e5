#pragma once

#include <lanerng/detail/base/seeding.hpp>
#include <lanerng/engines/detail/mrg_jump.hpp>
#include <lanerng/engines/detail/traits.hpp>

#include <array>

namespace lanerng::detail {

template <class Engine, unsigned StepsPerDraw> struct MrgTraits;

/// The state, seeding and jumps that Mrg32k3a and Mrg32k3a53 share.
template <class Engine, unsigned StepsPerDraw> class MrgEngine {
public:
    /// Six words, oldest first: three below 4294967087, then three below 4294944443.
    using State = std::array<std::uint32_t, 6>;

    /// Throws std::invalid_argument if a word is out of range or a component is all zero.
    static constexpr Engine from_state(const State& words) {
        return from_words({{words[0], words[1], words[2], words[3], words[4], words[5]}});
    }

    /// Any seed will do: it is scrambled, so nearby seeds give unrelated states.
    LANERNG_HOST_DEVICE static constexpr Engine from_seed(std::uint64_t seed) {
        SplitMix64 scrambler{seed};
        mrg::State words{};
        for (unsigned i = 0; i < 6; ++i) {
            words.s[i] = scrambler.next_word(i < 3 ? mrg::m1 : mrg::m2);
        }
        return from_words(words);
    }

    /// The state of R after RNGkind("L'Ecuyer-CMRG") and set.seed(seed).
    LANERNG_HOST_DEVICE static constexpr Engine from_r_seed(std::int32_t seed) {
        auto s = static_cast<u32>(seed);
        for (int i = 0; i < 50; ++i) {
            s = 69069 * s + 1;
        }
        mrg::State words{};
        for (u32& word : words.s) {
            do {
                word = s = 69069 * s + 1;
            } while (s >= mrg::m2);
        }
        return from_words(words);
    }

    /// The state of cuRAND's curand_init(seed, subsequence, offset) for MRG32k3a. The engine then
    /// gives the z of curand_MRG32k3a(); cuRAND's uniforms scale z differently from ours.
    LANERNG_HOST_DEVICE static Engine
    from_curand_seed(std::uint64_t seed, std::uint64_t subsequence = 0, std::uint64_t offset = 0) {
        const u64 halves[2] = {static_cast<u32>(seed) ^ 0x55555555U, (seed >> 32) ^ 0xaaaaaaaaU};
        mrg::State words{};
        for (unsigned i = 0; i < 6; ++i) {
            const u64 word = 12345 * (seed == 0 ? 1 : halves[i % 2]);
            words.s[i] = static_cast<u32>(word % (i < 3 ? mrg::m1 : mrg::m2));
        }
        mrg::jump(words, LongCount::power_of_two(76) * subsequence + LongCount{offset});
        return from_words(words);
    }

    LANERNG_HOST_DEVICE constexpr void discard(std::uint64_t draws) {
        if (__builtin_is_constant_evaluated()) {
            mrg::jump_by_squaring(state_, u128{draws} * StepsPerDraw);
        } else {
            mrg::jump(state_, LongCount{draws} * StepsPerDraw);
        }
    }

    [[nodiscard]] constexpr State state() const { return std::to_array(state_.s); }

    friend constexpr bool operator==(const MrgEngine&, const MrgEngine&) = default;

protected:
    LANERNG_INLINE constexpr u32 step() { return mrg::step(state_); }

private:
    friend MrgTraits<Engine, StepsPerDraw>;

    LANERNG_HOST_DEVICE static constexpr Engine from_words(const mrg::State& words) {
        const u32* s = words.s;
        for (unsigned i = 0; i < 3; ++i) {
            if (s[i] >= mrg::m1) {
                refuse_word("mrg32k3a: state words 1 to 3", "below 4294967087", s[i]);
            }
            if (s[i + 3] >= mrg::m2) {
                refuse_word("mrg32k3a: state words 4 to 6", "below 4294944443", s[i + 3]);
            }
        }
        if ((s[0] | s[1] | s[2]) == 0) {
            refuse_word("mrg32k3a: one of state words 1 to 3", "above 0", 0);
        }
        if ((s[3] | s[4] | s[5]) == 0) {
            refuse_word("mrg32k3a: one of state words 4 to 6", "above 0", 0);
        }
        Engine engine;
        engine.state_ = words;
        return engine;
    }

    mrg::State state_{{12345, 12345, 12345, 12345, 12345, 12345}};
};

/// The traits that Mrg32k3a and Mrg32k3a53 share.
template <class Engine, unsigned StepsPerDraw> struct MrgTraits {
    static constexpr unsigned steps_per_draw = StepsPerDraw;
    static constexpr u64 mirrors_after = 0;
    static constexpr std::size_t word_count = 6;
    static constexpr const char* parameter = nullptr;

    LANERNG_INLINE static constexpr DrawTraits draws() {
        return {.digit_base = mrg::m1, .is_coarse = StepsPerDraw == 1};
    }

    template <Input In, class R> LANERNG_INLINE static auto next(Engine& engine) {
        R u = mrg::uniform(R(engine.step()));
        if constexpr (StepsPerDraw == 2) {
            u = mrg::uniform53(u, mrg::uniform(R(engine.step())), In == Input::digit);
        }
        return input_from<In>(u);
    }

    LANERNG_INLINE static u32 next_digit(Engine& engine) {
        const u32 z = engine.step();
        if constexpr (StepsPerDraw == 2) {
            engine.step();
        }
        return z - 1;
    }

    LANERNG_INLINE static void jump(Engine& engine, const LongCount& draws) {
        mrg::jump(engine.state_, StepsPerDraw == 1 ? draws : draws + draws);
    }

    static void to_words(const Engine& engine, u64* words) {
        for (const u32 word : engine.state_.s) {
            *words++ = word;
        }
    }

    static Engine from_words(const u64* words) {
        mrg::State state{};
        for (u32& word : state.s) {
            if (*words > UINT32_MAX) {
                throw_bad_word("mrg32k3a: each state word", "below 2^32", *words);
            }
            word = static_cast<u32>(*words++);
        }
        return Engine::from_words(state);
    }

    /// For the tile kernel.
    LANERNG_INLINE static mrg::State& state_of(Engine& engine) { return engine.state_; }
};

} // namespace lanerng::detail
