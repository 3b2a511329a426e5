#pragma once

#include <lanerng/engines/philox4x32.hpp>
#include <lanerng/engines/xoshiro256x8.hpp>

namespace lanerng {

/// The sequence of Xoshiro256x8 or Philox4x32, read 32 bits at a time, so that a float costs half
/// as much. Output 2 i is the low half of the parent's output i, and output 2 i + 1 is the high
/// half. This class counts those halves, where a Generator counts whole draws of 64 bits.
template <class Parent> class Halved {
public:
    using result_type = std::uint32_t;
    using State = typename Parent::State;

    /// As from_seed(0).
    constexpr Halved() = default;
    LANERNG_HOST_DEVICE constexpr explicit Halved(const Parent& parent) : parent_(parent) {}

    LANERNG_HOST_DEVICE static constexpr Halved from_seed(std::uint64_t seed) {
        return Halved(Parent::from_seed(seed));
    }

    /// The words are the parent's, and the turn counts halves. Throws std::invalid_argument if the
    /// parent would, or if the turn is too large.
    static constexpr Halved from_state(const State& words, std::uint64_t turn = 0) {
        require_turn(turn);
        Halved engine(Parent::from_state(words, turn / 2));
        engine.half_ = turn % 2;
        return engine;
    }

    LANERNG_INLINE static constexpr result_type min() { return 0; }
    LANERNG_INLINE static constexpr result_type max() { return ~result_type{0}; }

    LANERNG_INLINE constexpr result_type operator()() {
        half_ ^= 1;
        return static_cast<result_type>(half_ == 1 ? ParentTraits::peek(parent_) : parent_() >> 32);
    }

    LANERNG_HOST_DEVICE constexpr void discard(std::uint64_t outputs) { jump({outputs}); }

    [[nodiscard]] constexpr State state() const { return parent_.state(); }
    [[nodiscard]] LANERNG_INLINE constexpr std::uint64_t turn() const {
        return 2 * parent_.turn() + half_;
    }

    friend constexpr bool operator==(const Halved&, const Halved&) = default;

private:
    friend detail::EngineTraits<Halved>;
    using ParentTraits = detail::EngineTraits<Parent>;

    static constexpr void require_turn(std::uint64_t turn) {
        if (turn >= 2 * ParentTraits::turns) {
            detail::refuse_word("the turn",
                                ParentTraits::turns == 2 ? "from 0 to 3" : "from 0 to 15", turn);
        }
    }

    /// Two draws, the low half first.
    LANERNG_INLINE constexpr std::uint64_t take_two() {
        const std::uint64_t word = parent_();
        return half_ == 0 ? word : word >> 32 | ParentTraits::peek(parent_) << 32;
    }

    LANERNG_INLINE constexpr void jump(const detail::LongCount& draws) {
        const detail::LongCount total = draws + detail::LongCount{half_};
        half_ = total.low % 2;
        ParentTraits::jump(parent_, total.shifted_down(1));
    }

    Parent parent_{}; ///< It passes a draw only once both halves have been taken.
    std::uint64_t half_ = 0;
};

namespace detail {

template <class E> struct WholeDrawsOf { using Type = E; };
template <class Parent> struct WholeDrawsOf<Halved<Parent>> { using Type = Parent; };
/// The engine each of whose outputs is one whole draw of E.
template <class E> using WholeDraws = typename WholeDrawsOf<E>::Type;

template <class E> auto take_whole_draw(E& engine) {
    if constexpr (std::same_as<E, WholeDraws<E>>) {
        return engine();
    } else {
        return EngineTraits<E>::take_two(engine);
    }
}

template <class Parent> struct EngineTraits<Halved<Parent>> {
    using E = Halved<Parent>;
    using Whole = EngineTraits<Parent>;

    static constexpr const char* name = Whole::halved_name;
    static constexpr u64 mirrors_after = 0;
    static constexpr std::size_t word_count = Whole::word_count;
    static constexpr const char* parameter = nullptr;
    static constexpr std::size_t optional_words = 1;

    LANERNG_INLINE static constexpr DrawTraits draws() {
        return {.digit_base = 0, .draws_for_eight_bytes = 2};
    }

    /// A count cannot reach 2^192, so xoshiro's last stream is left out.
    LANERNG_INLINE static constexpr Lengths lengths() {
        constexpr Lengths whole = Whole::lengths();
        constexpr LongCount root =
            whole.root.high >> 63 == 0 ? whole.root : whole.root - whole.stream;
        return {root * 2, whole.stream * 2, whole.substream * 2};
    }

    template <Input In, class R> LANERNG_INLINE static auto next(E& engine) {
        using Word = UnsignedLike<InputType<In>>;
        return input_from<In>(As<Word, R>(run_on<R>(engine, Take<Word>{})));
    }

    LANERNG_INLINE static void jump(E& engine, const LongCount& draws) { engine.jump(draws); }

    static void to_words(const E& engine, u64* words) {
        Whole::to_words(engine.parent_, words);
        words[word_count - 1] = engine.turn();
    }

    static E from_words(const u64* words) {
        u64 own[word_count];
        __builtin_memcpy(own, words, sizeof own);
        own[word_count - 1] = 0;
        return E::from_state(Whole::from_words(own).state(), words[word_count - 1]);
    }

    // For the kernels.
    LANERNG_INLINE static u64 take_two(E& engine) { return engine.take_two(); }
    LANERNG_INLINE static Parent& parent_of(E& engine) { return engine.parent_; }
    LANERNG_INLINE static bool is_odd(const E& engine) { return engine.half_ != 0; }

private:
    template <class Word> struct Take {
        LANERNG_INLINE Word operator()(E& engine) const {
            if constexpr (sizeof(Word) == 4) {
                return engine();
            } else {
                return engine.take_two();
            }
        }
    };
};

} // namespace detail
} // namespace lanerng
