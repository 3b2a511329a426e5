// The pieces of philox-32 that addresses own. docs/sequences.md gives their exact places.
#pragma once

#include <lanerng/detail/sequence/each.hpp>

#include <iterator>
#include <memory>
#include <ranges>

namespace lanerng::detail {

using KeyedEngine = Halved<Philox4x32>;

/// All of an address but its id.
struct Address {
    static constexpr u64 draws = 1 << 18; ///< Of 32 bits each.
    static constexpr u64 purposes = 1 << 8;
    static constexpr u64 steps = u64{1} << 40;

    u64 key;
    u64 block; ///< The low half of the first block's counter. The id is the high half.

    /// These two throw std::invalid_argument for a number that is too large.
    LANERNG_INLINE static constexpr Address of(u64 seed, u64 purpose) {
        if (purpose >= purposes) {
            refuse_word("keyed: the purpose", "from 0 to 255", purpose);
        }
        return {SplitMix64{seed}.next(), purpose << 56};
    }
    [[nodiscard]] LANERNG_INLINE Address at(u64 step) const {
        if (step >= steps) {
            refuse_word("keyed: the step", "from 0 to 2^40 - 1", step);
        }
        return {key, block | step << 16};
    }

    [[nodiscard]] LANERNG_INLINE KeyedEngine engine(u64 id) const {
        Philox4x32 start;
        EngineTraits<Philox4x32>::state_of(start) = {key, block, id, 0, 0};
        return KeyedEngine(start);
    }

    template <class Holder> [[nodiscard]] LANERNG_INLINE StretchOn<Holder> stretch(u64 id) const {
        return StretchOn<Holder>::starting_at(Holder::from(engine(id)), Level::segment, {draws});
    }
    [[nodiscard]] Piece piece(u64 id) const { return {stretch<AnyEngine>(id)}; }
};

[[noreturn]] void throw_negative_id(i64 id);
[[noreturn]] void throw_address_exhausted(u64 id);

template <std::integral Id> LANERNG_INLINE constexpr bool is_negative([[maybe_unused]] Id id) {
    if constexpr (std::signed_integral<Id>) {
        return id < 0;
    } else {
        return false;
    }
}

template <std::integral Id> LANERNG_INLINE u64 checked_id(Id id) {
    static_assert(sizeof(Id) <= sizeof(u64), "an id has at most 64 bits");
    if (is_negative(id)) {
#ifdef __CUDA_ARCH__
        __trap();
#else
        throw_negative_id(static_cast<i64>(id));
#endif
    }
    return static_cast<u64>(id);
}

/// One address, and a place in it. It is small enough for a GPU thread to keep in registers.
struct IdCursor {
    Position position;
    KeyedEngine engine;
    u64 id;

    void take(u64 draws) {
        if (!position.left.take(draws)) {
            throw_address_exhausted(id);
        }
        position.pair.kind = PairKind::none;
    }

    /// attempt(position, engine) returns false if the draws run out.
    template <class Try> void move_by(Try attempt) {
        IdCursor moved = *this;
        if (!attempt(moved.position, {kind_of<KeyedEngine>, &moved.engine})) {
            throw_address_exhausted(id);
        }
        *this = moved;
    }
};

inline void fill(IdCursor& cursor, Request request, void* out, std::size_t count,
                 FillOptions options) {
    cursor.move_by([&](Position& position, EngineRef<> engine) {
        return try_fill(position, engine, request, out, count, options);
    });
}

/// Some ids at one step. A fill makes rows that have a value for each id. Its arrays never change,
/// so that copies may share them.
struct IdBatch {
    static constexpr unsigned pair_shift = 24;

    Address address;
    std::size_t count;
    std::shared_ptr<const u64[]> ids;
    /// For each id, the draws that it has taken, plus 2^pair_shift times the kind of its open pair.
    /// It is null while they are all 0.
    std::shared_ptr<const u32[]> places{};
    int device = -1; ///< The GPU whose memory holds the two arrays, if the host's does not.

    /// Throws std::invalid_argument, which names the GPU.
    void require_on_host() const;

    /// Copies the ids, and throws std::invalid_argument if one is negative.
    template <std::ranges::forward_range Ids> static IdBatch of(Address address, Ids&& given) {
        const auto count = static_cast<std::size_t>(std::ranges::distance(given));
        auto list = std::make_unique_for_overwrite<u64[]>(count);
        u64* next = list.get();
        u64 all_bits = 0;
        for (const auto id : given) {
            static_assert(sizeof id <= sizeof(u64), "an id has at most 64 bits");
            all_bits |= * next++ = static_cast<u64>(id);
        }
        const bool has_negative =
            std::signed_integral<std::ranges::range_value_t<Ids>> && all_bits >> 63 != 0;
        for (std::size_t i = 0; has_negative && i < count; ++i) {
            checked_id(static_cast<i64>(list[i]));
        }
        return {address, count, std::move(list)};
    }

    [[nodiscard]] std::size_t size() const { return ids ? count : 0; }
};

} // namespace lanerng::detail
