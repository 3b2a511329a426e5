// What a generator has handed out, so that nobody gets the same numbers twice by accident.
#pragma once

#include <lanerng/detail/base/long_count.hpp>

namespace lanerng::detail {

enum class Level : u32 { root, stream, substream, segment };

/// Places are measured from the parent's origin. It owns no memory, so that C's generator does not.
struct Children {
    /// Neighbouring children of one kind. The level is `root` if they are of several kinds.
    struct Range {
        LongCount begin;
        LongCount end;
        Level level;
        LongCount length; ///< Of each child.

        [[nodiscard]] bool is_like(const Range& other) const {
            return level != Level::root && level == other.level && length == other.length;
        }
        [[nodiscard]] bool overlaps(const LongCount& from, const LongCount& to) const {
            return from < to && begin < to && from < end;
        }
    };
    /// With more ranges than this, the nearest two are joined, and the gap counts as handed out.
    static constexpr u32 most = 4;

    u32 count = 0;
    u32 changes = 0; ///< Lets a copy see that the original has handed out more.
    /// Whether a Buffered or a KernelSource has all that is left to draw.
    bool is_rest_given = false;
    /// The part of the piece from the next range on. The cursor's `left` does not count it, so a
    /// draw stops there by the test that it makes anyway.
    LongCount fenced;
    Range ranges[most]; ///< In order. None overlap.

    [[nodiscard]] bool is_empty() const { return count == 0 && !is_rest_given; }

    /// Notes children `index` and on, of a parent that stands at `drawn`. If they would repeat
    /// numbers, it changes nothing and throws std::invalid_argument.
    void add(const Range& wanted, u64 index, const LongCount& drawn);

    /// Whether any of them has a draw between those places.
    [[nodiscard]] bool overlap(const LongCount& from, const LongCount& to) const;

    /// Shares a piece's draws after `drawn` between `left` and `fenced`.
    void fence(const LongCount& drawn, const LongCount& extent, LongCount& left);
};

/// Taking a child changes its parent, though threads may do it to one that is const. So whatever
/// reads or writes a const generator holds this. The mutex is not in the generator, whose bytes
/// Fortran copies at any time.
class ChildrenLock {
public:
    explicit ChildrenLock(const Children& children);
    ~ChildrenLock();
    ChildrenLock(const ChildrenLock&) = delete;
    ChildrenLock& operator=(const ChildrenLock&) = delete;

private:
    std::size_t mutex_;
};

} // namespace lanerng::detail
