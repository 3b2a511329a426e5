#pragma once

#include <lanerng/detail/sequence/cursor.hpp>

#include <string>
#include <string_view>
#include <vector>

namespace lanerng::detail {

enum class Level : u32 { root, stream, substream, segment };

/// A generator's piece of the sequence, and its place in it. In a Generator the Holder fits only
/// that generator's engine. In the compiled library it fits any engine.
template <class Holder> struct PieceOn {
    CursorOn<Holder> cursor;
    Holder origin;
    Level level;
    LongCount extent;

    LANERNG_INLINE static PieceOn starting_at(const Holder& origin, Level level, LongCount extent) {
        return {{{extent, {}}, origin}, origin, level, extent};
    }
    LANERNG_INLINE static PieceOn root(const Holder& origin) {
        return starting_at(origin, Level::root, origin.lengths().root);
    }

    /// The same piece in another holder, which must have its engine on its list.
    template <class Other> LANERNG_INLINE static PieceOn from(const PieceOn<Other>& other) {
        PieceOn made;
        made.set(other);
        return made;
    }
    template <class Other> LANERNG_INLINE void set(const PieceOn<Other>& other) {
        static_cast<Position&>(cursor) = other.cursor;
        cursor.engine.set(other.cursor.engine);
        origin.set(other.origin);
        level = other.level;
        extent = other.extent;
    }

    /// Whether children of that level may be made: levels only go down, but segments nest.
    [[nodiscard]] LANERNG_INLINE bool is_above(Level child_level) const {
        return level < child_level || child_level == Level::segment;
    }
    [[nodiscard]] LANERNG_INLINE bool holds(u64 index, const LongCount& length) const {
        const bool overflows = length.high != 0 && index >= extent.high / length.high;
        return !overflows && !(extent < length * index + length);
    }
    /// Child `index` of the given length, which this piece must hold.
    [[nodiscard]] LANERNG_INLINE PieceOn child(Level child_level, u64 index,
                                               const LongCount& length) const {
        Holder start = origin;
        start.jump(length * index);
        return starting_at(start, child_level, length);
    }
};

using Piece = PieceOn<AnyEngine>;

/// Throws std::invalid_argument, saying why the parent cannot have that child.
[[noreturn]] void refuse_child(const Piece& parent, Level level, u64 index,
                               const LongCount& length);

/// Throws SegmentExhausted, saying what the piece has left.
[[noreturn]] void throw_exhausted(const Piece& piece);

/// The same after a draw that failed. It first puts the engine back where the position says.
[[noreturn]] void rewind_and_throw_exhausted(Piece& piece);

/// Whether the two will give the same values and have the same children.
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
/// itself, it gets the very draws that the library is using. So such work asks was_used().
class Loan {
public:
    Loan(const Loan&) = delete;
    Loan& operator=(const Loan&) = delete;

    Piece& operator*() { return lent_; }

    [[nodiscard]] bool was_used() const {
        return own_.left != start_.left || own_.pair.kind != start_.pair.kind;
    }
    /// Puts the copy back where it started, and throws std::invalid_argument that blames `user`.
    [[noreturn]] void refuse_use(const char* user);
    void require_unused(const char* user) {
        if (was_used()) {
            refuse_use(user);
        }
    }

protected:
    explicit Loan(const Position& own) : own_(own), start_(own) {}
    ~Loan() = default;

private:
    const Position& own_;
    Position start_;
    Piece lent_;
};

/// Lends a generator's piece to the library, and takes back what the library has made of it.
template <class Holder> class LentPiece : public Loan {
public:
    explicit LentPiece(PieceOn<Holder>& own) : Loan(own.cursor), owner_(own) { (**this).set(own); }
    ~LentPiece() { owner_.set(**this); }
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

template <class Holder>
PieceOn<Holder> checked_child(const PieceOn<Holder>& parent, Level level, u64 index,
                              const LongCount& length) {
    if (length == LongCount{} || !parent.is_above(level) || !parent.holds(index, length)) {
        refuse_child(Piece::from(parent), level, index, length);
    }
    return parent.child(level, index, length);
}

// These throw std::invalid_argument for a child that the parent cannot have.
template <class Holder> PieceOn<Holder> stream_of(const PieceOn<Holder>& parent, u64 index) {
    return checked_child(parent, Level::stream, index, parent.origin.lengths().stream);
}
template <class Holder> PieceOn<Holder> substream_of(const PieceOn<Holder>& parent, u64 index) {
    return checked_child(parent, Level::substream, index, parent.origin.lengths().substream);
}
template <class Holder>
PieceOn<Holder> segment_of(const PieceOn<Holder>& parent, u64 index, u64 length) {
    return checked_child(parent, Level::segment, index, LongCount{length});
}

template <class Holder> void discard(PieceOn<Holder>& piece, u64 draws) {
    if (!piece.cursor.discard(draws)) {
        throw_exhausted_in(piece);
    }
}

} // namespace lanerng::detail
