// The C interface's shuffles, samples, choices and permutations.
#include "handles.hpp"

#include <lanerng/detail/sequence/orders.hpp>

#include <lanerng/detail/sequence/bijection.hpp>
#include <lanerng/detail/sequence/rows_of_parameters.hpp>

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

lanerng_status lanerng_categorical(lanerng_generator* generator, const double* rows, size_t length,
                                   int are_logits, uint64_t* out, size_t count) {
    return guarded([&] {
        detail::Piece& piece = settled_piece_of(generator, "choose");
        require_memory(out, count, "out");
        require_memory(rows, length > SIZE_MAX / (count + 1) ? SIZE_MAX : length * count, "rows");
        const auto fetch = [rows](size_t first, size_t some, double* to) {
            std::copy_n(rows + first, some, to);
        };
        choose_in_rows(piece, {length, fetch}, are_logits != 0 ? Chances::logits : Chances::weights,
                       detail::OutputType::uint64, out, count, {generator->threads});
    });
}

namespace {

lanerng_status permute(u64 size, u64 seed, bool is_inverse, detail::Indices indices, u64* out,
                       size_t count, unsigned threads) {
    return guarded([&] {
        require_memory(out, count, "out");
        require_memory(indices.step == 0 ? indices.list : out, count, "the indices");
        try {
            permute(detail::Bijection::of(size, seed), is_inverse, indices,
                    detail::OutputType::uint64, out, count, {checked_threads(threads)});
        } catch (const std::out_of_range& error) {
            throw std::invalid_argument(error.what());
        }
    });
}

} // namespace

lanerng_status lanerng_permutation_fill(uint64_t size, uint64_t seed, uint64_t first, uint64_t* out,
                                        size_t count, unsigned threads) {
    return permute(size, seed, false, {.first = first}, out, count, threads);
}

lanerng_status lanerng_permutation_take(uint64_t size, uint64_t seed, const uint64_t* places,
                                        uint64_t* out, size_t count, unsigned threads) {
    return permute(size, seed, false, {.list = places, .step = 0}, out, count, threads);
}

lanerng_status lanerng_permutation_index(uint64_t size, uint64_t seed, const uint64_t* items,
                                         uint64_t* out, size_t count, unsigned threads) {
    return permute(size, seed, true, {.list = items, .step = 0}, out, count, threads);
}
