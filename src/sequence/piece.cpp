#include "distributions/names.hpp"
#include "processor/float_mode.hpp"
#include "rewind.hpp"

#include <lanerng/detail/sequence/parts.hpp>
#include <lanerng/errors.hpp>

namespace lanerng::detail {
namespace {

struct Tag;

/// How many children of that length the piece holds, for messages.
std::string room_in(const Piece& piece, const LongCount& length) {
    if (!piece.holds(0, length)) {
        return "none";
    }
    u64 last = 0;
    for (u64 bit = u64{1} << 63; bit != 0; bit >>= 1) {
        last |= piece.holds(last | bit, length) ? bit : 0;
    }
    return "0 to " + std::to_string(last);
}

bool is_same_stretch(const Piece& a, const Piece& b) {
    return a.origin == b.origin && a.level == b.level && a.extent == b.extent;
}

/// Opens a pair on the engine's next draws.
void read_pair(OpenPair& pair, AnyEngine& engine, PairKind kind) {
    const StandardFloatMode mode;
    pair = {.kind = kind};
    for (double& u : pair.u) {
        u = kind == PairKind::box_muller_32
                ? engine.next<Input::word32, Scalar<double, Tag>>().value
                : engine.next<Input::uniform64, Scalar<double, Tag>>().value;
    }
}

} // namespace

void refuse_child(const Piece& parent, Level level, u64 index, const LongCount& length) {
    if (length == LongCount{}) {
        throw_bad_word("segment: the length", "at least 1", 0);
    }
    const std::string child = name_of(level);
    if (!parent.is_above(level)) {
        throw std::invalid_argument(
            "a " + std::string(name_of(parent.level)) + " has no " + child +
            "s: levels only go down (root, stream, substream, segment), so that none overlap");
    }
    throw std::invalid_argument(child + " " + std::to_string(index) + " does not fit: this " +
                                name_of(parent.origin.kind) + " " + name_of(parent.level) +
                                " holds " + room_in(parent, length));
}

void throw_exhausted(const Piece& piece) {
    const bool has_short_period = piece.origin.lengths().root.saturated() != UINT64_MAX;
    if (piece.children.is_rest_given) {
        throw SegmentExhausted(
            "this generator has been given to a Buffered or a KernelSource, so a "
            "draw would repeat their numbers; give each a stream of its own");
    }
    if (piece.children.fenced != LongCount{}) {
        throw SegmentExhausted(
            "this generator has handed out its next draws to a child, so it would repeat the "
            "child's numbers. Draw from children alone, as from stream(0) and stream(1). To repeat "
            "numbers on purpose, copy the generator first");
    }
    std::string message = "out of draws: this " + std::string(name_of(piece.origin.kind)) + " " +
                          (piece.level == Level::root ? "period" : name_of(piece.level)) +
                          " has only " + std::to_string(piece.remaining()) + " left";
    if (has_short_period && piece.level != Level::segment) {
        message += "; MRG32k3a and the default engine have room for any run";
    }
    throw SegmentExhausted(message);
}

void rewind_and_throw_exhausted(Piece& piece) {
    piece.cursor.engine = engine_before(piece, {});
    throw_exhausted(piece);
}

void throw_used_by(const char* user) {
    throw std::invalid_argument(user + std::string(" must not draw from the generator that is "
                                                   "calling it, or take a child that overlaps the "
                                                   "caller's draws; give it a stream of its own"));
}

void Loan::refuse_use(const char* user) {
    lent_.cursor.pair = start_.pair;
    lent_.stand_at(lent_.extent - start_.left);
    lent_.cursor.engine = engine_before(lent_, {});
    throw_used_by(user);
}

void adopt_children(Piece& moved, const Piece& own) {
    if (is_same_stretch(moved, own) && !own.children.is_empty()) {
        const LongCount drawn = moved.drawn();
        moved.children = own.children;
        moved.stand_at(drawn);
    }
}

bool operator==(const Piece& a, const Piece& b) {
    return is_same_stretch(a, b) && a.cursor.engine == b.cursor.engine && a.drawn() == b.drawn() &&
           a.cursor.pair.kind == b.cursor.pair.kind;
}

AnyEngine engine_before(const Piece& piece, const LongCount& draws) {
    AnyEngine engine = piece.origin;
    engine.jump(piece.drawn() - draws);
    return engine;
}

void reopen_pair(Piece& piece, PairKind kind) {
    AnyEngine engine = engine_before_pair(piece, kind);
    read_pair(piece.cursor.pair, engine, kind);
}

void skip_values(Piece& piece, const Shape& shape, u64 values) {
    if (values == 0) {
        return;
    }
    Cursor& cursor = piece.cursor;
    const unsigned pair_shift = shape.gives() - 1;
    values -= pair_shift != 0 && cursor.pair.kind == shape.pair ? 1 : 0;
    const bool opens_pair = (values & pair_shift) != 0;
    const LongCount jumped = LongCount{values >> pair_shift} * shape.draws;
    const LongCount draws = jumped + LongCount{opens_pair ? shape.draws : 0};
    if (cursor.left < draws) {
        throw_exhausted(piece);
    }
    cursor.left = cursor.left - draws;
    cursor.engine.jump(jumped);
    cursor.pair.kind = PairKind::none;
    if (opens_pair) {
        read_pair(cursor.pair, cursor.engine, shape.pair);
    }
}

} // namespace lanerng::detail
