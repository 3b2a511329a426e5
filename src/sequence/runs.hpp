// What every back end's fill of a part of an array has in common.
#pragma once

#include <lanerng/detail/sequence/parts.hpp>

namespace lanerng::detail {

/// A part, as runs of consecutive values.
class Runs {
public:
    /// Throws what fill_part does, for a buffer of that many values.
    Runs(const Piece& piece, Request request, std::span<const Slice> part, std::size_t values);

    /// The place in the whole array of a run's first value.
    [[nodiscard]] u64 start(u64 run) const;

    /// Calls fill_run(piece, index) for runs `first` up to `last`, with a piece that stands at
    /// each. That must fill `length` values of the part, from that index on.
    template <class Fill> void for_each(Piece piece, u64 first, u64 last, Fill fill_run) const {
        for (u64 run = first, passed = 0; run < last; ++run) {
            const u64 place = start(run);
            skip_values(piece, shape, place - passed);
            fill_run(piece, run * length);
            passed = place + length;
        }
    }

    Shape shape;
    u64 count = 1;
    u64 length;
    Cursor after; ///< The generator, after the whole array.

private:
    struct Axis {
        u64 places;
        u64 stride;
    };

    u64 offset_ = 0;
    std::vector<Axis> outer_; ///< From the inside out.
};

/// Takes a part's values in rising order, in stretches that need not be whole runs.
struct RunWalker {
    const Runs& runs;
    Piece piece;
    u64 passed = 0;

    /// For `count` values from `first` on, calls fill(piece, done, some), which must take `some`.
    template <class Fill> void walk(u64 first, u64 count, Fill fill) {
        for (u64 done = 0; done < count;) {
            const u64 within = (first + done) % runs.length;
            const u64 place = runs.start((first + done) / runs.length) + within;
            const u64 some = smaller(count - done, runs.length - within);
            skip_values(piece, runs.shape, place - passed);
            fill(piece, done, some);
            passed = place + some;
            done += some;
        }
    }
};

} // namespace lanerng::detail
