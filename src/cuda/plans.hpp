// Chooses the kernels that each sampler is built with, and stores a sampler in a plan.
#pragma once

#include "bodies/each.hpp"
#include "bodies/readers.hpp"
#include "bodies/stepping.hpp"
#include "bodies/vector.hpp"

#include <cstddef>

namespace lanerng::detail {

/// These have a kernel for most sources, and make 16 bytes at a time. To do that for the whole
/// catalogue would make the build several times as long.
using MostUsed = TypeList<Uniform, Exponential, Normal, Lognormal, Bernoulli>;

/// The attempts that make 16 bytes.
template <class S> inline constexpr u32 wide_group = 16 / sizeof(typename S::Value) / S::gives;

template <class Launcher, class S, class E> constexpr void add_engine(Launches& kernels) {
    using R = Scalar<double, Launcher>;
    constexpr u32 group = wide_group<S>;
    auto& launch = kernels.on_engine[Engines::index_of<E>()];
    if constexpr (std::same_as<E, Lehmer>) {
        launch = launch_body<Launcher,
                             DirectBody<S, R, LehmerReader<S::input, group * S::takes>, group>, E>;
    } else if constexpr (std::same_as<WholeDraws<E>, Xoshiro256x8>) {
        constexpr u32 inputs = 2 / words_for<E, S::input>;
        if constexpr (S::takes <= inputs) {
            using Reader = XoshiroReader<S::input, inputs>;
            launch = launch_body<Launcher, DirectBody<S, R, Reader, inputs / S::takes>, E>;
        }
    } else if constexpr (!std::same_as<WholeDraws<E>, Philox4x32>) { // Any engine can do this.
        launch =
            launch_body<Launcher, StagedBody<S, R, E, std::same_as<E, Mrg32k3a> ? group : 1>, E>;
    }
    if constexpr (S::kind == Kind::input || std::same_as<E, Mrg32k3a> ||
                  std::same_as<E, Philox4x32>) {
        kernels.on_substreams[Engines::index_of<E>()] =
            launch_body<Launcher, ColumnBody<S, R, EngineColumns<E>>, E>;
    }
}

template <class Launcher, class S, bool IsMostUsed> constexpr Launches kernels_for() {
    using R = Scalar<double, Launcher>;
    constexpr bool has_many = IsMostUsed && !S::rejects;
    Launches kernels = basic_kernels<Launcher, S, (has_many ? wide_group<S> : 1)>();
    if constexpr (has_many) {
        Engines::for_each([&]<class E>(std::type_identity<E> /*type*/) {
            if constexpr (runs_on<S, E>) {
                add_engine<Launcher, S, E>(kernels);
            }
        });
        if constexpr (S::takes == 1 && runs_on<S, Mrg32k3a>) {
            kernels.on_sobol = launch_body<Launcher, DirectBody<S, R, SobolReader<S::input>>>;
        }
    } else if constexpr (!S::rejects && runs_on<S, Mrg32k3a>) { // It has no quick jumps.
        kernels.on_engine[Engines::index_of<Mrg32k3a>()] =
            launch_body<Launcher, StagedBody<S, R, Mrg32k3a, 1>, Mrg32k3a>;
    }
    if constexpr (S::takes > 1 && !S::rejects) {
        kernels.on_stored_rows = launch_body<Launcher, ColumnBody<S, R, StoredColumns>>;
    }
    return kernels;
}

template <class Launcher, class Body> void launch_tasks(Gpu& gpu, const decltype(Body::job)& job) {
    Launcher::launch(gpu, Body{{}, job});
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
        plan.has_table = std::is_base_of_v<TableView, D>;
        if constexpr (Distribution<D>) {
            plan.each = launch_tasks<Launcher, EachBody<D, T, typename Writer::R>>;
            plan.parameter_bytes = sizeof(ParametersOf<D>);
        }
        if (request.distribution != nullptr) {
            with_sampler<D, T, typename Writer::R>(request.distribution, {draws, request.type},
                                                   Writer{plan});
        }
    }
}

} // namespace lanerng::detail
