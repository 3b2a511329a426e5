// A sampler's kernels, with its type erased.
#pragma once

#include <lanerng/cuda/detail/direct_body.hpp>
#include <lanerng/cuda/detail/gpu.hpp>
#include <lanerng/detail/sequence/sobol_points.hpp>

namespace lanerng::detail {

/// Rows `begin` up to `end` of substreams side by side, counted from the first value of an attempt.
struct Rows {
    u64 columns;
    u64 begin;
    u64 end;
    void* out;
};

/// Each launches one kernel, which is built for one source. Where there is none, a kernel of the
/// source's stores its inputs, and on_stored reads them.
struct Launches {
    template <class Source, class Job>
    using Launch = void (*)(Gpu& gpu, const void* sampler, const Source& source, const Job& job);
    using Stored = const void*;

    Launch<AnyEngine, Attempts> on_engine[Engines::size]; ///< By the engine's kind.
    Launch<AnyEngine, Rows> on_substreams[Engines::size];
    Launch<SobolDraws, Attempts> on_sobol;
    Launch<Stored, Attempts> on_stored;
    /// Only for a sampler that takes several inputs. For any other, rows are one long run.
    Launch<Stored, Rows> on_stored_rows;
};

/// Launcher::launch(gpu, body) runs a kernel body. A Body is made from its sampler, its source and
/// its job. If the source is an AnyEngine, it holds an E.
template <class Launcher, class Body, class E = void, class Source, class Job>
void launch_body(Gpu& gpu, const void* sampler, const Source& source, const Job& job) {
    const auto& own = *static_cast<const decltype(Body::sampler)*>(sampler);
    if constexpr (std::is_void_v<E>) {
        Launcher::launch(gpu, Body(own, source, job));
    } else {
        Launcher::launch(gpu, Body(own, source.template as<E>(), job));
    }
}

/// The kernels that every sampler has: one on Philox, and one for all other sources.
template <class Launcher, class S> constexpr Launches basic_kernels() {
    using R = Scalar<double, Launcher>;
    Launches kernels{};
    if constexpr (EngineTraits<Philox4x32>::draws().has(S::input)) {
        kernels.on_engine[Engines::index_of<Philox4x32>()] =
            launch_body<Launcher, DirectBody<S, R, PhiloxReader>, Philox4x32>;
    }
    kernels.on_stored = launch_body<Launcher, DirectBody<S, R, StoredReader>>;
    return kernels;
}

} // namespace lanerng::detail
