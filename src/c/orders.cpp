// The C interface's shuffles and samples.
#include "handles.hpp"

#include <lanerng/detail/sequence/orders.hpp>

#include <algorithm>

using namespace lanerng;
using namespace lanerng::c;
using detail::u64;

lanerng_status lanerng_shuffle(lanerng_generator* generator, void* items, size_t count,
                               size_t size) {
    return guarded([&] {
        detail::Piece& piece = settled_piece_of(generator, "shuffle");
        if (size == 0 || count > PTRDIFF_MAX / size) {
            detail::throw_bad_word("the size of an item",
                                   "at least 1, and small enough for memory to hold them all",
                                   size);
        }
        require_memory(items, count, "items");
        const auto at = [&](u64 place) { return static_cast<char*>(items) + place * size; };
        shuffle(piece, count, count == 0 ? 0 : count - 1,
                [&](u64 first, std::span<const u64> picks) {
                    for (const u64 pick : picks) {
                        if (pick != first) {
                            std::swap_ranges(at(first), at(first + 1), at(pick));
                        }
                        ++first;
                    }
                });
    });
}

lanerng_status lanerng_sample(lanerng_generator* generator, uint64_t population,
                              const double* weights, uint64_t* out, size_t count) {
    return guarded([&] {
        detail::Piece& piece = settled_piece_of(generator, "sample");
        require_memory(out, count, "out");
        if (weights != nullptr) {
            require_memory(weights, population, "weights");
        }
        std::ranges::copy(weights == nullptr ? sample(piece, population, count)
                                             : sample(piece, std::span(weights, population), count),
                          out);
    });
}
