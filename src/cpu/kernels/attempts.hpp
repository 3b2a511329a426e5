// The loops over packs of attempts. sampler_for(i) gives the sampler of the pack that starts at
// attempt i, which is always the same one unless the parameters change.
#pragma once

#include "ziggurat.hpp"

namespace lanerng::detail {

template <class S> using InputsOf = const InputType<S::input>*;

template <class X, std::size_t Takes>
LANERNG_INLINE void load_inputs(X (&u)[Takes], const typename X::Value* from) {
    LANERNG_UNROLL
    for (unsigned k = 0; k < Takes; ++k) {
        u[k] = X::template load_every<Takes>(from, k);
    }
}

/// Stores the accepted values of the attempts from `first` up to `end`, and returns how many there
/// are. `accepted` is as in Plan::transform.
template <class S, class X, class V>
LANERNG_INLINE std::size_t store_accepted(const Attempt<X, V>& result, std::size_t first,
                                          std::size_t end, void* to, u32* accepted) {
    const u64 keep = mask_bits(result.accepted) & ((u64{1} << smaller(end - first, V::size)) - 1);
    if (accepted != nullptr) {
        accepted[first / 32] |= static_cast<u32>(keep << first % 32);
    }
    if (accepted != nullptr || (S::rarely_rejects && keep + 1 == u64{1} << V::size)) {
        result.value.store(to);
        return V::size;
    }
    return result.value.store_kept(to, keep);
}

template <class V, class S, class For>
LANERNG_INLINE std::size_t run_whole(For sampler_for, const void* inputs, std::size_t attempts,
                                     void* out, [[maybe_unused]] u32* accepted) {
    using T = typename S::Value;
    const auto* const tile = static_cast<InputsOf<S>>(inputs);
    T* const values = static_cast<T*>(out);
    std::size_t made = 0;
    for (std::size_t i = 0; i < attempts; i += V::size) {
        InputOf<S, V> u[S::takes];
        load_inputs(u, tile + i * S::takes);
        const auto& sampler = sampler_for(i);
        const auto result = attempt(sampler, u);
        if constexpr (S::gives == 2) {
            store_interleaved(values + made, sampler.scale(result.value.first),
                              sampler.scale(result.value.second));
            made += !S::rejects || any(result.accepted) ? 2 * V::size : 0;
        } else if constexpr (S::rejects) {
            made += store_accepted<S>(result, i, attempts, values + made, accepted);
        } else {
            result.value.store(values + i);
        }
    }
    return S::rejects ? made : attempts * S::gives;
}

/// A SteppedSampler runs this many attempts at a time, so that all stays in the L1 cache.
inline constexpr std::size_t step_attempts = 12 * pack_multiple;

/// Runs step I and the later ones, and returns the number of values. Row j of `held` is for step j.
template <class V, class S, unsigned I, class For>
LANERNG_INLINE std::size_t run_steps(For sampler_for, InputsOf<S> tile, std::size_t attempts,
                                     typename S::Between (*held)[step_attempts],
                                     typename S::Value* out, u32* accepted) {
    using X = As<typename S::Between, V>;
    std::size_t made = 0;
    for (std::size_t i = 0; i < attempts; i += V::size) {
        InputOf<S, V> u[S::takes];
        load_inputs(u, tile + i * S::takes);
        X x[S::steps - 1];
        LANERNG_UNROLL
        for (unsigned j = 0; j != I; ++j) {
            x[j] = X::load(held[j] + i);
        }
        const auto result = sampler_for(i).template step<I>(u, x);
        if constexpr (I + 1 < S::steps) {
            result.store(held[I] + i);
        } else if constexpr (S::rejects) {
            made += store_accepted<S>(result, i, attempts, out + made, accepted);
        } else {
            result.store(out + i);
        }
    }
    if constexpr (I + 1 < S::steps) {
        return run_steps<V, S, I + 1>(sampler_for, tile, attempts, held, out, accepted);
    } else {
        return S::rejects ? made : attempts;
    }
}

template <class V, class S, class For>
LANERNG_INLINE std::size_t run_by_steps(For sampler_for, const void* inputs, std::size_t attempts,
                                        void* out, u32* accepted) {
    const auto* const tile = static_cast<InputsOf<S>>(inputs);
    alignas(64) typename S::Between held[S::steps - 1][step_attempts];
    std::size_t made = 0;
    for (std::size_t i = 0; i < attempts; i += step_attempts) {
        const std::size_t count = smaller(attempts - i, step_attempts);
        constexpr bool starts_with_ziggurat = S::input == Input::word64;
        if constexpr (starts_with_ziggurat) {
            using Wide = typename V::template Resized<larger<std::size_t>(V::size, 8)>;
            run_ziggurat<Wide, S::takes>(S::ziggurat(), tile + i * S::takes, count, held[0]);
        }
        made += run_steps<V, S, (starts_with_ziggurat ? 1 : 0)>(
            [&](std::size_t j)
                LANERNG_INLINE_LAMBDA -> decltype(auto) { return sampler_for(i + j); },
            tile + i * S::takes, count, held, static_cast<typename S::Value*>(out) + made,
            accepted == nullptr ? nullptr : accepted + i / 32);
    }
    return made;
}

/// As Plan::transform.
template <class V, class S, class For>
LANERNG_INLINE std::size_t run_attempts(For sampler_for, const void* inputs, std::size_t attempts,
                                        void* out, u32* accepted) {
    if constexpr (S::kind == Kind::staged && V::size > 1) {
        return run_by_steps<V, S>(sampler_for, inputs, attempts, out, accepted);
    } else {
        return run_whole<V, S>(sampler_for, inputs, attempts, out, accepted);
    }
}

} // namespace lanerng::detail
