// Packs the values of accepted attempts together, in three kernels. The first counts them in each
// tile, the second sums those counts, and the third moves each value to its place.
#pragma once

#include "cuda/jobs.hpp"

namespace lanerng::detail::packing {

/// Calls visit(i) for this thread's share of the numbers below block_threads.
template <class Block, class Visit> LANERNG_INLINE void each_slot(Block& block, Visit visit) {
    block.each([&](u32 thread) {
        for (u32 i = thread; i < block_threads; i += block.threads) {
            visit(i);
        }
    });
}

/// Calls finish(i, the sum of count(j) for all j below i), for each i below block_threads.
template <class Block, class Count, class Finish>
LANERNG_INLINE void sum_slots(Block& block, Count count, Finish finish) {
    u32* const counts = block.template shared<u32>();
    each_slot(block, [&](u32 i) { counts[i] = count(i); });
    each_slot(block, [&](u32 i) {
        u32 before = 0;
        for (u32 j = 0; j < i; ++j) {
            before += counts[j];
        }
        finish(i, before);
    });
}

struct Sums {
    PackJob job;

    LANERNG_INLINE static constexpr std::size_t shared_bytes(u32 /*threads*/) {
        return block_threads * sizeof(u32);
    }
};

struct CountBody : Sums {
    [[nodiscard]] LANERNG_INLINE u64 tasks() const { return job.tiles() * block_threads; }

    template <class Block> LANERNG_INLINE void operator()(Block& block) const {
        for (u32 tile = block.index; tile < job.tiles(); tile += block.count) {
            PackJob::Word* const words = job.words + tile * block_threads;
            const auto count = [&](u32 i) {
                words[i].accepted = bits_of(tile * block_threads + i);
                return count_ones(words[i].accepted);
            };
            sum_slots(block, count, [&](u32 i, u32 before) {
                words[i].before = before;
                if (i + 1 == block_threads) {
                    job.tile_starts[tile] = before + count_ones(words[i].accepted);
                }
            });
        }
    }

private:
    [[nodiscard]] LANERNG_INLINE u32 bits_of(u32 word) const {
        if (32 * word >= job.attempts) {
            return 0;
        }
        const auto* const from = reinterpret_cast<const Chunk<u32, 4>*>(job.accepted) + 2 * word;
        const Chunk<u32, 4> flags[2] = {from[0], from[1]};
        u32 bits = 0;
        LANERNG_UNROLL
        for (u32 i = 0; i < 8; ++i) {
            // The product gathers the low bits of four bytes.
            bits |= (flags[i / 4].values[i % 4] & 0x01010101) * 0x01020408 >> 24 << (4 * i);
        }
        return bits & ~u32{0} >> (32 - smaller(job.attempts - 32 * word, u32{32}));
    }
};

/// One block turns the tiles' counts into their starts.
struct SumBody : Sums {
    [[nodiscard]] LANERNG_INLINE static u64 tasks() { return 1; }

    template <class Block> LANERNG_INLINE void operator()(Block& block) const {
        if (block.index != 0) {
            return;
        }
        const u32 share = divide_up(job.tiles(), block_threads);
        const auto count = [&](u32 i) {
            u32 sum = 0;
            for (u32 tile = i * share; tile < smaller((i + 1) * share, job.tiles()); ++tile) {
                sum += job.tile_starts[tile];
            }
            return sum;
        };
        sum_slots(block, count, [&](u32 i, u32 before) {
            for (u32 tile = i * share; tile < smaller((i + 1) * share, job.tiles()); ++tile) {
                const u32 own = job.tile_starts[tile];
                job.tile_starts[tile] = before;
                before += own;
            }
            if (i + 1 == block_threads) {
                *job.progress = {job.attempts, before};
            }
        });
    }
};

/// T is an unsigned integer as large as a value.
template <class T> struct MoveBody : SeparateTasks<MoveBody<T>> {
    static constexpr u32 turns = 4; ///< A thread has so many loads on their way at once.
    PackJob job;

    explicit MoveBody(const PackJob& own) : job(own) {}

    [[nodiscard]] LANERNG_INLINE u32 values() const { return job.attempts << job.pair_shift; }
    [[nodiscard]] LANERNG_INLINE u64 tasks() const {
        return divide_up(values(), turns * block_threads) * block_threads;
    }

    LANERNG_INLINE void run(u64 task) const {
        const u32 lane = static_cast<u32>(task) % block_threads;
        const u32 first = (static_cast<u32>(task) - lane) * turns + lane;
        const u32 tile_start = job.tile_starts[(first >> job.pair_shift) / PackJob::tile];
        T found[turns];
        PackJob::Word words[turns];
        LANERNG_UNROLL
        for (u32 i = 0; i < turns; ++i) {
            const u32 at = smaller(first + i * block_threads, values() - 1);
            found[i] = static_cast<const T*>(job.values)[at];
            words[i] = job.words[(at >> job.pair_shift) / 32];
        }
        LANERNG_UNROLL
        for (u32 i = 0; i < turns; ++i) {
            const u32 at = first + i * block_threads;
            const u32 attempt = at >> job.pair_shift;
            const u32 so_far = words[i].accepted << (31 - attempt % 32);
            const u32 place = tile_start + words[i].before + count_ones(so_far) - 1;
            if (at < values() && so_far >> 31 != 0 && place < job.wanted) {
                static_cast<T*>(job.out)[(place << job.pair_shift) + (at & job.pair_shift)] =
                    found[i];
                if (place + 1 == job.wanted && (at & job.pair_shift) == 0) {
                    *job.progress = {attempt + 1, job.wanted};
                }
            }
        }
    }
};

template <class Launcher> void pack(Gpu& gpu, const PackJob& job, std::size_t value_size) {
    Launcher::launch(gpu, CountBody{{job}});
    Launcher::launch(gpu, SumBody{{job}});
    value_size == 8 ? Launcher::launch(gpu, MoveBody<u64>(job))
                    : Launcher::launch(gpu, MoveBody<u32>(job));
}

} // namespace lanerng::detail::packing
