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

} // namespace lanerng::detail
