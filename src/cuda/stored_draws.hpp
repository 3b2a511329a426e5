// An engine with a large state would take registers from every kernel of the catalogue, or double
// their number. So a kernel of its own stores its inputs, and the catalogue's kernels read them.
// Sobol points are stored and read in the same way.
#pragma once

#include <lanerng/cuda/detail/fill_bodies.hpp>
#include <lanerng/cuda/detail/gpu.hpp>

namespace lanerng::detail {

template <class E> using IsSmall = std::bool_constant<sizeof(E) <= largest_small_engine>;
using SmallEngine = EngineAmong<TypesWhere<Engines, IsSmall, true>>;
using LargeEngine = EngineAmong<TypesWhere<Engines, IsSmall, false>>;

/// What the catalogue's kernels read from: a small engine, or else stored inputs.
struct KernelDraws {
    SmallEngine engine;
    const char* stored; ///< The next input, or null if the engine makes it.
    u64 row_bytes;      ///< Stored inputs are in rows, with one for each column.
    u64 input_bytes;

    static KernelDraws reading(const void* inputs, Input input, u64 columns = 1) {
        return {{}, static_cast<const char*>(inputs), columns * size_of(input), size_of(input)};
    }

    void set(const AnyEngine& small) { engine.set(small); }

    template <Input In, class R> LANERNG_INLINE As<InputType<In>, R> next() {
        if (stored == nullptr) {
            return engine.next<In, R>();
        }
        stored += row_bytes;
        return *reinterpret_cast<const InputType<In>*>(stored - row_bytes);
    }

    /// A stored input counts as one draw, and a stored column as a substream of 2^64.
    [[nodiscard]] LANERNG_INLINE u32 draws_for(Input input) const {
        return stored == nullptr ? engine.draws_for(input) : 1;
    }
    [[nodiscard]] LANERNG_INLINE Lengths lengths() const {
        return stored == nullptr ? engine.lengths() : Lengths{{}, {}, LongCount::power_of_two(64)};
    }

    LANERNG_INLINE void jump(const LongCount& draws) {
        if (stored == nullptr) {
            engine.jump(draws);
        } else {
            stored += draws.low * row_bytes + draws.middle * input_bytes;
        }
    }
};

/// Stores a large engine's inputs, or Sobol points. utilities.cu has the kernels for a device.
template <class Launcher> struct DrawStore {
    static void sequence(Gpu& gpu, Input input, const FillJob& job);
    static void columns(Gpu& gpu, Input input, const ColumnJob& job);
    static void sobol(Gpu& gpu, Input input, const SobolJob& job);
};

} // namespace lanerng::detail
