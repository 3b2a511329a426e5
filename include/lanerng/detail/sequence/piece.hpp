#pragma once

#include <lanerng/detail/sequence/cursor.hpp>

#include <string>
#include <string_view>

namespace lanerng::detail {

enum class Level : u32 { root, stream, substream, segment };

/// A generator's piece of the sequence, and its place in it.
struct Piece {
    Cursor cursor;
    AnyEngine origin;
    Level level;
    LongCount extent;

    LANERNG_INLINE static Piece starting_at(const AnyEngine& origin, Level level,
                                            LongCount extent) {
        return {{origin, extent, {}}, origin, level, extent};
    }
    LANERNG_INLINE static Piece root(const AnyEngine& origin) {
        return starting_at(origin, Level::root, lengths_of(origin.kind).period);
    }

    /// Whether children of that level may be made: levels only go down, but segments nest.
    [[nodiscard]] LANERNG_INLINE bool is_above(Level child_level) const {
        return level < child_level || child_level == Level::segment;
    }
    [[nodiscard]] LANERNG_INLINE bool holds(u64 index, const LongCount& length) const {
        return !(extent < length * index + length);
    }
    /// Child `index` of the given length, which this piece must hold.
    [[nodiscard]] LANERNG_INLINE Piece child(Level child_level, u64 index,
                                             const LongCount& length) const {
        AnyEngine start = origin;
        start.jump(length * index);
        return starting_at(start, child_level, length);
    }
};

// These throw std::invalid_argument for a child that the parent cannot have.
Piece stream_of(const Piece& parent, u64 index);
Piece substream_of(const Piece& parent, u64 index);
Piece segment_of(const Piece& parent, u64 index, u64 length);

/// Throws SegmentExhausted, saying what the piece has left.
[[noreturn]] void throw_exhausted(const Piece& piece);

void discard(Piece& piece, u64 draws);

/// Whether the two will give the same values and have the same children.
bool operator==(const Piece& a, const Piece& b);

std::string save(const Piece& piece);

/// These throw std::invalid_argument for a text that save() did not write.
Piece load_piece(std::string_view text);
Piece load_piece(std::string_view text, EngineKind expected);

} // namespace lanerng::detail
