// The kernels of Generator::draw, which run the scalar loop for a few values.
#pragma once

#include "table.hpp"

namespace lanerng::detail {

template <class R, class S, class List>
LANERNG_INLINE bool draw_into(Position& position, EngineRef<List> engine, const S& sampler,
                              void* out, u32 count) {
    for (auto* to = static_cast<char*>(out); count != 0; --count) {
        typename S::Value value{};
        if (!draw_value<R>(position, engine, sampler, value)) [[unlikely]] {
            return false;
        }
        __builtin_memcpy(to, &value, sizeof value);
        to += sizeof value;
    }
    return true;
}

template <class R, class S>
[[gnu::flatten, gnu::noinline]] bool draw_planned(Position& position, EngineRef<> engine,
                                                  const void* bytes, void* out, u32 count) {
    // A copy would load whole vectors of it, and so wait until all earlier work had finished.
    return draw_into<R>(position, engine, *static_cast<const S*>(bytes), out, count);
}

template <class E> using DrawsWords = std::bool_constant<EngineTraits<E>::draws().has_words()>;

/// The engine must be one of the list's.
template <class I, class D, class T, class List>
LANERNG_INLINE bool draw_among(Position& position, EngineRef<> engine, FewValues wanted,
                               void* out) {
    using R = Scalar<double, I>;
    bool drawn = false;
    const Target target{draws_of<List>(engine.kind), wanted.type};
    with_sampler<D, T, R>(wanted.distribution, target, [&]<class S>(const S& sampler) {
        if constexpr (SlowToPlan<D>) {
            drawn = draw_planned<R, S>(position, engine, &sampler, out, wanted.count);
        } else {
            drawn = draw_into<R>(position, EngineRef<List>{engine.kind, engine.state}, sampler, out,
                                 wanted.count);
        }
        return Fault{};
    });
    return drawn;
}

/// Out of line, so that these engines and their methods add no work to the other engines' draws.
template <class I, class D, class T>
[[gnu::flatten, gnu::noinline]] bool draw_from_words(Position& position, EngineRef<> engine,
                                                     FewValues wanted, void* out) {
    using List = TypesWhere<Engines, DrawsWords, true>;
    return draw_among<I, D, T, List>(position, engine, wanted, out);
}

/// One copy serves every engine if the distribution is slow, or the processor has no SIMD.
template <class I, class D, class T>
[[gnu::flatten]] bool plan_and_draw(Position& position, EngineRef<> engine, FewValues wanted,
                                    void* out) {
    if constexpr (SlowToPlan<D> || I::FormulaLanes::size == 1) {
        return draw_among<I, D, T, Engines>(position, engine, wanted, out);
    } else {
        using List = TypesWhere<Engines, DrawsWords, false>;
        return draws_of(engine.kind).has_words()
                   ? draw_from_words<I, D, T>(position, engine, wanted, out)
                   : draw_among<I, D, T, List>(position, engine, wanted, out);
    }
}

} // namespace lanerng::detail
