#pragma once

#include "jobs.hpp"

namespace lanerng::detail {

/// Stores a sampler in a plan. Launcher::launch(gpu, body) runs a kernel body.
template <class Launcher> struct PlanWriter {
    using R = Scalar<double, Launcher>;
    GpuPlan& plan;

    template <class S> static void fill(Gpu& gpu, const void* sampler, const FillJob& job) {
        Launcher::launch(gpu, FillBody<S, R>{sampler_at<S>(sampler), job});
    }
    template <class S>
    static void fill_columns(Gpu& gpu, const void* sampler, const ColumnJob& job) {
        Launcher::launch(gpu, ColumnBody<S, R>{sampler_at<S>(sampler), job});
    }

    template <class S> LANERNG_INLINE Fault operator()(const S& sampler) const {
        plan.shape = S::shape();
        plan.has_table = requires { sampler.table; };
        plan.fill = fill<S>;
        plan.fill_columns = nullptr;
        if constexpr (!S::rejects) {
            plan.fill_columns = fill_columns<S>;
        }
        __builtin_memcpy(plan.sampler, &sampler, sizeof sampler);
        return {};
    }
};

/// Plans a request whose output type has the size of Word.
template <class Launcher, class Word, class... Ds>
void make_gpu_plan(TypeList<Ds...> /*catalogue*/, Request request, EngineKind engine,
                   GpuPlan& plan) {
    using Writer = PlanWriter<Launcher>;
    using Planner = void (*)(const void*, Target, Writer);
    constexpr Planner planners[] = {[](const void* d, Target target, Writer writer) {
        with_sampler<Ds, SampledAs<Ds, Word>, typename Writer::R>(d, target, writer);
    }...};
    planners[request.index](request.distribution, {engine, request.type}, Writer{plan});
}

} // namespace lanerng::detail
