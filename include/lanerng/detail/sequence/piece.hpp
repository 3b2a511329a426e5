#pragma once

#include <lanerng/detail/sequence/children.hpp>
#include <lanerng/detail/sequence/cursor.hpp>

#include <string>
#include <string_view>
#include <vector>

namespace lanerng::detail {

/// A stretch of the sequence, and a place in it. In a Generator the Holder fits only that
/// generator's engine. In the compiled library it fits any engine.
template <class Holder> struct StretchOn {
    CursorOn<Holder> cursor;
    Holder origin;
    Level level;
    LongCount extent;

    LANERNG_INLINE static StretchOn starting_at(const Holder& origin, Level level,
                                                LongCount extent) {
        return {{{extent, {}}, origin}, origin, level, extent};
    }

    /// The length of a child of that level. Only a segment's depends on `draws`.
    [[nodiscard]] LANERNG_INLINE LongCount length_of(Level child_level, u64 draws) const {
        return child_level == Level::segment  ? origin.draws_for_doubles({draws})
               : child_level == Level::stream ? origin.lengths().stream
                                              : origin.lengths().substream;
    }

    /// Whether children of that level may be made: levels only go down, but segments nest.
    [[nodiscard]] LANERNG_INLINE bool is_above(Level child_level) const {
        return level < child_level || child_level == Level::segment;
    }
    [[nodiscard]] LANERNG_INLINE bool holds(u64 index, const LongCount& length) const {
        const bool overflows = length.high != 0 && index >= extent.high / length.high;
        return !overflows && !(extent < length * index + length);
    }
    /// Child `index` of the given length, which this stretch must hold.
    [[nodiscard]] LANERNG_INLINE StretchOn child(Level child_level, u64 index,
                                                 const LongCount& length) const {
        Holder start = origin;
        start.jump(length * index);
        return starting_at(start, child_level, length);
    }

    /// The whole draws that may be taken, as users count them, or 2^64 - 1 if there are more.
    [[nodiscard]] LANERNG_INLINE u64 remaining() const {
        return (origin.draws_for(Input::uniform64) == 2 ? cursor.left.shifted_down(1) : cursor.left)
            .saturated();
    }
};

/// A generator's stretch, and what it has handed out of that.
template <class Holder> struct PieceOn : StretchOn<Holder> {
    Children children{};

    static PieceOn root(const Holder& origin) {
        return {StretchOn<Holder>::starting_at(origin, Level::root, origin.lengths().root)};
    }

    /// The same piece in another holder, which must have its engine on its list.
    template <class Other> static PieceOn from(const PieceOn<Other>& other) {
        PieceOn made;
        made.set(other);
        return made;
    }
    template <class Other> void set(const PieceOn<Other>& other) {
        static_cast<Position&>(this->cursor) = other.cursor;
        this->cursor.engine.set(other.cursor.engine);
        this->origin.set(other.origin);
        this->level = other.level;
        this->extent = other.extent;
        children = other.children;
    }

    /// How far it stands from its origin.
    [[nodiscard]] LongCount drawn() const {
        return this->extent - children.fenced - this->cursor.left;
    }
    /// Sets the counts, and not the engine, for that place.
    void stand_at(const LongCount& drawn) {
        children.fence(drawn, this->extent, this->cursor.left);
    }

    [[nodiscard]] PieceOn without_children() const {
        PieceOn bare{static_cast<const StretchOn<Holder>&>(*this)};
        bare.stand_at(drawn());
        return bare;
    }

    /// For a piece that other threads may be taking children of.
    [[nodiscard]] PieceOn locked_copy() const {
        const ChildrenLock lock(children);
        return *this;
    }

    /// Notes that a copy has another owner, so that this one draws no more.
    void give_rest() {
        const ChildrenLock lock(children);
        children.is_rest_given = true;
        ++children.changes;
        stand_at(drawn());
    }
};

using Piece = PieceOn<AnyEngine>;

/// Gives `moved` the children of `own`, if they are places in the same piece.
void adopt_children(Piece& moved, const Piece& own);

/// Throws std::invalid_argument that blames `user` for taking the draws of its own caller.
[[noreturn]] void throw_used_by(const char* user);

/// Throws std::invalid_argument, saying why the parent cannot have that child.
[[noreturn]] void refuse_child(const Piece& parent, Level level, u64 index,
                               const LongCount& length);

/// Throws SegmentExhausted, saying what the piece has left.
[[noreturn]] void throw_exhausted(const Piece& piece);

/// The same after a draw that failed. It first puts the engine back where the position says.
[[noreturn]] void rewind_and_throw_exhausted(Piece& piece);

/// Whether the two stand at the same place in the same piece, whatever they have handed out.
bool operator==(const Piece& a, const Piece& b);

/// `family` is what Python needs to go on spawning children. The library only stores it.
std::string save(const Piece& piece, const std::vector<u64>& family = {});

/// These throw std::invalid_argument for a text that save() did not write.
Piece load_piece(std::string_view text);
Piece load_piece(std::string_view text, EngineKind expected);
Piece load_piece(std::string_view text, std::vector<u64>& family);

/// A copy of a generator's piece, on which the library works.
///
/// If the library calls a user's function meanwhile, and that function draws from the generator
/// itself, or takes a child there, it gets the very draws that the library is using. So such work
/// asks was_used().
class Loan {
public:
    Loan(const Loan&) = delete;
    Loan& operator=(const Loan&) = delete;

    Piece& operator*() { return lent_; }

    /// Whether the owner can take back a piece on that engine. A C++ Generator has only its own.
    [[nodiscard]] bool can_hold(EngineKind kind) const {
        return holds_any_engine_ || kind == lent_.origin.kind;
    }

    /// `work` is the copy as far as it has got.
    [[nodiscard]] bool was_used(const Piece& work) const {
        return own_.left + children_.fenced != start_.left || own_.pair.kind != start_.pair.kind ||
               (has_new_children() && children_.overlap(lent_.extent - start_.left, work.drawn()));
    }
    /// Puts the copy back where it started, and throws std::invalid_argument that blames `user`.
    [[noreturn]] void refuse_use(const char* user);
    void require_unused(const char* user) {
        if (was_used(lent_)) {
            refuse_use(user);
        }
    }

protected:
    Loan(const Position& own, const Children& children, bool holds_any_engine)
        : own_(own), children_(children), start_{own.left + children.fenced, own.pair},
          changes_(children.changes), holds_any_engine_(holds_any_engine) {}
    ~Loan() = default;

    [[nodiscard]] bool has_new_children() const { return children_.changes != changes_; }

private:
    const Position& own_;
    const Children& children_;
    Position start_; ///< Its `left` reaches to the end of the piece.
    u32 changes_;
    bool holds_any_engine_;
    Piece lent_;
};

/// Lends a generator's piece to the library, and takes back what the library has made of it.
template <class Holder> class LentPiece : public Loan {
public:
    explicit LentPiece(PieceOn<Holder>& own)
        : Loan(own.cursor, own.children, std::same_as<Holder, AnyEngine>), owner_(own) {
        (**this).set(own);
    }
    ~LentPiece() {
        if (has_new_children()) {
            adopt_children(**this, Piece::from(owner_));
        }
        owner_.set(**this);
    }
    LentPiece(const LentPiece&) = delete;
    LentPiece& operator=(const LentPiece&) = delete;

private:
    PieceOn<Holder>& owner_;
};

// The functions below work directly on a generator's own piece. They copy it into the library's
// larger holder only to throw an error.

template <class Holder>
[[noreturn, gnu::noinline]] void throw_exhausted_in(PieceOn<Holder>& piece) {
    rewind_and_throw_exhausted(*LentPiece(piece));
}

/// Hands out children `first` to `last`, and returns the first. Only segments have a length in
/// `draws`. Throws std::invalid_argument for children that the parent cannot have.
template <class Holder>
PieceOn<Holder> hand_out(PieceOn<Holder>& parent, Level level, u64 first, u64 last, u64 draws = 0) {
    const LongCount length = parent.length_of(level, draws);
    if (length == LongCount{} || !parent.is_above(level) || !parent.holds(last, length)) {
        refuse_child(Piece::from(parent.locked_copy()), level, last, length);
    }
    {
        const ChildrenLock lock(parent.children);
        const LongCount drawn = parent.drawn();
        parent.children.add({length * first, length * last + length, level, length}, first, drawn);
        parent.stand_at(drawn);
    }
    return {parent.child(level, first, length)};
}

auto stream_of(auto&& parent, u64 index) { return hand_out(parent, Level::stream, index, index); }
auto substream_of(auto&& parent, u64 index) {
    return hand_out(parent, Level::substream, index, index);
}
auto segment_of(auto&& parent, u64 index, u64 draws) {
    return hand_out(parent, Level::segment, index, index, draws);
}

/// Moves past outputs of the engine that the library has used.
template <class Holder> void advance(PieceOn<Holder>& piece, u64 outputs) {
    if (!piece.cursor.discard({outputs})) {
        throw_exhausted_in(piece);
    }
}

/// Skips draws, as users count them. It may pass over children.
template <class Holder> void discard(PieceOn<Holder>& piece, u64 draws) {
    const LongCount outputs = piece.origin.draws_for_doubles({draws});
    const LongCount drawn = piece.drawn();
    if (piece.extent - drawn < outputs) {
        throw_exhausted(Piece::from(piece.without_children()));
    }
    piece.cursor.jump(outputs);
    piece.stand_at(drawn + outputs);
}

} // namespace lanerng::detail
