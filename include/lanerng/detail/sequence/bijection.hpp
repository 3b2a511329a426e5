// The keyed bijection of a Permutation. docs/sequences.md gives its exact steps. It uses no
// floating point, so it may run in the caller's code.
#pragma once

#include <lanerng/detail/base/seeding.hpp>
#include <lanerng/detail/sequence/request.hpp>

#include <bit>

namespace lanerng::detail {

/// A Feistel network on a number's row and column, in a table that is just large enough (Black and
/// Rogaway, "Ciphers with arbitrary finite domains", 2002). Each round adds a hash of one to the
/// other. Exclusive or would give only even permutations.
struct Bijection {
    static constexpr u64 most_items = u64{1} << 63;
    /// Up to this size, the order is a true shuffle, and `key` lists it in digits of four bits.
    static constexpr u64 most_listed = 16;

    u64 size;
    u64 key;
    u64 key_step;
    u32 rows;
    u32 column_bits;
    u32 passes; ///< Of two rounds each.

    /// Throws std::invalid_argument for more than most_items.
    LANERNG_HOST_DEVICE static Bijection of(u64 size, u64 seed) {
        if (size > most_items) {
            refuse_word("permutation: the size", "at most 2^63", size);
        }
        SplitMix64 words{SplitMix64{seed}.next() ^ size};
        if (size <= most_listed) {
            u64 list = 0xfedcba9876543210U;
            for (u64 i = 0; i + 1 < size; ++i) {
                const auto j = i + static_cast<u64>(u128{words.next()} * (size - i) >> 64);
                const u64 difference = (list >> 4 * i ^ list >> 4 * j) & 15;
                list ^= difference << 4 * i | difference << 4 * j;
            }
            return {size, list, 0, 0, 0, 0};
        }
        u32 bits = 5; // The sizes with fewer are listed.
        while ((size - 1) >> bits != 0) {
            ++bits;
        }
        const u32 column_bits = bits == 63 ? 32 : bits / 2;
        // A pass leaves a trace of two numbers' difference with a chance of 1 / the shorter side.
        const u32 passes = larger(5U, 3 + divide_up(24U, (bits - 1) / 2));
        const u64 key = words.next();
        return {
            size,        key,   words.next() | 1, static_cast<u32>(((size - 1) >> column_bits) + 1),
            column_bits, passes};
    }

    /// Only the low half of the result counts.
    template <class Bits> LANERNG_INLINE static Bits hash(const Bits& x, u64 round_key) {
        const Bits first = multiply_low_words(x ^ round_key, Bits(0xd2511f53U));
        const Bits second =
            multiply_low_words(first ^ (first >> 32) ^ (round_key >> 32), Bits(0xcd9e8d57U));
        return second ^ (second >> 32);
    }

    /// One trip through the network, for lanes of u64. The result may be in the table's spare
    /// cells.
    template <bool IsInverse, class Bits>
    [[nodiscard]] LANERNG_INLINE Bits trip(const Bits& x) const {
        const u64 mask = (u64{1} << column_bits) - 1;
        const auto wrapped = [this](const Bits& row) LANERNG_INLINE_LAMBDA {
            return row + ((row >> 32) & u64{rows}); // It was from -rows up to rows.
        };
        Bits row = x >> static_cast<int>(column_bits);
        Bits column = x & mask;
        u64 own = IsInverse ? key + key_step * 2 * (passes - 1) : key;
        LANERNG_DO_NOT_UNROLL
        for (u32 pass = 0; pass < passes;
             ++pass, own += (IsInverse ? 0 - key_step : key_step) * 2) {
            if constexpr (!IsInverse) {
                column = (column + hash(row, own)) & mask;
            }
            const Bits move = multiply_low_words(hash(column, own + key_step), Bits(rows)) >> 32;
            row = wrapped(IsInverse ? row - move : (row - u64{rows}) + move);
            if constexpr (IsInverse) {
                column = (column - hash(row, own)) & mask;
            }
        }
        return row << static_cast<int>(column_bits) | column;
    }

    /// x must be below the size. Tag is as for Scalar.
    template <bool IsInverse, class Tag = Bijection>
    [[nodiscard]] LANERNG_INLINE u64 at(u64 x) const {
        if (size <= most_listed) {
            u64 place = IsInverse ? 0 : x;
            while (IsInverse && (key >> 4 * place & 15) != x) {
                ++place;
            }
            return IsInverse ? place : key >> 4 * place & 15;
        }
        do {
            x = trip<IsInverse>(Scalar<u64, Tag>(x)).value;
        } while (x >= size);
        return x;
    }
};

/// A list of integers of 64 or 32 bits, or with none, first + i step.
struct Indices {
    const void* list = nullptr;
    OutputType type = OutputType::uint64;
    u64 first = 0;
    i64 step = 1;
};

/// Throws std::out_of_range.
[[noreturn]] void throw_beyond(const Bijection& order, u64 index, bool is_signed);

/// Throws std::out_of_range for a bad index, before it writes anything, and std::invalid_argument
/// if the type cannot hold every item. `out` may be the list itself.
void permute(const Bijection& order, bool is_inverse, Indices indices, OutputType type, void* out,
             std::size_t count, FillOptions options);

} // namespace lanerng::detail
