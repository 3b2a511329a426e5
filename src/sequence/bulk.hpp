// What every back end's fill has in common.
#pragma once

#include <lanerng/detail/sequence/request.hpp>

namespace lanerng::detail {

template <class S> LANERNG_INLINE S sampler_at(const void* bytes) {
    S sampler;
    __builtin_memcpy(&sampler, bytes, sizeof sampler);
    return sampler;
}

/// Calls use(sampler), which returns an empty Fault, or throws std::invalid_argument.
template <class D, class T, class R, class Use>
[[gnu::always_inline]] inline void with_sampler(const void* distribution, Target target, Use use) {
    const auto& d = *static_cast<const D*>(distribution);
    if (const Fault bad = Spec<D>::template plan<T, R>(d, target, use)) [[unlikely]] {
        throw_fault(name_in_messages(d), bad, target.type);
    }
}

/// The one fill loop, for any source of draws. It makes `count` values, or returns false.
///
/// draw_one(index) is the scalar loop, which closes an open pair and opens the last one.
/// run(attempts, index) runs that many attempts and returns the number of values. Both write from
/// place `index` on. No round has more attempts than are still needed if all are accepted, so none
/// runs past the scalar loop's last draw.
template <class DrawOne, class Run>
[[gnu::always_inline]] inline bool run_rounds(Position& position, const Shape& shape,
                                              std::size_t count, DrawOne draw_one, Run run) {
    const std::size_t pair_shift = shape.gives() - 1;
    for (std::size_t made = 0; made < count;) {
        const std::size_t attempts = (count - made) >> pair_shift;
        if (attempts == 0 || (pair_shift != 0 && position.pair.kind == shape.pair)) {
            if (!draw_one(made++)) {
                return false;
            }
            continue;
        }
        if (!position.left.take(attempts * shape.draws)) {
            return false;
        }
        position.pair.kind = PairKind::none;
        made += run(attempts, made);
    }
    return true;
}

/// The same on an engine, with draw_one(cursor, index) and run(engine, attempts, index). Returns
/// the cursor that the scalar loop would leave, and throws SegmentExhausted where that would.
template <class DrawOne, class Run>
Cursor fill_in_bulk(const Piece& piece, const Shape& shape, std::size_t count, DrawOne draw_one,
                    Run run) {
    Cursor cursor = piece.cursor;
    if (!run_rounds(
            cursor, shape, count, [&](std::size_t index) { return draw_one(cursor, index); },
            [&](std::size_t attempts, std::size_t index) {
                return run(cursor.engine, attempts, index);
            })) {
        throw_exhausted(piece);
    }
    return cursor;
}

} // namespace lanerng::detail
