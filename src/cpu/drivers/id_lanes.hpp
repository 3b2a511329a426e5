// Runs attempts for some of a batch's ids side by side, each on its own draws.
#pragma once

#include "attempts.hpp"
#include "each_block.hpp"

#include <lanerng/detail/sequence/addresses.hpp>

namespace lanerng::detail {

/// The most ids of a batch whose attempts run together.
inline constexpr std::size_t most_ids_at_once = 16 * pack_multiple;
/// A bit for each id.
using IdBits = std::array<u32, most_ids_at_once / 32>;

/// Lane j is an id and its place. Values go to out[j], and any later rows `stride` bytes apart.
class IdLanes {
public:
    /// Some of the lanes, in rising order.
    struct List {
        std::size_t size;
        std::uint16_t lanes[most_ids_at_once];

        /// Those below `count` whose bit is set.
        static List where(const IdBits& bits, std::size_t count);
    };

    struct Attempts {
        Shape shape;
        std::size_t value_size;
        /// Makes an attempt for each of the list, or with none for every lane. It stores all the
        /// values, and if the shape rejects, sets a bit for each that is accepted.
        std::function<void(const List* list, const void* inputs, void* values, u32* accepted)> run;
    };

    IdLanes(const Kernels& kernels, Isa isa) : kernels_(kernels), isa_(isa) {}

    /// Moves to at most most_ids_at_once ids.
    void start(const IdBatch& batch, std::size_t first, std::size_t count);
    /// The same for a formula's samples. Each lane's address starts at its counter plus the block.
    void start(Address offset, Counters counters, std::size_t count);
    [[nodiscard]] std::span<u32> places() { return {places_, count_}; }

    /// For any request, with the plan that it has on the batch's engine.
    void fill(const Request& request, const Plan& plan, char* out, std::size_t rows,
              std::size_t stride);

    /// The block has a value for each lane.
    void fill_each(EachBlock& block);

private:
    /// Makes a value, narrowed to the type, for each of the wanted lanes, or with none for all.
    void until_accepted(const IdBits* wanted, const Attempts& attempts, OutputType type, void* out);
    /// Calls change(cursor) for one lane. That returns false if the draws run out.
    void alone(std::size_t lane, const std::function<bool(Cursor&)>& change);

    static constexpr std::size_t most_attempts = 4;
    static constexpr std::size_t most_draws = std::size_t{2} * most_takes;
    static constexpr std::size_t most_blocks = (most_draws + 6) / 4;
    static constexpr std::size_t room = most_ids_at_once + pack_multiple;

    /// Puts the next inputs of each listed lane, or of all, in inputs_, one lane after another. No
    /// place moves.
    void read(const List* list, Input input, std::size_t each);
    /// Makes and stores an attempt for each listed lane, or for all. Returns which were rejected.
    IdBits attempt(const List* list, const Attempts& attempts, OutputType type, void* out);
    void fill_rows(const Plan& plan, char* out, std::size_t rows, std::size_t stride);
    void fill_columns(const Request& request, char* out, std::size_t rows, std::size_t stride);
    void require_room() const;

    alignas(64) u64 ids_[room];
    alignas(64) u64 lows_[room]; ///< The low half of each lane's first counter.
    alignas(64) u32 places_[room];
    alignas(64) u64 listed_ids_[room];
    alignas(64) u64 listed_lows_[room];
    alignas(64) u32 listed_places_[room];
    alignas(64) double blocks_[2 * most_blocks * room];
    alignas(64) u32 inputs_[most_draws * room];
    alignas(64) char values_[16 * most_attempts * room];
    const Kernels& kernels_;
    Isa isa_;
    u64 key_ = 0;
    std::size_t count_ = 0;
};

} // namespace lanerng::detail
