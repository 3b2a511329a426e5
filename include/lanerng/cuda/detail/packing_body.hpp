// The kernel of a sampler that rejects attempts. Each accepted value goes straight to its place in
// the output, so memory is written once and never read.
//
// A block makes a tile of attempts in shared memory. To learn how many values come before its own,
// it adds up the counts that earlier tiles have posted, back to one that has posted its total
// (Merrill and Garland, "Single-pass parallel prefix scan with decoupled look-back", 2016). Tiles
// are handed out in order, so each that it waits for is already running.
#pragma once

#include <lanerng/cuda/detail/direct_body.hpp>

namespace lanerng::detail {

/// In device memory that starts as zeros. A word for each tile follows it.
struct Packing {
    static constexpr u32 tile = 16 * block_threads;
    // A tile's word is one of these, plus its own count or the total up to its end.
    static constexpr u32 has_count = 1U << 30;
    static constexpr u32 has_total = 2U << 30;

    // Up to the last attempt that was wanted.
    u32 attempts;
    u32 accepted;
    u32 next_tile;

    [[nodiscard]] LANERNG_INLINE volatile u32* words() { return reinterpret_cast<u32*>(this + 1); }

    LANERNG_INLINE u32 take_tile() {
#ifdef __CUDA_ARCH__
        return atomicAdd(&next_tile, 1);
#else
        return next_tile++;
#endif
    }
};

/// What a block keeps in shared memory to place the accepted attempts of a tile.
struct alignas(16) TilePlaces {
    static constexpr u32 group = 8;
    static constexpr u32 window = 32;

    unsigned char accepted[Packing::tile]; ///< 1 or 0 for each attempt.
    u32 masks[block_threads];              ///< The same as bits, for 16 attempts each.
    u32 before[block_threads];             ///< The tile's values before each mask's.
    u32 group_counts[block_threads / group];
    u32 earlier[window];
    u32 index;
    u32 count;
    u32 start; ///< The values of all earlier tiles.
    bool is_placed;

    /// From `accepted` and `index`, it sets all the rest. The tile in which the job ends reports
    /// that.
    template <class Block> LANERNG_OUT_OF_LINE void place(const Block& block, const Attempts& job) {
        volatile u32* const words = job.packing->words();
        for_each_below(block, block_threads, [&](u32 i) {
            const auto flags = reinterpret_cast<const Chunk<u32, 4>*>(accepted)[i];
            u32 mask = 0;
            LANERNG_UNROLL
            for (u32 k = 0; k < 4; ++k) { // The product gathers the low bits of four bytes.
                mask |= flags.values[k] * 0x01020408 >> 24 << (4 * k);
            }
            masks[i] = mask;
        });
        for_each_below(block, block_threads / group, [&](u32 g) {
            u32 sum = 0;
            for (u32 i = g * group; i < (g + 1) * group; ++i) {
                before[i] = sum;
                sum += count_ones(masks[i]);
            }
            group_counts[g] = sum;
        });
        for_each_below(block, block_threads, [&](u32 i) {
            LANERNG_DO_NOT_UNROLL
            for (u32 g = 0; g < i / group; ++g) {
                before[i] += group_counts[g];
            }
            if (i + 1 == block_threads) {
                count = before[i] + count_ones(masks[i]);
                words[index] = Packing::has_count + count;
                start = 0;
            }
        });
        u32 passed = 0;
        do {
            look_back(block, words, passed);
            passed += window;
        } while (!is_placed);
        report(block, job);
    }

    /// Stores the tile's values that are wanted. An attempt has `Gives` of them.
    template <u32 Gives, class Block, class Word>
    LANERNG_INLINE void store(const Block& block, const Attempts& job,
                              const Word (*values)[Gives]) const {
        const u32 wanted = job.wanted - smaller(start, job.wanted);
        Word* const out = static_cast<Word*>(job.out) + u64{start} * Gives;
        for_each_below(block, Packing::tile, [&](u32 i) {
            const u32 so_far = masks[i / 16] << (31 - i % 16);
            const u32 place = before[i / 16] + count_ones(so_far) - 1;
            for (u32 k = 0; k < Gives && so_far >> 31 != 0 && place < wanted; ++k) {
                out[place * Gives + k] = values[i][k];
            }
        });
    }

private:
    template <class Block>
    LANERNG_INLINE void report(const Block& block, const Attempts& job) const {
        block.each_alone([&](u32 thread) {
            const u32 first = index * Packing::tile;
            if (thread != 0 || start >= job.wanted) {
                return;
            }
            if (start + count >= job.wanted) {
                u32 used = 0;
                while (start + before[used / 16] + count_ones(masks[used / 16]) < job.wanted) {
                    used += 16;
                }
                for (u32 made = start + before[used / 16]; made < job.wanted; ++used) {
                    made += accepted[used];
                }
                job.packing->attempts = first + used;
                job.packing->accepted = job.wanted;
            } else if (first + Packing::tile >= job.count) {
                job.packing->attempts = job.count;
                job.packing->accepted = start + count;
            }
        });
    }

    template <class Block>
    LANERNG_INLINE void look_back(const Block& block, volatile u32* words, u32 passed) {
        for_each_below(block, window, [&](u32 i) {
            u32 word = passed + i < index ? 0 : Packing::has_total;
            while (word == 0) {
                word = words[index - 1 - passed - i];
            }
            earlier[i] = word;
        });
        for_each_below(block, 1, [&](u32 /*first*/) {
            u32 word = 0;
            LANERNG_DO_NOT_UNROLL
            for (u32 i = 0; i < window && word < Packing::has_total; ++i) {
                word = earlier[i];
                start += word % Packing::has_count;
            }
            is_placed = word >= Packing::has_total;
            if (is_placed) {
                words[index] = Packing::has_total + start + count;
            }
        });
    }
};

/// The Reader's place must be the number of an attempt.
template <class S, class R, class Reader> struct PackingBody {
    using T = typename S::Value;

    struct Shared {
        TilePlaces places;
        T values[Packing::tile][S::gives];
    };

    LANERNG_INLINE static constexpr std::size_t shared_bytes(u32 /*threads*/) {
        return sizeof(Shared);
    }

    S sampler;
    Attempts job;
    Reader reader;

    template <class Source>
    PackingBody(const S& own, const Source& source, const Attempts& attempts)
        : sampler(own), job(attempts), reader(source, job.count) {}

    [[nodiscard]] LANERNG_INLINE u64 tasks() const {
        return u64{divide_up(job.count, Packing::tile)} * block_threads;
    }

    template <class Block> LANERNG_INLINE void operator()(Block& block) const {
        Shared& shared = *block.template shared<Shared>();
        TilePlaces& places = shared.places;
        for (;;) {
            for_each_below(block, 1,
                           [&](u32 /*first*/) { places.index = job.packing->take_tile(); });
            const u32 first = places.index * Packing::tile;
            if (first >= job.count) {
                return;
            }
            for_each_below(block, Packing::tile, [&](u32 i) {
                bool is_accepted = false;
                if (first + i < job.count) {
                    InputOf<S, R> u[S::takes];
                    reader.template read<R>(first + i, u);
                    is_accepted = write_attempt(sampler, u, shared.values[i]);
                }
                places.accepted[i] = is_accepted ? 1 : 0;
            });
            places.place(block, job);
            places.store(block, job, shared.values);
        }
    }
};

} // namespace lanerng::detail
