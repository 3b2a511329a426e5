#include <lanerng/detail/sequence/ready.hpp>

namespace lanerng::detail {

void Ready::draw(Piece& piece, const Key& key, u32 distribution, OutputType type, void* out) {
    // Draws that soon change their key would pay more to make values ahead than they could gain.
    constexpr u32 fewest_repeats = 32;
    if (key.tag != key_.tag || key.distribution != key_.distribution) {
        settle(piece);
        key_ = key;
        index_ = distribution;
        type_ = type;
    }
    if (next_ == end_ && repeats_ >= fewest_repeats) {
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
    if (!(is_narrow(type) ? take(key.tag, static_cast<u32*>(out))
                          : take(key.tag, static_cast<u64*>(out)))) {
        detail::draw(piece, request(), out);
        ++repeats_;
    }
}

void Ready::catch_up(Piece& piece) {
    if (next_ >= end_) {
        piece.cursor = ahead_;
    } else { // Making them again finds the place even if attempts were rejected.
        fill(piece, request(), values_, next_, {});
    }
}

} // namespace lanerng::detail
