#include "runs.hpp"

#include "distributions/names.hpp"
#include "distributions/narrowing.hpp"

#include <algorithm>
#include <stdexcept>

namespace lanerng::detail {
namespace {

constexpr u64 most_values_of_array = u64{1} << 62;

[[noreturn]] void refuse_part(const std::string& why) {
    throw std::invalid_argument("part: " + why);
}

} // namespace

Runs::Runs(const Piece& piece, Request request, std::span<const Slice> part, std::size_t values)
    : shape(shape_of(before_narrowing(request), piece.origin.kind)),
      length(larger<u64>(shape.length, 1)) {
    if (shape.rejects) {
        refuse_part(distribution_name(request.index) +
                    std::string(", with these parameters, rejects some draws, so no jump can find "
                                "a value's place; give each value an id in Keyed, or use a "
                                "distribution or method that works by inversion"));
    }
    const bool is_empty = std::ranges::count(part, 0, &Slice::length) != 0;
    u64 whole = is_empty ? 0 : length;
    for (std::size_t k = part.size(); k-- > 0;) {
        const Slice& slice = part[k];
        if (slice.begin > slice.end || slice.end > slice.length || slice.step == 0) {
            refuse_part("axis " + std::to_string(k) +
                        " must have begin <= end <= length, and a step of at least 1");
        }
        if (!is_empty && slice.length > most_values_of_array / whole) {
            refuse_part("the whole array must have at most 2^62 values");
        }
        const u64 places = divide_up(slice.end - slice.begin, slice.step);
        offset_ += slice.begin * whole;
        if (outer_.empty() && length == whole && slice.step == 1) {
            length *= places;
        } else if (places != 1) {
            outer_.push_back({places, slice.step * whole});
            count *= places;
        }
        whole *= slice.length;
    }
    count = length == 0 ? 0 : count;
    if (values != count * length) {
        refuse_part("the buffer must hold its " + std::to_string(count * length) + " values, got " +
                    std::to_string(values));
    }
    Piece moved = piece;
    skip_values(moved, shape, whole);
    after = moved.cursor;
}

u64 Runs::start(u64 run) const {
    u64 place = offset_;
    for (const Axis& axis : outer_) {
        place += run % axis.places * axis.stride;
        run /= axis.places;
    }
    return place;
}

} // namespace lanerng::detail
