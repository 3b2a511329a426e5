#include "batch_values.hpp"

#include <algorithm>
#include <cmath>

namespace lanerng {

void BatchValues::grow(std::size_t j) {
    if (j >= most) {
        detail::throw_too_many_values();
    }
    rows_.resize(std::max(rows_.size(), j + 1));
    for (; size_ <= j; ++size_) {
        rows_[size_].assign(points_, NAN); // So that a value left unset is reported.
    }
}

namespace detail {

void throw_too_many_values() {
    throw std::invalid_argument("integrate: the integrand may give at most " +
                                std::to_string(BatchValues::most) + " values at a point");
}

void require_same_parts(std::size_t before, std::size_t now) {
    if (now != before || now == 0) {
        throw std::invalid_argument(
            now == 0
                ? "integrate: the integrand gave no values"
                : "integrate: the integrand must give the same number of values at every point, "
                  "but gave " +
                      std::to_string(now) + " after " + std::to_string(before));
    }
}

} // namespace detail
} // namespace lanerng
