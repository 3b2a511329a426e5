#pragma once

#include <lanerng/detail/base/seeding.hpp>
#include <lanerng/engines/detail/words.hpp>
#include <lanerng/engines/detail/xoshiro_arithmetic.hpp>

#include <array>

namespace lanerng {

/// Eight lanes of xoshiro256++ that take turns: the fastest engine on a CPU. Lane j + 1 is lane j
/// after 2^192 steps, and draw 8 r + j is output r of lane j.
class Xoshiro256x8 {
public:
    using result_type = std::uint64_t;
    /// The words of lane 0, which decide the other lanes.
    using State = std::array<std::uint64_t, 4>;

    /// As from_seed(0).
    LANERNG_HOST_DEVICE constexpr Xoshiro256x8() : Xoshiro256x8(first_lane(0)) {}

    /// Any seed will do: lane 0 is the first four outputs of SplitMix64 at the seed.
    LANERNG_HOST_DEVICE static constexpr Xoshiro256x8 from_seed(std::uint64_t seed) {
        return Xoshiro256x8(first_lane(seed));
    }

    /// Throws std::invalid_argument if the words are all 0, or the turn is above 7.
    static constexpr Xoshiro256x8 from_state(const State& words, std::uint64_t turn = 0) {
        if ((words[0] | words[1] | words[2] | words[3]) == 0) {
            detail::refuse_word("xoshiro: one of the state words", "above 0", 0);
        }
        if (turn >= detail::xoshiro::lanes) {
            detail::refuse_word("xoshiro: the turn", "from 0 to 7", turn);
        }
        Xoshiro256x8 engine(Lane{{{words[0]}, {words[1]}, {words[2]}, {words[3]}}});
        engine.turn_ = turn;
        return engine;
    }

    LANERNG_INLINE static constexpr result_type min() { return 0; }
    LANERNG_INLINE static constexpr result_type max() { return ~result_type{0}; }

    /// The lanes step together, once the last has had its turn.
    LANERNG_INLINE constexpr result_type operator()() {
        const result_type word = peek();
        turn_ = (turn_ + 1) % detail::xoshiro::lanes;
        if (turn_ == 0) {
            lanes_.step_all();
        }
        return word;
    }

    LANERNG_HOST_DEVICE constexpr void discard(std::uint64_t draws) { jump({draws}); }

    [[nodiscard]] constexpr State state() const {
        return {lanes_.s[0][0], lanes_.s[1][0], lanes_.s[2][0], lanes_.s[3][0]};
    }
    /// The lane that gives the next draw.
    [[nodiscard]] LANERNG_INLINE constexpr std::uint64_t turn() const { return turn_; }

    friend constexpr bool operator==(const Xoshiro256x8&, const Xoshiro256x8&) = default;

private:
    friend detail::WordTraits<Xoshiro256x8>;
    friend detail::EngineTraits<Xoshiro256x8>;
    using Lane = detail::xoshiro::State<1>;

    LANERNG_HOST_DEVICE constexpr explicit Xoshiro256x8(Lane lane) {
        for (unsigned j = 0; j < detail::xoshiro::lanes; ++j) {
            if (j != 0) {
                detail::xoshiro::apply(detail::xoshiro::leap(), lane);
            }
            for (unsigned i = 0; i < 4; ++i) {
                lanes_.s[i][j] = lane.s[i][0];
            }
        }
    }

    [[nodiscard]] LANERNG_INLINE constexpr result_type peek() const {
        return detail::xoshiro::output(lanes_.s[0][turn_], lanes_.s[3][turn_]);
    }

    LANERNG_HOST_DEVICE static constexpr Lane first_lane(std::uint64_t seed) {
        detail::SplitMix64 scrambler{seed};
        return {{{scrambler.next()}, {scrambler.next()}, {scrambler.next()}, {scrambler.next()}}};
    }

    LANERNG_HOST_DEVICE constexpr void jump(const detail::LongCount& draws) {
        const detail::LongCount total = draws + detail::LongCount{turn_};
        turn_ = total.low % detail::xoshiro::lanes;
        detail::xoshiro::jump(lanes_, total.shifted_down(3));
    }

    detail::xoshiro::State<detail::xoshiro::lanes> lanes_{};
    std::uint64_t turn_ = 0;
};

namespace detail {

template <> struct EngineTraits<Xoshiro256x8> : WordTraits<Xoshiro256x8> {
    static constexpr const char* name = "xoshiro";
    static constexpr const char* halved_name = "xoshiro-32";
    static constexpr std::size_t word_count = 5;
    static constexpr u64 turns = xoshiro::lanes;

    /// The next draw.
    LANERNG_INLINE static constexpr u64 peek(const Xoshiro256x8& engine) { return engine.peek(); }

    LANERNG_INLINE static constexpr Lengths lengths() {
        return {LongCount::power_of_two(191), LongCount::power_of_two(131),
                LongCount::power_of_two(67)};
    }

    static void to_words(const Xoshiro256x8& engine, u64* words) {
        for (const u64 word : engine.state()) {
            *words++ = word;
        }
        *words = engine.turn();
    }
    static Xoshiro256x8 from_words(const u64* words) {
        return Xoshiro256x8::from_state({words[0], words[1], words[2], words[3]}, words[4]);
    }

    /// For the tile kernel.
    LANERNG_INLINE static auto& state_of(Xoshiro256x8& engine) { return engine.lanes_.s; }
    LANERNG_INLINE static u64& turn_of(Xoshiro256x8& engine) { return engine.turn_; }
};

} // namespace detail
} // namespace lanerng
