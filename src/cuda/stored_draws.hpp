// An engine with a large state would take registers from every kernel of the catalogue, or double
// their number. So a kernel of its own stores its draws, and the catalogue's kernels read them.
// Sobol points are stored and read in the same way.
#pragma once

#include <lanerng/cuda/detail/fill_bodies.hpp>
#include <lanerng/cuda/detail/gpu.hpp>

namespace lanerng::detail {

template <class E> using IsSmall = std::bool_constant<sizeof(E) <= largest_small_engine>;
using SmallEngine = EngineAmong<TypesWhere<Engines, IsSmall, true>>;
using LargeEngine = EngineAmong<TypesWhere<Engines, IsSmall, false>>;

/// What the catalogue's kernels draw from: a small engine, or else stored draws.
struct KernelDraws {
    SmallEngine engine;
    const double* stored; ///< The next draw, or null if the engine makes it.
    u64 columns;          ///< Stored draws are in rows, with one draw for each column.

    void set(const AnyEngine& small) { engine.set(small); }

    template <class R> LANERNG_INLINE R next(DrawForm form) {
        if (stored == nullptr) {
            return engine.next<R>(form);
        }
        stored += columns;
        return R::load(stored - columns);
    }

    /// A stored column counts as a substream of 2^64 draws.
    [[nodiscard]] LANERNG_INLINE Lengths lengths() const {
        return stored == nullptr ? engine.lengths() : Lengths{{}, {}, LongCount::power_of_two(64)};
    }

    LANERNG_INLINE void jump(const LongCount& draws) {
        if (stored == nullptr) {
            engine.jump(draws);
        } else {
            stored += draws.low * columns + draws.middle;
        }
    }
};

/// The sampler whose values are the draws, in a form that is chosen at run time.
struct DrawCopier : Sampler<double> {
    DrawForm form;

    template <class R> LANERNG_INLINE R operator()(R draw) const { return draw; }
};

/// Stores a large engine's draws, or Sobol points. utilities.cu has the kernels for a device.
template <class Launcher> struct DrawStore {
    static void sequence(Gpu& gpu, DrawForm form, const FillJob& job);
    static void columns(Gpu& gpu, DrawForm form, const ColumnJob& job);
    static void sobol(Gpu& gpu, const SobolJob& job);
};

} // namespace lanerng::detail
