// Runs samplers over tiles. V is a pack of doubles, and R one lane of double.
#pragma once

#include "kernels.hpp"

namespace lanerng::detail {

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
            made += result.value.store_kept(values + made, mask_bits(result.accepted) & real);
        } else {
            result.value.store(values + i);
        }
    }
    return S::rejects ? made : attempts * S::gives;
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
    plan.transform = transform<std::conditional_t<S::pair == PairKind::polar, R, V>, S>;
    plan.transform_rows = nullptr;
    if constexpr (S::gives == 2 && !S::rejects) {
        plan.transform_rows = transform_rows<V, S>;
    }
    __builtin_memcpy(plan.sampler, &sampler, sizeof sampler);
}

template <class V, class R, class D, class T>
[[gnu::flatten]] void make_plan(const void* distribution, Target target, Plan& plan) {
    with_sampler<D, T, R>(distribution, target, [&](const auto& sampler) {
        erase_type<V, R>(sampler, plan);
        return Fault{};
    });
}

template <class R, class D, class T>
[[gnu::flatten]] bool draw_one(Cursor& cursor, const void* distribution, OutputType type,
                               void* out) {
    bool drawn = false;
    with_sampler<D, T, R>(distribution, {cursor.engine.kind, type}, [&](const auto& sampler) {
        T value{};
        drawn = draw_value<R>(cursor, sampler, value);
        __builtin_memcpy(out, &value, sizeof value);
        return Fault{};
    });
    return drawn;
}

} // namespace lanerng::detail
