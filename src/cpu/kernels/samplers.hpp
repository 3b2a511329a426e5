// Runs samplers over tiles. V is a pack of doubles, R one lane of double, and I an InstructionSet.
//
// Every kernel is a template on a type that is local to the file being compiled. So none is shared
// between files, and the linker cannot hand an AVX-512 copy to a CPU that lacks it.
#pragma once

#include "attempts.hpp"
#include "changing.hpp"
#include "single_draws.hpp"
#include "table.hpp"
#include "vectors.hpp"

namespace lanerng::detail {

template <class V, class S>
[[gnu::flatten]] std::size_t transform(const void* bytes, const void* inputs, std::size_t attempts,
                                       void* out, u32* accepted) {
    const auto sampler = sampler_at<S>(bytes);
    return run_attempts<V, S>([&](std::size_t /*i*/)
                                  LANERNG_INLINE_LAMBDA -> const S& { return sampler; },
                              inputs, attempts, out, accepted);
}

/// Pairs of doubles go back to the places that their draws had, so the lanes may be in any order.
template <class V, class S>
[[gnu::flatten]] std::size_t transform_pairs(const void* bytes, const void* inputs,
                                             std::size_t attempts, void* out, u32* /*accepted*/) {
    const auto* const tile = static_cast<InputsOf<S>>(inputs);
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

/// The same for a FloatNormalSampler. Its logarithm, its angle and its formula each have a loop.
template <class I, class S>
[[gnu::flatten]] std::size_t transform_float_pairs(const void* bytes, const void* inputs,
                                                   std::size_t attempts, void* out,
                                                   u32* /*accepted*/) {
    using Wide = As<float, typename I::WideLanes>;
    using V = As<float, typename I::FormulaLanes>;
    const auto sampler = sampler_at<S>(bytes);
    alignas(64) float squares[step_attempts];
    for (std::size_t first = 0; first < attempts; first += step_attempts) {
        const std::size_t count = smaller(attempts - first, step_attempts);
        const u32* const tile = static_cast<const u32*>(inputs) + 2 * first;
        float* const values = static_cast<float*>(out) + 2 * first;
        for (std::size_t i = 0; i < count; i += Wide::size) {
            S::square_of(split_words(As<u64, Wide>::load(tile + 2 * i)).first).store(squares + i);
        }
        for (std::size_t i = 0; i < count; i += V::size) {
            finish_float_pairs(sampler.affine, V::load(squares + i), tile + 2 * i, values + 2 * i);
        }
        if constexpr (decltype(S::formula)::loops != 0) {
            apply_formula<typename I::WideLanes, S>(bytes, values, 2 * count);
        }
    }
    return 2 * attempts;
}

template <class V, class S>
[[gnu::flatten]] void transform_rows(const void* bytes, void* const* inputs, std::size_t count,
                                     void* const* out) {
    using T = typename S::Value;
    const auto sampler = sampler_at<S>(bytes);
    InputsOf<S> rows[S::takes];
    __builtin_memcpy(static_cast<void*>(rows), static_cast<const void*>(inputs), sizeof rows);
    T* const values[] = {static_cast<T*>(out[0]), static_cast<T*>(out[S::gives - 1])};
    for (std::size_t i = 0; i < count; i += V::size) {
        InputOf<S, V> u[S::takes];
        LANERNG_UNROLL
        for (unsigned k = 0; k < S::takes; ++k) {
            u[k] = InputOf<S, V>::load(rows[k] + i);
        }
        const auto result = attempt(sampler, u);
        if constexpr (S::gives == 2) {
            sampler.scale(result.value.first).store(values[0] + i);
            sampler.scale(result.value.second).store(values[1] + i);
        } else {
            result.value.store(values[0] + i);
        }
    }
}

template <class V, class S> LANERNG_INLINE void describe_standard(const S& sampler, Plan& plan) {
    plan.finish = nullptr;
    if constexpr (S::law == StandardLaw::float_exponential) {
        plan.scaling = {0, 1, sampler.minus_mean};
    } else {
        plan.scaling = {sampler.affine.shift, sampler.affine.stretch, 1};
        if constexpr (decltype(S::formula)::loops != 0) {
            plan.finish = apply_formula<V, S>;
        } else if constexpr (!std::same_as<decltype(S::formula), Unchanged>) {
            plan.scaling.factor = sampler.formula.factor;
        }
    }
}

template <class I, class S> LANERNG_INLINE void erase_type(const S& sampler, Plan& plan) {
    using R = Scalar<double, I>;
    using V =
        std::conditional_t<size_of(S::input) == 4, typename I::WideLanes, typename I::FormulaLanes>;
    static_assert(sizeof sampler <= sizeof plan.sampler && S::takes <= most_takes);
    plan.shape = shape_of_sampler(sampler);
    plan.value_size = sizeof(typename S::Value);
    if constexpr (S::kind == Kind::input) {
        plan.transform = nullptr;
    } else if constexpr (makes_vectors<S>) {
        // The kernels give doubles, so one pair serves both types of output.
        using Wide = typename WithWideValues<S>::Type;
        plan.coordinates = find_coordinates<V, Wide>;
        plan.coordinates_of_one = find_one_vector<typename I::ShortLanes, Wide>;
        plan.element = Catalogue::index_of<typename S::Element>();
        plan.short_vectors = nullptr;
        if constexpr (S::kind == Kind::vector && V::size > 1) {
            plan.short_vectors = suits_short_vectors(sampler) ? find_short_vectors<V, S> : nullptr;
        }
    } else if constexpr (V::size == 1) {
        plan.transform = transform<V, S>;
    } else if constexpr (S::kind == Kind::ziggurat) {
        plan.transform = transform_by_ziggurat<V, S>;
    } else if constexpr (S::pair == PairKind::box_muller_32) {
        plan.transform = transform_float_pairs<I, S>;
    } else if constexpr (S::gives == 2 && !S::rejects && sizeof(typename S::Value) == 8) {
        plan.transform = transform_pairs<V, S>;
    } else {
        plan.transform = transform<std::conditional_t<S::pair == PairKind::polar, R, V>, S>;
    }
    plan.standard = V::size > 1 ? S::law : StandardLaw::none;
    if constexpr (V::size > 1 && S::law != StandardLaw::none) {
        describe_standard<V>(sampler, plan);
    }
    plan.transform_rows = nullptr;
    if constexpr (S::takes > 1 && !S::rejects) {
        static_assert(S::takes <= most_takes / 2, "each row needs room to be padded");
        plan.transform_rows = transform_rows<V, S>;
    }
    plan.sampler_size = sizeof sampler;
    __builtin_memcpy(plan.sampler, &sampler, sizeof sampler);
}

template <class I, class D, class T>
[[gnu::flatten, gnu::noinline]] void make_plan(const void* distribution, Target target,
                                               Plan& plan) {
    using R = Scalar<double, I>;
    with_sampler<D, T, R>(distribution, target, [&]<class S>(const S& sampler) {
        erase_type<I>(sampler, plan);
        plan.draw = nullptr;
        if constexpr (SlowToPlan<D>) {
            plan.draw = draw_planned<R, S>;
        }
        return Fault{};
    });
}

template <class I, class D> consteval DistributionKernels kernels_of() {
    using Wide = SampledAs<D, u64>;
    using Narrow = SampledAs<D, u32>;
    DistributionKernels kernels{{make_plan<I, D, Wide>, make_plan<I, D, Narrow>}, {}, nullptr};
    if constexpr (Distribution<D>) {
        kernels.draw[0] = plan_and_draw<I, D, Wide>;
        kernels.draw[1] = plan_and_draw<I, D, Narrow>;
    }
    using W = std::conditional_t<HasLongPlan<D>, typename I::FormulaLanes, typename I::ShortLanes>;
    if constexpr (W::size > 1 &&
                  requires(const W* p, Sorter<D, W> lanes) { Spec<D>::plan_lanes(p, {}, lanes); }) {
        kernels.sort = sort_lanes<D, W>;
    }
    return kernels;
}

} // namespace lanerng::detail

/// What a shard holds for each of its distributions: see cmake/shards.cmake.
#define LANERNG_DEFINE_KERNELS(Type, header)                                                       \
    namespace lanerng::detail::kernels::LANERNG_ISA_NAME {                                         \
    extern const DistributionKernels header;                                                       \
    constinit const DistributionKernels header = kernels_of<InstructionSet, Type>();               \
    }
