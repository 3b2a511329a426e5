#pragma once

#include <lanerng/engines/lehmer.hpp>
#include <lanerng/engines/mrg32k3a.hpp>

namespace lanerng::detail {

enum class EngineKind : u32 { mrg32k3a, mrg32k3a53, lehmer };

template <class E>
concept Engine =
    std::same_as<E, Mrg32k3a> || std::same_as<E, Mrg32k3a53> || std::same_as<E, Lehmer>;

template <Engine E>
inline constexpr EngineKind kind_of = std::same_as<E, Lehmer>     ? EngineKind::lehmer
                                      : std::same_as<E, Mrg32k3a> ? EngineKind::mrg32k3a
                                                                  : EngineKind::mrg32k3a53;

/// The lengths of an engine's pieces, in draws.
struct Lengths {
    LongCount period;
    LongCount stream;
    LongCount substream;
};

LANERNG_INLINE constexpr Lengths lengths_of(EngineKind kind) {
    if (kind == EngineKind::lehmer) {
        return {{lehmer::period}, {8367782}, {100000}};
    }
    // The period is (m1^3 - 1)(m2^3 - 1) / 2 steps.
    if (kind == EngineKind::mrg32k3a) {
        return {{0xa99e8fe8044fc6ceU, 0xa67899fa918bef18U, 0x7fff78df2ffa82f4U},
                LongCount::power_of_two(127),
                LongCount::power_of_two(76)};
    }
    return {{0x54cf47f40227e367U, 0x533c4cfd48c5f78cU, 0x3fffbc6f97fd417aU},
            LongCount::power_of_two(126),
            LongCount::power_of_two(75)};
}

/// The number of values that AnyEngine::digit has.
LANERNG_INLINE constexpr u32 digit_base(EngineKind kind) {
    return kind == EngineKind::lehmer ? lehmer::period : mrg::m1;
}

/// Any of the engines, so that the library is compiled once for all of them.
struct AnyEngine {
    EngineKind kind;
    mrg::State state; ///< Lehmer uses two words: x, then the multiplier.

    template <Engine E> LANERNG_INLINE static AnyEngine from(const E& engine) {
        if constexpr (std::same_as<E, Lehmer>) {
            return {kind_of<E>, {{engine.x_, engine.a_}}};
        } else {
            return {kind_of<E>, engine.state_};
        }
    }

    template <Engine E> [[nodiscard]] LANERNG_INLINE E as() const {
        E engine;
        if constexpr (std::same_as<E, Lehmer>) {
            engine.x_ = state.s[0];
            engine.a_ = state.s[1];
        } else {
            engine.state_ = state;
        }
        return engine;
    }

    /// Takes one draw, as one lane V.
    template <LanesOf<double> V> LANERNG_INLINE V uniform(bool coarse = false) {
        if (kind == EngineKind::lehmer) {
            state.s[0] = lehmer::multiply(state.s[1], state.s[0]);
            return lehmer::uniform(As<u64, V>(u64{lehmer::marker} << 32 | state.s[0]));
        }
        const V first = mrg::uniform(V(mrg::step(state)));
        if (kind == EngineKind::mrg32k3a) {
            return first;
        }
        return mrg::uniform53(first, mrg::uniform(V(mrg::step(state))), coarse);
    }

    /// Takes one draw, as a whole number from 0.
    LANERNG_INLINE u32 digit() {
        if (kind == EngineKind::lehmer) {
            state.s[0] = lehmer::multiply(state.s[1], state.s[0]);
            return state.s[0] - 1;
        }
        const u32 z = mrg::step(state);
        if (kind == EngineKind::mrg32k3a53) {
            mrg::step(state);
        }
        return z - 1;
    }

    /// Jumps at most one period.
    LANERNG_INLINE void jump(const LongCount& draws) {
        if (kind == EngineKind::lehmer) {
            state.s[0] = lehmer::multiply(lehmer::power(state.s[1], draws.low), state.s[0]);
        } else {
            mrg::jump(state, kind == EngineKind::mrg32k3a ? draws : draws + draws);
        }
    }

    friend bool operator==(const AnyEngine&, const AnyEngine&) = default;
};

} // namespace lanerng::detail
