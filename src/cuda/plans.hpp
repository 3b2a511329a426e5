#pragma once

#include "vector_body.hpp"

#include <cstddef>

namespace lanerng::detail {

/// Stores a sampler in a plan. Launcher::launch(gpu, body) runs a kernel body.
template <class Launcher, bool HasTable> struct PlanWriter {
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
        plan.shape = shape_of_sampler(sampler);
        plan.has_table = HasTable;
        if constexpr (HasTable) {
            static_assert(offsetof(S, table) == 0,
                          "the driver puts the device's view at the start");
        }
        if constexpr (makes_vectors<S>) {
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
        using Writer = PlanWriter<Launcher, std::is_base_of_v<TableView, D>>;
        using T = SampledAs<D, std::conditional_t<Part == 0, u64, u32>>;
        with_sampler<D, T, typename Writer::R>(request.distribution, {draws, request.type},
                                               Writer{plan});
    }
}

/// Launches Body<the sampler of that input> on a large engine. Those have no digits.
template <class Launcher, template <class, class, class> class Body, class Job>
void store_inputs(Gpu& gpu, Input input, const Job& job) {
    for_each_input([&]<Input In>() {
        if constexpr (In != Input::digit) {
            if (In == input) {
                using Store = Body<InputSampler<In>, Scalar<double, Launcher>, LargeEngine>;
                Launcher::launch(gpu, Store{{}, job.template on<LargeEngine>()});
            }
        }
    });
}

template <class Launcher>
void DrawStore<Launcher>::sequence(Gpu& gpu, Input input, const FillJob& job) {
    store_inputs<Launcher, FillBody>(gpu, input, job);
}

template <class Launcher>
void DrawStore<Launcher>::columns(Gpu& gpu, Input input, const ColumnJob& job) {
    store_inputs<Launcher, ColumnBody>(gpu, input, job);
}

template <class Launcher>
void DrawStore<Launcher>::sobol(Gpu& gpu, Input input, const SobolJob& job) {
    using R = Scalar<double, Launcher>;
    if (input == Input::uniform32) {
        Launcher::launch(gpu, SobolBody<InputSampler<Input::uniform32>, R>{{}, job});
    } else {
        Launcher::launch(gpu, SobolBody<InputSampler<Input::uniform64>, R>{{}, job});
    }
}

} // namespace lanerng::detail
