// What the back ends share beyond the public headers.
#pragma once

#include <lanerng/detail/columns.hpp>

#include <string>

namespace lanerng::detail {

inline constexpr const char* engine_names[] = {"mrg32k3a", "mrg32k3a-53", "lehmer"};
inline constexpr const char* level_names[] = {"root", "stream", "substream", "segment"};
inline constexpr const char* type_names[] = {"f64", "f32", "i64", "i32", "u64", "u32"};

inline const char* name_of(EngineKind kind) { return engine_names[static_cast<u32>(kind)]; }
inline const char* name_of(Level level) { return level_names[static_cast<u32>(level)]; }
inline const char* name_of(OutputType type) { return type_names[static_cast<u32>(type)]; }

const char* distribution_name(u32 index);

/// The shortest digits that read back exactly.
std::string to_text(double x);

/// The most whole units that `wanted` values hold, in values; but at least one unit.
inline std::size_t whole_part(std::size_t wanted, std::size_t unit) {
    return larger<std::size_t>(wanted / unit, 1) * unit;
}

/// The piece's engine, `draws` before where it stands.
AnyEngine engine_before(const Piece& piece, const Count& draws);

/// Opens a pair on the last two draws taken.
void reopen_pair(Piece& piece, PairKind kind);

/// The rows that a fill of columns makes. They count from the start of an attempt, so an open pair
/// is made again, and its first row left out.
struct RowSpan {
    AnyEngine start; ///< The first column, before row 0.
    std::size_t begin;
    std::size_t end;
    Cursor after; ///< The first column, after the fill.
};

/// For a shape that rejects nothing. Throws if `values` is not whole rows, or if the draws would
/// run out.
RowSpan plan_rows(const Columns& columns, const Shape& shape, std::size_t values);

/// These throw std::invalid_argument if the shape rejects attempts.
void require_fixed_rate(const char* distribution, const Shape& shape);
void require_fixed_rate(Request request, const Shape& shape);

} // namespace lanerng::detail
