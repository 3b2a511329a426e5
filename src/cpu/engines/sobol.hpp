// The kernel of Sobol points.
#pragma once

#include "cpu/kernels/table.hpp"

#include <lanerng/detail/sequence/sobol_points.hpp>

namespace lanerng::detail {

/// Writes `rows` rows from `row` on, whose words are in `words`, and leaves the next row's there.
/// A pack of places stays in registers while it runs down the rows.
template <class V>
[[gnu::flatten]] void sobol_rows(const SobolView& shared, double* words, u64 row, std::size_t rows,
                                 double* out) {
    using Bits = As<u64, V>;
    const SobolView view = shared; // A local copy need not be read again after each store.
    const std::size_t width = view.width();
    const auto run_down = [&](Bits word, std::size_t place) LANERNG_INLINE_LAMBDA {
        for (std::size_t i = 0; i < rows; ++i) {
            (from_bits(word) - view.origin).store(out + i * width + place);
            word = word ^ Bits::load(view.line(1 + __builtin_ctzll(row + i + 1)) + place);
        }
        word.store(words + place);
    };
    // The last pack may overlap the one before it, which will have moved their shared words on.
    const Bits last = Bits::load(words + width - V::size);
    for (std::size_t place = 0; place + V::size < width; place += V::size) {
        run_down(Bits::load(words + place), place);
    }
    run_down(last, width - V::size);
}

} // namespace lanerng::detail
