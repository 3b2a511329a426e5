#include "processor/float_mode.hpp"

#include <lanerng/detail/sequence/ready.hpp>

namespace lanerng::detail {

template <std::size_t Bytes>
void Ready<Bytes>::draw(Piece& piece, u32 distribution, OutputType type, void* out) {
    if (next_ == end_) {
        index_ = distribution;
        type_ = type;
        if (is_ahead()) {
            piece.cursor = ahead_;
        } else {
            ahead_ = piece.cursor;
        }
        const u32 count = repeats_;
        drop();
        if (try_fill(ahead_, ahead_.engine.ref(), request(), values_, count, {})) {
            end_ = count;
            repeats_ = smaller(2 * count, static_cast<u32>(sizeof values_ / size_of(type)));
        }
    }
    if (!(is_narrow(type) ? take(key_.tag, static_cast<u32*>(out))
                          : take(key_.tag, static_cast<u64*>(out)))) {
        detail::draw(piece, request(), out);
    }
}

template <std::size_t Bytes> void Ready<Bytes>::catch_up(Piece& piece) {
    if (next_ >= end_) {
        piece.cursor = ahead_;
    } else { // Making them again finds the place even if attempts were rejected.
        const KeptFloatFlags flags;
        fill(piece, request(), values_, next_, {});
    }
}

template class Ready<2048>;
template class Ready<16384>;

} // namespace lanerng::detail
