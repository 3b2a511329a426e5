#pragma once

#include <lanerng/detail/base/seeding.hpp>
#include <lanerng/engines/detail/wide_product.hpp>
#include <lanerng/engines/detail/words.hpp>

#include <array>

namespace lanerng {
namespace detail::philox {

LANERNG_INLINE constexpr u64 multiply_low_words(u64 a, u64 b) {
    return wide_product(static_cast<u32>(a), static_cast<u32>(b));
}

/// The low half of the result is the high half of x. Packs overload this.
template <class W> LANERNG_INLINE constexpr W move_high_word(const W& x) { return x >> 32; }

/// Packs overload this too.
template <class W> LANERNG_INLINE constexpr W xor_of(const W& a, const W& b, const W& c) {
    return a ^ (b ^ c);
}

/// The two draws of a block of Philox4x32-10, from Salmon and others, "Parallel random numbers: as
/// easy as 1, 2, 3" (2011). W is u64, or lanes of it. Only the low half of each word counts.
/// The key is u64, or a W.
template <class W, class Key>
LANERNG_INLINE constexpr Two<W> block(const Key& key, W c0, W c1, W c2, W c3) {
    LANERNG_UNROLL
    for (u64 round = 0; round < 10; ++round) {
        const W p0 = multiply_low_words(c0, W(0xd2511f53U));
        const W p1 = multiply_low_words(c2, W(0xcd9e8d57U));
        c0 = xor_of(move_high_word(p1), c1, W(key + round * 0x9e3779b9U));
        c2 = xor_of(move_high_word(p0), c3, W((key >> 32) + round * 0xbb67ae85U));
        c1 = p1;
        c3 = p0;
    }
    return {(c0 & W(0xffffffffU)) | (c1 << 32), (c2 & W(0xffffffffU)) | (c3 << 32)};
}

/// The same from the counter's halves.
template <class W, class Key>
LANERNG_INLINE constexpr Two<W> block(const Key& key, const W& low, const W& high) {
    return block<W>(key, low, low >> 32, high, high >> 32);
}

struct State {
    u64 key;
    u64 low; ///< The counter's halves.
    u64 high;
    u64 half;   ///< 1 once the block's first draw has been taken.
    u64 second; ///< The block's second draw then, and otherwise 0.

    LANERNG_INLINE constexpr void advance(u64 low_blocks, u64 high_blocks = 0) {
        const u128 sum = (u128{high} << 64 | low) + (u128{high_blocks} << 64 | low_blocks);
        low = static_cast<u64>(sum);
        high = static_cast<u64>(sum >> 64);
    }

    friend constexpr bool operator==(const State&, const State&) = default;
};

} // namespace detail::philox

/// Philox4x32-10, the engine for GPUs. It has the words of C++26, Random123 and cuRAND's device
/// interface: a block's words w0 to w3 give the draws w0 + 2^32 w1 and w2 + 2^32 w3.
class Philox4x32 {
public:
    using result_type = std::uint64_t;
    /// The key's two words and then the counter's four, each with its low word first.
    using State = std::array<std::uint32_t, 6>;

    /// As from_seed(0).
    constexpr Philox4x32() = default;

    /// The key is the seed, and the counter is 0.
    LANERNG_HOST_DEVICE static constexpr Philox4x32 from_seed(std::uint64_t seed) {
        Philox4x32 engine;
        engine.state_.key = seed;
        return engine;
    }

    /// Any words will do. Throws std::invalid_argument if the turn is above 1.
    static constexpr Philox4x32 from_state(const State& words, std::uint64_t turn = 0) {
        if (turn > 1) {
            detail::refuse_word("philox: the turn", "0 or 1", turn);
        }
        const auto joined = [&](std::size_t i) {
            return std::uint64_t{words[i + 1]} << 32 | words[i];
        };
        Philox4x32 engine = from_seed(joined(0));
        engine.state_.advance(joined(2), joined(4));
        engine.discard(turn);
        return engine;
    }

    LANERNG_INLINE static constexpr result_type min() { return 0; }
    LANERNG_INLINE static constexpr result_type max() { return ~result_type{0}; }

    LANERNG_INLINE constexpr result_type operator()() {
        state_.half ^= 1;
        if (state_.half == 1) {
            const auto draws = detail::philox::block(state_.key, state_.low, state_.high);
            state_.second = draws.second;
            return draws.first;
        }
        const result_type word = state_.second;
        state_.second = 0;
        state_.advance(1);
        return word;
    }

    LANERNG_HOST_DEVICE constexpr void discard(std::uint64_t draws) { jump({draws}); }

    [[nodiscard]] constexpr State state() const {
        State words{};
        for (std::size_t i = 0; i < words.size(); ++i) {
            const std::uint64_t both = i < 2 ? state_.key : i < 4 ? state_.low : state_.high;
            words[i] = static_cast<std::uint32_t>(both >> (i % 2 * 32));
        }
        return words;
    }
    /// Which of the block's two draws is next.
    [[nodiscard]] LANERNG_INLINE constexpr std::uint64_t turn() const { return state_.half; }

    friend constexpr bool operator==(const Philox4x32&, const Philox4x32&) = default;

private:
    friend detail::WordTraits<Philox4x32>;
    friend detail::EngineTraits<Philox4x32>;

    LANERNG_INLINE constexpr void jump(const detail::LongCount& draws) {
        const detail::LongCount total = draws + detail::LongCount{state_.half};
        const detail::LongCount blocks = total.shifted_down(1);
        state_.advance(blocks.low, blocks.middle);
        state_.half = 0;
        state_.second = 0;
        if (total.low % 2 == 1) {
            (*this)();
        }
    }

    detail::philox::State state_{};
};

namespace detail {

template <> struct EngineTraits<Philox4x32> : WordTraits<Philox4x32> {
    static constexpr const char* name = "philox";
    static constexpr const char* halved_name = "philox-32";
    static constexpr std::size_t word_count = 7;
    static constexpr u64 turns = 2;

    /// The next draw.
    LANERNG_INLINE static constexpr u64 peek(Philox4x32 engine) { return engine(); }

    LANERNG_INLINE static constexpr Lengths lengths() {
        return {LongCount::power_of_two(129), LongCount::power_of_two(97),
                LongCount::power_of_two(65)};
    }

    static void to_words(const Philox4x32& engine, u64* words) {
        for (const u32 word : engine.state()) {
            *words++ = word;
        }
        *words = engine.turn();
    }

    static Philox4x32 from_words(const u64* words) {
        Philox4x32::State state{};
        for (u32& word : state) {
            if (*words > UINT32_MAX) {
                throw_bad_word("philox: each state word", "below 2^32", *words);
            }
            word = static_cast<u32>(*words++);
        }
        return Philox4x32::from_state(state, *words);
    }

    /// For the tile kernel.
    LANERNG_INLINE static philox::State& state_of(Philox4x32& engine) { return engine.state_; }
};

} // namespace detail
} // namespace lanerng
