#pragma once

#include "vector_body.hpp"

namespace lanerng::detail {

/// Stores a sampler in a plan. Launcher::launch(gpu, body) runs a kernel body.
template <class Launcher> struct PlanWriter {
    using R = Scalar<double, Launcher>;
    GpuPlan& plan;

    template <class S>
    static void fill(Gpu& gpu, const void* sampler, const FillJobOn<KernelDraws>& job) {
        Launcher::launch(gpu, FillBody<S, R, KernelDraws>{sampler_at<S>(sampler), job});
    }
    template <class S>
    static void fill_columns(Gpu& gpu, const void* sampler, const ColumnJobOn<KernelDraws>& job) {
        Launcher::launch(gpu, ColumnBody<S, R, KernelDraws>{sampler_at<S>(sampler), job});
    }
    template <class S>
    static void fill_vectors(Gpu& gpu, const void* sampler, const VectorJob& job) {
        Launcher::launch(gpu, VectorBody<S, R>{sampler_at<S>(sampler), job});
    }

    template <class S> LANERNG_INLINE Fault operator()(const S& sampler) const {
        plan.shape = S::shape();
        plan.gives_draw = S::gives_draw;
        plan.has_table = requires { sampler.table; };
        if constexpr (SamplesVectors<S>) {
            plan.shape.length = sampler.length();
            plan.fill_vectors = fill_vectors<S>;
            plan.element = Catalogue::index_of<typename S::Element>();
        } else {
            plan.fill = fill<S>;
            if constexpr (!S::rejects) {
                plan.fill_columns = fill_columns<S>;
            }
        }
        __builtin_memcpy(plan.sampler, &sampler, sizeof sampler);
        return {};
    }
};

template <class Launcher, unsigned Part, class D>
void make_gpu_plan(Request request, DrawTraits draws, GpuPlan& plan) {
    if constexpr (CpuOnly<D>) {
        throw std::invalid_argument(std::string(Spec<D>::name) + " runs only on the CPU");
    } else {
        using Writer = PlanWriter<Launcher>;
        using T = SampledAs<D, std::conditional_t<Part == 0, u64, u32>>;
        with_sampler<D, T, typename Writer::R>(request.distribution, {draws, request.type},
                                               Writer{plan});
    }
}

template <class Launcher>
void DrawStore<Launcher>::sequence(Gpu& gpu, DrawForm form, const FillJob& job) {
    using Body = FillBody<DrawCopier, Scalar<double, Launcher>, LargeEngine>;
    Launcher::launch(gpu, Body{{{}, form}, job.on<LargeEngine>()});
}

template <class Launcher>
void DrawStore<Launcher>::columns(Gpu& gpu, DrawForm form, const ColumnJob& job) {
    using Body = ColumnBody<DrawCopier, Scalar<double, Launcher>, LargeEngine>;
    Launcher::launch(gpu, Body{{{}, form}, job.on<LargeEngine>()});
}

template <class Launcher> void DrawStore<Launcher>::sobol(Gpu& gpu, const SobolJob& job) {
    using Body = SobolBody<DrawCopier, Scalar<double, Launcher>>;
    Launcher::launch(gpu, Body{{{}, DrawForm::uniform}, job});
}

} // namespace lanerng::detail

/// What a shard holds for each of its distributions: see cmake/shards.cmake. LANERNG_LAUNCHER is
/// the launcher's type, in lanerng::detail.
#define LANERNG_DEFINE_KERNELS(Type, header)                                                       \
    template <>                                                                                    \
    void lanerng::detail::Planners<lanerng::detail::LANERNG_LAUNCHER, LANERNG_PART>::header(       \
        Request request, DrawTraits draws, GpuPlan& plan) {                                        \
        make_gpu_plan<LANERNG_LAUNCHER, LANERNG_PART, Type>(request, draws, plan);                 \
    }
