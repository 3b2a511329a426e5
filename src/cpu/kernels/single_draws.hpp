// The kernels of Generator::draw, which run the scalar loop for one value.
#pragma once

#include "table.hpp"

namespace lanerng::detail {

template <class R, class S, class List>
LANERNG_INLINE bool draw_into(Position& position, EngineRef<List> engine, const S& sampler,
                              void* out) {
    typename S::Value value{};
    const bool drawn = draw_value<R>(position, engine, sampler, value);
    __builtin_memcpy(out, &value, sizeof value);
    return drawn;
}

template <class R, class S>
[[gnu::flatten]] bool draw_planned(Position& position, EngineRef<> engine, const void* bytes,
                                   void* out) {
    return draw_into<R>(position, engine, sampler_at<S>(bytes), out);
}

template <class E> using DrawsWords = std::bool_constant<EngineTraits<E>::draws().has_words()>;

/// The engine must be one of the list's.
template <class I, class D, class T, class List>
LANERNG_INLINE bool draw_among(Position& position, EngineRef<> engine, Request request, void* out) {
    using R = Scalar<double, I>;
    bool drawn = false;
    const Target target{draws_of<List>(engine.kind), request.type};
    with_sampler<D, T, R>(request.distribution, target, [&](const auto& sampler) {
        drawn = draw_into<R>(position, EngineRef<List>{engine.kind, engine.state}, sampler, out);
        return Fault{};
    });
    return drawn;
}

/// Out of line, so that these engines and their methods add no work to the other engines' draws.
template <class I, class D, class T>
[[gnu::flatten, gnu::noinline]] bool draw_from_words(Position& position, EngineRef<> engine,
                                                     Request request, void* out) {
    using List = TypesWhere<Engines, DrawsWords, true>;
    return draw_among<I, D, T, List>(position, engine, request, out);
}

/// For a distribution that is quick to plan. Without SIMD, one copy serves every engine.
template <class I, class D, class T>
LANERNG_INLINE bool plan_and_draw(Position& position, EngineRef<> engine, Request request,
                                  void* out) {
    if constexpr (I::FormulaLanes::size == 1) {
        return draw_among<I, D, T, Engines>(position, engine, request, out);
    } else {
        using List = TypesWhere<Engines, DrawsWords, false>;
        return draws_of(engine.kind).has_words()
                   ? draw_from_words<I, D, T>(position, engine, request, out)
                   : draw_among<I, D, T, List>(position, engine, request, out);
    }
}

} // namespace lanerng::detail
