// Builds an instruction set's table. Its header, with the struct InstructionSet, comes before this.
//
// InstructionSet names the packs of doubles that suit it: FormulaLanes for samplers, WideLanes for
// short formulas, ShortLanes for changing parameters, PhiloxLanes, and MrgLanes, ShortMrgLanes and
// ColumnLanes for MRG32k3a. Lanes<N> is a pack of any size. It also has stream_line and
// finish_streaming. `weaves` says whether the kernels of woven.hpp are quicker there, and
// `has_idle_units` whether xoshiro's lanes fit one register.
#pragma once

#include "cpu/engines/addresses.hpp"
#include "cpu/engines/engine_tiles.hpp"
#include "cpu/engines/sobol.hpp"
#include "cpu/engines/woven.hpp"
#include "distributions/narrowing.hpp"

#include <lanerng/distributions/multinomial.hpp>

namespace lanerng::detail {

template <class V>
[[gnu::flatten]] void densities(const ProposalDensity& density, const double* x, std::size_t count,
                                double* out) {
    for (std::size_t i = 0; i < count; i += V::size) {
        density(V::load(x + i)).store(out + i);
    }
}

template <class V>
[[gnu::flatten]] void narrow_values(const Narrowing& shared, const void* from, std::size_t count,
                                    void* to) {
    const Narrowing last = shared; // A local copy need not be read again after each store.
    const auto* const wide = static_cast<const u32*>(from);
    last.with_formula([&]<class T>(T /*zero*/, auto narrow) LANERNG_INLINE_LAMBDA {
        std::size_t i = 0;
        for (; i + V::size <= count; i += V::size) {
            narrow(As<u32, V>::load(wide + i)).store_low_bits(static_cast<T*>(to) + i);
        }
        for (; i < count; ++i) {
            narrow(Scalar<u32, V>::load(wide + i)).store_low_bits(static_cast<T*>(to) + i);
        }
    });
}

template <class V>
[[gnu::flatten]] void multinomials(std::size_t count, std::size_t length, const double* trials,
                                   const double* cells, const double* u, bool needs_refining,
                                   double* out) {
    for (std::size_t v = 0; v < count; v += V::size) {
        const auto cell_at = [&](u64 j) LANERNG_INLINE_LAMBDA {
            return V::load(cells + j * pack_multiple + v);
        };
        multinomial_counts(V::load(trials + v), length, cell_at, u + v, pack_multiple,
                           needs_refining, out + v);
    }
}

/// Copies whole cache lines with InstructionSet::stream_line, and the ends plainly.
template <class I>
[[gnu::flatten]] void stream_bytes(void* to, const void* from, std::size_t bytes) {
    auto* target = static_cast<char*>(to);
    const auto* source = static_cast<const char*>(from);
    std::size_t done = smaller<std::size_t>(-reinterpret_cast<std::uintptr_t>(to) % 64, bytes);
    __builtin_memcpy(target, source, done);
    for (; done + 64 <= bytes; done += 64) {
        I::stream_line(target + done, source + done);
    }
    __builtin_memcpy(target + done, source + done, bytes - done);
}

namespace kernels::LANERNG_ISA_NAME {

#define LANERNG_DECLARE(Type, header, shard) extern const DistributionKernels header;
LANERNG_DISTRIBUTIONS(LANERNG_DECLARE)
#undef LANERNG_DECLARE
extern const OperationKernels operations;
extern const OrderKernels orders;

#define LANERNG_ADDRESS(Type, header, shard) &(header),
template <class I, class... Es> consteval Kernels make_table(TypeList<Es...> /*engines*/) {
    Kernels kernels{{LANERNG_DISTRIBUTIONS(LANERNG_ADDRESS)},
                    {engine_kernels<Es, I>()...},
                    &operations,
                    &orders,
                    multinomials<typename I::ShortLanes>,
                    densities<typename I::FormulaLanes>,
                    sobol_rows<typename I::FormulaLanes>,
                    blocks_of_ids<typename I::FormulaLanes>,
                    uniforms_of_words<typename I::FormulaLanes>,
                    narrow_inputs<Input::uniform32, typename I::FormulaLanes>,
                    narrow_values<typename I::WideLanes>,
                    stream_bytes<I>,
                    I::finish_streaming};
    if constexpr (I::weaves) {
        add_woven<I>(kernels);
    }
    return kernels;
}
#undef LANERNG_ADDRESS

extern const Kernels table;
// NOLINTNEXTLINE(misc-definitions-in-headers): one file for each instruction set includes this.
constinit const Kernels table = make_table<InstructionSet>(Engines{});

} // namespace kernels::LANERNG_ISA_NAME
} // namespace lanerng::detail
