// Runs samplers over tiles. V is a pack of doubles, and R one lane of double.
#pragma once

#include "kernels.hpp"

namespace lanerng::detail {

/// Runs step I, and then the later ones, over `count` draws. `held` carries each step's results.
template <class V, unsigned I, class S, class T>
LANERNG_INLINE void run_step(const S& sampler, const double* u, std::size_t count, T* held,
                             T* out) {
    using X = As<T, V>;
    constexpr bool is_last = I + 1 == S::steps;
    for (std::size_t i = 0; i < count; i += V::size) {
        const X before = I == 0 ? X(T{0}) : X::load(held + i);
        sampler.template step<I>(V::load(u + i), before).store((is_last ? out : held) + i);
    }
    if constexpr (!is_last) {
        run_step<V, I + 1>(sampler, u, count, held, out);
    }
}

template <class V, class S>
[[gnu::flatten]] std::size_t transform_by_steps(const void* bytes, const double* tile,
                                                std::size_t attempts, void* out) {
    using T = typename S::Value;
    constexpr std::size_t part = tile_size / 4;
    const auto sampler = sampler_at<S>(bytes);
    alignas(64) T held[part];
    for (std::size_t i = 0; i < attempts; i += part) {
        run_step<V, 0>(sampler, tile + i, smaller(attempts - i, part), held,
                       static_cast<T*>(out) + i);
    }
    return attempts;
}

template <class V, class S>
[[gnu::flatten]] std::size_t transform(const void* bytes, const double* tile, std::size_t attempts,
                                       void* out) {
    using T = typename S::Value;
    const auto sampler = sampler_at<S>(bytes);
    T* const values = static_cast<T*>(out);
    std::size_t made = 0;
    for (std::size_t i = 0; i < attempts; i += V::size) {
        V u[S::takes];
#pragma GCC unroll 8
        for (unsigned k = 0; k < S::takes; ++k) {
            u[k] = V::template load_every<S::takes>(tile + i * S::takes, k);
        }
        const auto result = attempt(sampler, u);
        if constexpr (S::gives == 2) {
            store_interleaved(values + made, sampler.scale(result.value.first),
                              sampler.scale(result.value.second));
            made += !S::rejects || any(result.accepted) ? 2 * V::size : 0;
        } else if constexpr (S::rejects) {
            const u64 real = (u64{1} << smaller(attempts - i, V::size)) - 1;
            const u64 keep = mask_bits(result.accepted) & real;
            if (S::rarely_rejects && keep + 1 == u64{1} << V::size) {
                result.value.store(values + made);
                made += V::size;
            } else {
                made += result.value.store_kept(values + made, keep);
            }
        } else {
            result.value.store(values + i);
        }
    }
    return S::rejects ? made : attempts * S::gives;
}

/// Pairs of doubles go back to the places that their draws had, so the lanes may be in any order.
template <class V, class S>
[[gnu::flatten]] std::size_t transform_pairs(const void* bytes, const double* tile,
                                             std::size_t attempts, void* out) {
    const auto sampler = sampler_at<S>(bytes);
    for (std::size_t i = 0; i < 2 * attempts; i += 2 * V::size) {
        const Two<V> u = transpose_pairs(V::load(tile + i), V::load(tile + i + V::size));
        const Two<V> z = sampler(u.first, u.second);
        const Two<V> values = transpose_pairs(sampler.scale(z.first), sampler.scale(z.second));
        values.first.store(static_cast<double*>(out) + i);
        values.second.store(static_cast<double*>(out) + i + V::size);
    }
    return 2 * attempts;
}

template <class V, class S>
[[gnu::flatten]] void transform_rows(const void* bytes, const double* u1, const double* u2,
                                     std::size_t count, void* out1, void* out2) {
    using T = typename S::Value;
    const auto sampler = sampler_at<S>(bytes);
    for (std::size_t i = 0; i < count; i += V::size) {
        const auto pair = sampler(V::load(u1 + i), V::load(u2 + i));
        sampler.scale(pair.first).store(static_cast<T*>(out1) + i);
        sampler.scale(pair.second).store(static_cast<T*>(out2) + i);
    }
}

template <class V, class R, class S> LANERNG_INLINE void erase_type(const S& sampler, Plan& plan) {
    static_assert(sizeof sampler <= sizeof plan.sampler && S::takes <= most_takes);
    plan.shape = S::shape();
    plan.value_size = sizeof(typename S::Value);
    plan.is_identity = std::same_as<S, StandardUniformSampler<double>>;
    if constexpr (S::steps > 1) {
        plan.transform = transform_by_steps<V, S>;
    } else if constexpr (std::same_as<S, BoxMullerSampler<double>> && V::size > 1) {
        plan.transform = transform_pairs<V, S>;
    } else {
        plan.transform = transform<std::conditional_t<S::pair == PairKind::polar, R, V>, S>;
    }
    plan.transform_rows = nullptr;
    if constexpr (S::gives == 2 && !S::rejects) {
        plan.transform_rows = transform_rows<V, S>;
    }
    __builtin_memcpy(plan.sampler, &sampler, sizeof sampler);
}

template <class R, class S>
LANERNG_INLINE bool draw_into(Cursor& cursor, const S& sampler, void* out) {
    typename S::Value value{};
    const bool drawn = draw_value<R>(cursor, sampler, value);
    __builtin_memcpy(out, &value, sizeof value);
    return drawn;
}

template <class R, class S>
[[gnu::flatten]] bool draw_planned(Cursor& cursor, const void* bytes, void* out) {
    return draw_into<R>(cursor, sampler_at<S>(bytes), out);
}

template <class V, class R, class D, class T>
[[gnu::flatten, gnu::noinline]] void make_plan(const void* distribution, Target target,
                                               Plan& plan) {
    with_sampler<D, T, R>(distribution, target, [&]<class S>(const S& sampler) {
        erase_type<V, R>(sampler, plan);
        plan.draw = nullptr;
        if constexpr (SlowToPlan<D>) {
            plan.draw = draw_planned<R, S>;
        }
        return Fault{};
    });
}

template <class V, class R, class D, class T>
[[gnu::flatten]] bool draw_one(Cursor& cursor, Request request, void* out) {
    const Target target{cursor.engine.kind, request.type};
    if constexpr (SlowToPlan<D>) {
        Plan plan;
        make_plan<V, R, D, T>(request.distribution, target, plan);
        return plan.draw(cursor, plan.sampler, out);
    } else {
        bool drawn = false;
        with_sampler<D, T, R>(request.distribution, target, [&](const auto& sampler) {
            drawn = draw_into<R>(cursor, sampler, out);
            return Fault{};
        });
        return drawn;
    }
}

} // namespace lanerng::detail
