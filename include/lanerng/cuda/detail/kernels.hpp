// A sampler's kernels, with its type erased.
#pragma once

#include <lanerng/cuda/detail/gpu.hpp>
#include <lanerng/cuda/detail/packing_body.hpp>
#include <lanerng/detail/sequence/sobol_points.hpp>

namespace lanerng::detail {

/// Rows `begin` up to `end` of substreams side by side, counted from the first value of an attempt.
struct ColumnRows {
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
    Launch<AnyEngine, ColumnRows> on_substreams[Engines::size];
    Launch<SobolDraws, Attempts> on_sobol;
    Launch<Stored, Attempts> on_stored;
    /// Only for a sampler that takes several inputs. For any other, rows are one long run.
    Launch<Stored, ColumnRows> on_stored_rows;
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

/// Whether S is ever planned on E. Only a Halved engine has samplers of 4-byte inputs.
template <class S, class E>
inline constexpr bool runs_on = EngineTraits<E>::draws().has(S::input) &&
                                (size_of(S::input) == 8 || S::kind == Kind::input ||
                                 EngineTraits<E>::draws().is_halved());

/// The body for a reader whose place is the number of a group.
template <class Launcher, class S, class Reader, u32 Group = 1>
using BodyByIndex = std::conditional_t<S::rejects, PackingBody<S, Scalar<double, Launcher>, Reader>,
                                       DirectBody<S, Scalar<double, Launcher>, Reader, Group>>;

template <class Launcher, class S, class E, u32 Group>
constexpr void add_philox(Launches& kernels) {
    using Reader = PhiloxReader<S::input, Group * S::takes, words_for<E, S::input>>;
    if constexpr (runs_on<S, E>) {
        kernels.on_engine[Engines::index_of<E>()] =
            launch_body<Launcher, BodyByIndex<Launcher, S, Reader, Group>, E>;
    }
}

/// The kernels that every sampler has: one on Philox, which makes Group attempts at a time, and one
/// for all other sources.
template <class Launcher, class S, u32 Group = 1> constexpr Launches basic_kernels() {
    Launches kernels{};
    add_philox<Launcher, S, Philox4x32, Group>(kernels);
    add_philox<Launcher, S, Halved<Philox4x32>, Group>(kernels);
    if constexpr (S::kind != Kind::input) {
        using Reader = StoredReader<S::input, S::takes>;
        kernels.on_stored = launch_body<Launcher, BodyByIndex<Launcher, S, Reader>>;
    }
    return kernels;
}

} // namespace lanerng::detail
