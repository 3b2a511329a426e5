// Builds an instruction set's kernel table from its lane types.
//
// Every function here is a template on a type local to the including file. So none is shared
// between files, and the linker cannot hand an AVX-512 copy to a CPU that lacks it.
#pragma once

#include "cpu/engines/column_kernels.hpp"
#include "cpu/engines/mrg_tile.hpp"
#include "cpu/kernels/samplers.hpp"

#include <lanerng/distributions/multivariate_normal.hpp>

namespace lanerng::detail {

/// Below this many draws, stepping beats starting the lanes.
inline constexpr std::size_t fewest_for_lanes = 20;

/// Below this many steps, a wide pack costs more to start than it saves.
inline constexpr std::size_t fewest_for_wide_lanes = 700;

template <class InstructionSet, unsigned StepsPerDraw>
LANERNG_INLINE void make_mrg_tile(mrg::State& state, double* tile, std::size_t count, bool coarse) {
    const auto fill = count * StepsPerDraw < fewest_for_wide_lanes
                          ? mrg::fill_tile<typename InstructionSet::ShortMrgLanes, StepsPerDraw>
                          : mrg::fill_tile<typename InstructionSet::MrgLanes, StepsPerDraw>;
    fill(state, tile, count, coarse);
}

template <class InstructionSet>
[[gnu::flatten]] void make_uniforms(AnyEngine& engine, double* tile, std::size_t count,
                                    bool coarse) {
    if constexpr (InstructionSet::MrgLanes::size > 1) {
        if (engine.kind == EngineKind::lehmer && count > 2) {
            u32* s = engine.state.s;
            s[0] = lehmer::fill_tile<typename InstructionSet::LehmerLanes>(s[0], s[1], tile, count);
            return;
        }
        if (engine.kind == EngineKind::mrg32k3a && count >= fewest_for_lanes) {
            make_mrg_tile<InstructionSet, 1>(engine.state, tile, count, coarse);
            return;
        }
        if (engine.kind == EngineKind::mrg32k3a53 && count >= fewest_for_lanes) {
            for (std::size_t done = 0; done < count; done += tile_size / 2) {
                make_mrg_tile<InstructionSet, 2>(engine.state, tile + done,
                                                 smaller(count - done, tile_size / 2), coarse);
            }
            return;
        }
    }
    AnyEngine local = engine;
    for (std::size_t i = 0; i < count; ++i) {
        tile[i] = local.uniform<Scalar<double, InstructionSet>>(coarse).value;
    }
    engine = local;
}

template <class V>
[[gnu::flatten]] void combine(const TableView& factor, std::size_t i, const double* rows,
                              double* out) {
    for (std::size_t lane = 0; lane < pack_multiple; lane += V::size) {
        coordinate<V>(factor, i, rows + lane, pack_multiple).store(out + lane);
    }
}

template <class V>
[[gnu::flatten]] void densities(const ProposalDensity& density, const double* x, std::size_t count,
                                double* out) {
    for (std::size_t i = 0; i < count; i += V::size) {
        density(V::load(x + i)).store(out + i);
    }
}

/// Copies whole cache lines with InstructionSet::stream_line, and the ends plainly.
template <class InstructionSet>
[[gnu::flatten]] void stream_bytes(void* to, const void* from, std::size_t bytes) {
    auto* target = static_cast<char*>(to);
    const auto* source = static_cast<const char*>(from);
    std::size_t done = smaller<std::size_t>(-reinterpret_cast<std::uintptr_t>(to) % 64, bytes);
    __builtin_memcpy(target, source, done);
    for (; done + 64 <= bytes; done += 64) {
        InstructionSet::stream_line(target + done, source + done);
    }
    __builtin_memcpy(target + done, source + done, bytes - done);
}

template <class InstructionSet, class D, class T> constexpr Kernels::Entry make_entry() {
    using R = Scalar<double, InstructionSet>;
    using V = typename InstructionSet::FormulaLanes;
    return {make_plan<V, R, D, SampledAs<D, T>>, draw_one<V, R, D, SampledAs<D, T>>};
}

/// Set names five lane types of double (FormulaLanes, MrgLanes, ShortMrgLanes, LehmerLanes,
/// ColumnLanes), and has stream_line and finish_streaming.
template <class InstructionSet, class... Ds>
consteval Kernels make_kernels(TypeList<Ds...> /*catalogue*/) {
    return {{{make_entry<InstructionSet, Ds, u64>(), make_entry<InstructionSet, Ds, u32>()}...},
            make_uniforms<InstructionSet>,
            lehmer::fill_tile<typename InstructionSet::FormulaLanes, float>,
            set_column<typename InstructionSet::ColumnLanes>,
            step_columns<InstructionSet>,
            combine<typename InstructionSet::LehmerLanes>,
            densities<typename InstructionSet::FormulaLanes>,
            stream_bytes<InstructionSet>,
            InstructionSet::finish_streaming};
}

} // namespace lanerng::detail
