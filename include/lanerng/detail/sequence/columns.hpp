#pragma once

#include <lanerng/detail/sequence/source.hpp>

namespace lanerng::detail {

/// Consecutive substreams that have all taken the same draws, so that the first describes them all.
struct Columns {
    Piece first;
    u64 count;
    /// The columns' engines in the kernels' layout, kept between fills. Copies share it, so they
    /// must stay on one thread.
    std::shared_ptr<struct ColumnCache> cache{};

    /// Column `index`, as a generator of its own would stand.
    [[nodiscard]] Piece column(u64 index) const;
};

/// The index of the last column. Throws std::invalid_argument for a bad count.
u64 last_column(u64 first, u64 count);

/// Throws std::invalid_argument unless the parent can hand out all of those substreams.
Columns columns_of(auto&& parent, u64 first, u64 count) {
    return {Piece::from(hand_out(parent, Level::substream, first, last_column(first, count))),
            count};
}

std::string save(const Columns& columns);
Columns load_columns(std::string_view text);
Columns load_columns(std::string_view text, EngineKind expected);

/// Lets the other back ends reach inside a Generator or Substreams.
struct Access {
    /// `*Access::state(source)` is a Piece or Columns that the library may change.
    template <class Source> static auto state(Source& source) { return source.lend(); }

    template <class Source> LANERNG_INLINE static const auto& own_state(const Source& source) {
        return source.state_;
    }

    template <class Source> static void give_rest(const Source& source) {
        source.state_.give_rest();
    }
};

} // namespace lanerng::detail
