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
        throw_fault(Spec<D>::name, bad, target.type);
    }
}

/// Makes `count` values, and returns the cursor that the scalar loop would leave. Throws
/// SegmentExhausted where the scalar loop would.
///
/// draw_one(cursor, index) is the scalar loop, which closes an open pair and opens the last one.
/// run(engine, attempts, index) runs that many attempts and returns the number of values. Both
/// write from place `index` on. No round has more attempts than are still needed if all are
/// accepted, so none runs past the scalar loop's last draw.
template <class DrawOne, class Run>
Cursor fill_in_bulk(const Piece& piece, const Shape& shape, std::size_t count, DrawOne draw_one,
                    Run run) {
    Cursor cursor = piece.cursor;
    const std::size_t pair_shift = shape.gives() - 1;
    for (std::size_t made = 0; made < count;) {
        const std::size_t attempts = (count - made) >> pair_shift;
        if (attempts == 0 || (pair_shift != 0 && cursor.pair.kind == shape.pair)) {
            if (!draw_one(cursor, made++)) {
                throw_exhausted(piece);
            }
            continue;
        }
        if (!cursor.left.take(attempts * shape.takes)) {
            throw_exhausted(piece);
        }
        cursor.pair.kind = PairKind::none;
        made += run(cursor.engine, attempts, made);
    }
    return cursor;
}

} // namespace lanerng::detail
