// Sobol points as every back end sees them.
#pragma once

#include <lanerng/detail/sequence/user_request.hpp>
#include <lanerng/distributions/detail/table.hpp>

#include <optional>

namespace lanerng::detail {

inline constexpr unsigned sobol_bits = 52;
inline constexpr std::size_t most_sobol_dimensions = 21201;

/// The coordinates of consecutive points form one long run, which is cut into rows of `width()`
/// values. A row is one point, or several if a point is too short to fill SIMD lanes.
///
/// The table's first line is row 0, as the bits of 1 + u. Row r is that, XORed with line c + 1 for
/// each bit c of r's Gray code. So going to the next row takes one XOR.
struct SobolView {
    TableView table;
    double origin = 1; ///< u is the word less this. A scrambled u is the middle of its cell.

    [[nodiscard]] LANERNG_INLINE u64 width() const { return table.entries; }
    [[nodiscard]] LANERNG_INLINE const double* line(u64 index) const {
        return table.cells + index * width();
    }

    /// The bits of 1 + u at that row, for a cell of the first line.
    template <class R>
    [[nodiscard]] LANERNG_INLINE As<u64, R> word_at(u64 row, const double* cell) const {
        auto word = As<u64, R>::load(cell);
        for (u64 gray = row ^ (row >> 1); gray != 0; gray >>= 1) {
            cell += width();
            word = gray % 2 == 0 ? word : word ^ As<u64, R>::load(cell);
        }
        return word;
    }
};

/// The draws that one fill reads.
struct SobolDraws {
    SobolView view;
    u64 row = 0;
    u64 place = 0;    ///< It may reach past the row, into later ones.
    double least = 0; ///< Keeps the unscrambled point 0 off a quantile's infinite end.

    template <class Bits>
    [[nodiscard]] LANERNG_INLINE As<double, Bits> uniform_of(Bits word) const {
        return max(from_bits(word) - view.origin, least);
    }
    template <class R> [[nodiscard]] LANERNG_INLINE R at(u64 index) const {
        const u64 cell = place + index;
        return uniform_of(
            view.word_at<R>(row + cell / view.width(), view.line(0) + cell % view.width()));
    }
};

/// Owns a view's table. Copies share it.
struct SobolTable : TableOwner {
    double origin = 1;

    SobolTable(std::vector<double> lines, u64 width, bool is_scrambled);
    [[nodiscard]] SobolView view() const { return {*this, origin}; }
};

/// What a Sobol object holds.
struct SobolState {
    u64 dimensions;
    std::optional<u64> seed; ///< None if it is unscrambled.
    SobolTable table;
    u64 next = 0; ///< The index of the next point.

    [[nodiscard]] u64 remaining() const { return (u64{1} << sobol_bits) - next; }
};

/// Throws std::invalid_argument unless there are 1 to 21,201 dimensions.
SobolState start_sobol(u64 dimensions, std::optional<u64> seed);

/// Throws SegmentExhausted, with nothing changed, if there are not that many points left.
void discard(SobolState& state, u64 points);

/// What a fill of `count` values would read. Throws unless they are whole points that are left.
SobolDraws draws_for(const SobolState& state, Request request, std::size_t count);

std::string save(const SobolState& state);
SobolState load_sobol(std::string_view text);

} // namespace lanerng::detail
