#include "sample_counts.hpp"

#include <algorithm>

namespace lanerng::detail {

void SampleCounts::add(Extended value, double v) {
    first = count == 0 ? value : first;
    const long double offset =
        (static_cast<long double>(value.high) - first.high) + (value.low - first.low);
    sum += offset;
    squares += offset * offset;
    least = std::min(least, v);
    most = std::max(most, v);

    const double centred = v - 0.5;
    centred_sum += centred;
    centred_squares += centred * centred;
    turns += count >= 2 && (centred > recent[0]) != (recent[0] > recent[1]) ? 1 : 0;
    const auto joined = [&](unsigned bits, unsigned values) {
        std::size_t cell = cell_of(v, bits);
        for (unsigned i = 0; i + 1 < values; ++i) {
            cell = cell << bits | cell_of(recent[i] + 0.5, bits);
        }
        return cell;
    };
    if (count % 2 == 1) {
        ++pairs[joined(pair_bits, 2)];
    }
    if (count % 3 == 2) {
        ++triples[joined(triple_bits, 3)];
    }
    for (std::size_t lag = lags; lag-- > 0;) {
        products[lag] += centred * recent[lag];
        recent[lag] = lag == 0 ? centred : recent[lag - 1];
    }
    if (count < lags) {
        opening[count] = centred;
    }
    ++count;

    // In batches, so that the cache misses overlap.
    kept.push_back(v);
    if (kept.size() == (fine.empty() ? most_kept : 4096)) {
        fine.resize(std::size_t{1} << fine_bits);
        for (const double each : kept) {
            ++fine[cell_of(each, fine_bits)];
        }
        kept.clear();
    }
}

} // namespace lanerng::detail
