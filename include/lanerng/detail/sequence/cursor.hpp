// The scalar loop, which is the specification of every other path.
#pragma once

#include <lanerng/distributions/detail/sampler.hpp>
#include <lanerng/engines/detail/any_engine.hpp>

namespace lanerng::detail {

/// A pair of normals whose second value has not been asked for yet.
struct OpenPair {
    PairKind kind = PairKind::none;
    u32 spare_size = 0; ///< The size of the type that `spare` was computed for, or 0.
    double u[2] = {};   ///< Its inputs: uniforms, or words of 32 bits.
    double spare = 0;   ///< Saves computing the second standard value from u again.
};

/// What drawing changes, apart from the engine.
struct Position {
    LongCount left; ///< The engine's outputs that may still be taken.
    OpenPair pair;
};

/// The part of a generator that drawing changes. Holder is an EngineAmong.
template <class Holder> struct CursorOn : Position {
    Holder engine;

    /// False, with nothing changed, if there are not that many left.
    [[nodiscard]] LANERNG_INLINE bool discard(const LongCount& outputs) {
        if (left < outputs) {
            return false;
        }
        left = left - outputs;
        jump(outputs);
        return true;
    }

    /// The same, but the caller does the counting.
    LANERNG_INLINE void jump(const LongCount& outputs) {
        if (LongCount{} < outputs) {
            engine.jump(outputs);
            pair.kind = PairKind::none;
        }
    }
};

using Cursor = CursorOn<AnyEngine>;

/// Closes the open pair, and gives its second value if it belongs to this sampler's method.
template <class R, class S>
LANERNG_INLINE bool close_pair(OpenPair& pair, const S& sampler, typename S::Value& out) {
    using T = typename S::Value;
    if (pair.kind != S::pair) {
        return false;
    }
    pair.kind = PairKind::none;
    if (pair.spare_size == sizeof(T)) {
        out = sampler.scale(to_real<T>(R(pair.spare))).value;
        return true;
    }
    using In = InputType<S::input>;
    const As<In, R> u[2] = {static_cast<In>(pair.u[0]), static_cast<In>(pair.u[1])};
    const auto result = attempt(sampler, u);
    out = sampler.scale(result.value.second).value;
    return !S::rejects || result.accepted;
}

template <class R, class S, class List>
LANERNG_INLINE bool draw_by_attempts(Position& position, EngineRef<List> engine, const S& sampler,
                                     typename S::Value& out) {
    while (position.left.take(S::takes * engine.draws_for(S::input))) {
        InputOf<S, R> u[S::takes];
        for (auto& each : u) {
            each = engine.template next<S::input, R>();
        }
        const auto result = attempt(sampler, u);
        if (S::rejects && !result.accepted) {
            continue;
        }
        if constexpr (S::gives == 2) {
            position.pair = {S::pair,
                             sizeof out,
                             {static_cast<double>(u[0].value), static_cast<double>(u[1].value)},
                             rounded::widen(result.value.second.value)};
            out = sampler.scale(result.value.first).value;
        } else {
            position.pair.kind = PairKind::none;
            out = result.value.value;
        }
        return true;
    }
    return false;
}

/// Draws one value, with R as the one-lane double. If the draws run out it returns false, and the
/// position is as it was. Rejected attempts may then have moved the engine, which the caller must
/// put back: that spares every other draw a copy of the state.
template <class R, class S, class List>
LANERNG_INLINE bool draw_value(Position& position, EngineRef<List> engine, const S& sampler,
                               typename S::Value& out) {
    if constexpr (S::gives == 2) {
        if (close_pair<R>(position.pair, sampler, out)) {
            return true;
        }
    }
    const LongCount left = position.left;
    const bool is_drawn = draw_by_attempts<R>(position, engine, sampler, out);
    if (S::rejects && !is_drawn) {
        position.left = left;
    }
    return is_drawn;
}

} // namespace lanerng::detail
