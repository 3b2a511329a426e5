// Chooses the kernels that each sampler is built with, and stores a sampler in a plan.
#pragma once

#include "bodies/readers.hpp"
#include "bodies/stepping.hpp"
#include "bodies/vector.hpp"

#include <cstddef>

namespace lanerng::detail {

/// These have a kernel for most sources, and make 16 bytes at a time. To do that for the whole
/// catalogue would make the build several times as long.
using MostUsed = TypeList<Uniform, Exponential, Normal, Lognormal, Bernoulli>;

template <class Launcher, class S, class E> constexpr void add_engine(Launches& kernels) {
    using R = Scalar<double, Launcher>;
    constexpr bool is_input = S::kind == Kind::input;
    constexpr u32 group = 16 / sizeof(typename S::Value) / S::gives;
    auto& launch = kernels.on_engine[Engines::index_of<E>()];
    if constexpr (std::same_as<E, Lehmer>) {
        launch = launch_body<Launcher, DirectBody<S, R, LehmerReader, group>, E>;
    } else if constexpr (std::same_as<E, Xoshiro256x8>) {
        if constexpr (S::takes == 1) {
            launch = launch_body<Launcher, DirectBody<S, R, XoshiroReader>, E>;
        }
    } else if constexpr (std::same_as<E, Philox4x32>) {
        launch = launch_body<Launcher, DirectBody<S, R, PhiloxReader, group>, E>;
    } else {
        launch =
            launch_body<Launcher, StagedBody<S, R, E, std::same_as<E, Mrg32k3a> ? group : 1>, E>;
    }
    if constexpr (is_input || std::same_as<E, Mrg32k3a> || std::same_as<E, Philox4x32>) {
        kernels.on_substreams[Engines::index_of<E>()] =
            launch_body<Launcher, ColumnBody<S, R, EngineColumns<E>>, E>;
    }
}

template <class Launcher, class S, bool IsMostUsed> constexpr Launches kernels_for() {
    using R = Scalar<double, Launcher>;
    Launches kernels{};
    if constexpr (IsMostUsed && !S::rejects) {
        if constexpr (S::kind != Kind::input) {
            kernels.on_stored = launch_body<Launcher, DirectBody<S, R, StoredReader>>;
        }
        Engines::for_each([&]<class E>(std::type_identity<E> /*type*/) {
            if constexpr (EngineTraits<E>::draws().has(S::input)) {
                add_engine<Launcher, S, E>(kernels);
            }
        });
        if constexpr (S::takes == 1 && !is_word(S::input)) {
            kernels.on_sobol = launch_body<Launcher, DirectBody<S, R, SobolReader>>;
        }
    } else {
        kernels = basic_kernels<Launcher, S>();
        if constexpr (!S::rejects && !is_word(S::input)) { // The default engine gets one too.
            kernels.on_engine[Engines::index_of<Mrg32k3a>()] =
                launch_body<Launcher, StagedBody<S, R, Mrg32k3a, 1>, Mrg32k3a>;
        }
    }
    if constexpr (S::takes > 1 && !S::rejects) {
        kernels.on_stored_rows = launch_body<Launcher, ColumnBody<S, R, StoredColumns>>;
    }
    return kernels;
}

template <class Launcher, class D> struct PlanWriter {
    using R = Scalar<double, Launcher>;
    GpuPlan& plan;

    template <class S>
    static void fill_vectors(Gpu& gpu, const void* sampler, const VectorJob& job) {
        Launcher::launch(gpu, VectorBody<S, R>(sampler_at<S>(sampler), job));
    }

    template <class S> static const Launches* kernels_of() {
        static const Launches kernels = kernels_for<Launcher, S, MostUsed::has<D>>();
        return &kernels;
    }

    template <class S> LANERNG_INLINE Fault operator()(const S& sampler) const {
        plan.shape = shape_of_sampler(sampler);
        plan.has_table = std::is_base_of_v<TableView, D>;
        if constexpr (std::is_base_of_v<TableView, D>) {
            static_assert(offsetof(S, table) == 0,
                          "the driver puts the device's view at the start");
        }
        if constexpr (makes_vectors<S>) {
            plan.fill_vectors = fill_vectors<S>;
            plan.element = Catalogue::index_of<typename S::Element>();
        } else if constexpr (S::kind != Kind::input) {
            plan.own_kernels = kernels_of<S>;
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
        using Writer = PlanWriter<Launcher, D>;
        using T = SampledAs<D, std::conditional_t<Part == 0, u64, u32>>;
        with_sampler<D, T, typename Writer::R>(request.distribution, {draws, request.type},
                                               Writer{plan});
    }
}

} // namespace lanerng::detail
