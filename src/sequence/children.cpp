#include "distributions/names.hpp"
#include "system/system.hpp"

#include <lanerng/detail/sequence/children.hpp>

#include <algorithm>
#include <array>
#include <mutex>
#include <span>
#include <stdexcept>
#include <tuple>

namespace lanerng::detail {
namespace {

struct alignas(64) ChildrenMutex : std::mutex {};
using ChildrenMutexes = std::array<ChildrenMutex, 32>;

ChildrenMutexes& children_mutexes() {
    static ChildrenMutexes mutexes;
    // A thread that holds one at a fork is not there to release it.
    [[maybe_unused]] static const bool is_watched =
        os::after_each_fork([] { std::construct_at(&mutexes); });
    return mutexes;
}

using HandedRange = Children::Range;

[[noreturn]] void refuse_repeat(const HandedRange& wanted, u64 index, const std::string& what) {
    throw std::invalid_argument(name_of(wanted.level) + (" " + std::to_string(index)) +
                                " would repeat numbers, since it overlaps " + what +
                                ". To repeat numbers on purpose, copy the generator first");
}

[[noreturn]] void refuse_sibling(const HandedRange& wanted, u64 index, const HandedRange& other) {
    const std::string kind = other.level == Level::root ? "children of several kinds"
                             : other.level == wanted.level
                                 ? "segments of another length"
                                 : name_of(other.level) + std::string("s");
    refuse_repeat(wanted, index,
                  "the " + kind +
                      " that this generator has handed out. Take children of one kind and length "
                      "from each generator, as in stream(0).substream(k) and "
                      "stream(1).segment(k, length)");
}

/// Joins the two neighbours for which that refuses least in future.
void join_nearest(std::span<HandedRange> ranges, const LongCount& drawn) {
    const auto harm = [&](std::size_t i) {
        const HandedRange& first = ranges[i];
        const HandedRange& second = ranges[i + 1];
        const bool stops_parent = !(drawn < first.end) && drawn < second.begin;
        // The same child is allowed twice only where the parent cannot have drawn.
        const bool mixes = !first.is_like(second) || first.end < drawn;
        return std::tuple(stops_parent, mixes, second.begin - first.end);
    };
    std::size_t best = 0;
    for (std::size_t i = 1; i + 1 < ranges.size(); ++i) {
        best = harm(i) < harm(best) ? i : best;
    }
    ranges[best].level = std::get<1>(harm(best)) ? Level::root : ranges[best].level;
    ranges[best].end = ranges[best + 1].end;
    for (std::size_t i = best + 1; i + 1 < ranges.size(); ++i) {
        ranges[i] = ranges[i + 1];
    }
}

} // namespace

void Children::add(const Range& wanted, u64 index, const LongCount& drawn) {
    bool is_passed = wanted.begin < drawn;
    for (const Range& each : std::span(ranges, count)) {
        if (each.overlaps(wanted.begin, wanted.end) && !each.is_like(wanted)) {
            refuse_sibling(wanted, index, each);
        }
        // The parent skips what it has handed out, and never draws it.
        is_passed =
            is_passed && (wanted.begin < each.begin || each.end < smaller(wanted.end, drawn));
    }
    if (is_passed) {
        refuse_repeat(wanted, index,
                      "what this generator has drawn or skipped. Draw from children alone, as from "
                      "stream(0) and stream(1), or take a child further on");
    }
    ++changes;
    if (count == 0) {
        ranges[count++] = wanted;
        return;
    }
    // Most children carry on from the last, or lie within it.
    if (Range& last = ranges[count - 1];
        last.is_like(wanted) && !(wanted.begin < last.begin) && !(last.end < wanted.begin)) {
        last.end = larger(last.end, wanted.end);
        return;
    }
    Range all[most + 1];
    Range joined = wanted;
    u32 size = 0;
    u32 place = 0;
    for (const Range& each : std::span(ranges, count)) {
        if (each.is_like(wanted) && !(each.end < wanted.begin) && !(wanted.end < each.begin)) {
            joined.begin = smaller(joined.begin, each.begin);
            joined.end = larger(joined.end, each.end);
        } else {
            const bool is_before = each.begin < wanted.begin;
            place += is_before ? 1 : 0;
            all[size++ + (is_before ? 0 : 1)] = each;
        }
    }
    all[place] = joined;
    if (size == most) {
        join_nearest(all, drawn);
    }
    count = smaller(size + 1, most);
    std::copy_n(all, count, ranges);
}

bool Children::overlap(const LongCount& from, const LongCount& to) const {
    return (is_rest_given && from < to) ||
           std::any_of(ranges, ranges + count,
                       [&](const Range& each) { return each.overlaps(from, to); });
}

void Children::fence(const LongCount& drawn, const LongCount& extent, LongCount& left) {
    const Range* const next =
        std::find_if(ranges, ranges + count, [&](const Range& each) { return drawn < each.end; });
    const LongCount stop = is_rest_given            ? drawn
                           : next == ranges + count ? extent
                                                    : larger(next->begin, drawn);
    left = stop - drawn;
    fenced = extent - stop;
}

ChildrenLock::ChildrenLock(const Children& children)
    : mutex_(reinterpret_cast<std::uintptr_t>(&children) * u64{0x9e3779b97f4a7c15U} >> 59) {
    children_mutexes()[mutex_].lock();
}

ChildrenLock::~ChildrenLock() { children_mutexes()[mutex_].unlock(); }

} // namespace lanerng::detail
