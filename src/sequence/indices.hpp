// What every back end's permutations and choices have in common.
#pragma once

#include <lanerng/detail/sequence/bijection.hpp>

#include <span>

namespace lanerng::detail {

/// Throws std::invalid_argument unless the type is an integer of 64 or 32 bits that holds every
/// number below `size`.
void check_index_type(const char* subject, OutputType type, u64 size);

/// The same for a permutation's items. It throws std::out_of_range if indices that have no list
/// pass its end.
void check_request(const Bijection& order, const Indices& indices, OutputType type,
                   std::size_t count);

/// These throw std::invalid_argument: for choices from rows of that length, and for a bad row.
void check_rows(std::size_t length, OutputType type);
void check_row(std::span<const double> row, u64 index, bool are_logits);

/// Stores them as that type, from place `first` of `out` on.
void store_integers(std::span<const u64> values, OutputType type, void* out, std::size_t first);

} // namespace lanerng::detail
