// Implements Generator::draw: inline for standard uniforms and small ranges of integers, a cached
// sampler for costly distributions, and otherwise a call into the library.
#pragma once

#include <lanerng/detail/sequence/request.hpp>
#include <lanerng/distributions/integers.hpp>
#include <lanerng/distributions/uniform.hpp>

#include <array>

namespace lanerng::detail {

/// A distribution's place and output type, and the bits of its parameters. Never all zero.
struct DrawKey {
    std::array<u64, 5> words{};
    std::size_t size = 1;

    template <class D> static DrawKey of(D distribution, OutputType type) {
        DrawKey key{{(u64{Catalogue::index_of<D>()} + 1) << 32 | static_cast<u32>(type)}};
        Spec<D>::parameters(distribution, key);
        return key;
    }

    template <class T> void optional(const char* /*name*/, T value, const char* /*help*/) {
        if constexpr (std::is_enum_v<T>) {
            words.at(size++) = static_cast<u64>(value);
        } else {
            words.at(size++) = bit_cast<u64>(value);
        }
    }
    template <class T> void required(const char* name, T value, const char* help) {
        optional(name, value, help);
    }
    template <class... Any> static void alternative(Any... /*arguments*/) {}
};

/// The sampler of the last SlowToPlan distribution that a generator drew from twice in a row. It is
/// no part of the generator's state: it only saves deriving the same constants again.
struct DrawMemo {
    std::array<u64, 5> key{};
    PlannedDraw draw = nullptr;
    alignas(8) unsigned char sampler[most_sampler_bytes]{};
};

/// Sets all but the key. Throws std::invalid_argument, with nothing changed, for a bad parameter.
void remember(DrawMemo& memo, Request request, EngineKind engine);

[[nodiscard]] bool try_draw(Position& position, EngineRef<> engine, const DrawMemo& memo,
                            void* out);

/// floor(digit / w), for one digit.
template <u32 Base> inline u32 bucket_of(u32 digit, u64 span) {
    if (span < 1 << 14) {
        // w R is from Base - span to Base, and both ends nearly always give the same quotient.
        const u64 product = digit * (span + 1);
        const u64 least = product / Base;
        if (product < (least + 1) * (Base - span)) [[likely]] {
            return static_cast<u32>(least);
        }
    }
    return digit / bucket_width<1>(span, Base);
}

/// Copies word by word, because packing the words into vectors is slower.
template <class E, std::size_t... I>
[[gnu::always_inline]] inline void copy_words(E& to, const E& from,
                                              std::index_sequence<I...> /*places*/) {
    using Word [[gnu::may_alias]] = u32;
    const auto copy = [&](std::size_t i) LANERNG_INLINE_LAMBDA {
        reinterpret_cast<volatile Word*>(&to)[i] = reinterpret_cast<const Word*>(&from)[i];
    };
    (copy(I), ...);
}

/// Draws from a range of integers if one accepted digit does it, as it nearly always does. That
/// needs no floating point, so it runs in the caller. Otherwise false, with nothing changed.
template <class E, class T>
[[gnu::always_inline]] inline bool draw_one_digit(Position& position, E& engine, const Integers& d,
                                                  T& out) {
    constexpr DrawTraits draws = EngineTraits<E>::draws();
    const u64 span = static_cast<u64>(d.high) - static_cast<u64>(d.low);
    if (span >= draws.digit_base || position.left.low == 0 ||
        check_bounds(d.low, d.high, {draws, output_type_of<T>})) {
        return false;
    }
    E next = engine;
    const u32 offset = bucket_of<draws.digit_base>(EngineTraits<E>::next_digit(next), span);
    if (offset > span) {
        return false;
    }
    copy_words(engine, next, std::make_index_sequence<sizeof(E) / sizeof(u32)>{});
    --position.left.low;
    position.pair.kind = PairKind::none;
    out = static_cast<T>(static_cast<u64>(d.low) + offset);
    return true;
}

/// The same for one draw of a Halved engine. If that is rejected, it stays taken.
template <class E, class T>
[[gnu::always_inline]] inline bool draw_one_word(Position& position, E& engine, const Integers& d,
                                                 T& out) {
    const u64 span = static_cast<u64>(d.high) - static_cast<u64>(d.low);
    if (span >= UINT32_MAX || position.left.low < 1024 ||
        check_bounds(d.low, d.high, {EngineTraits<E>::draws(), output_type_of<T>})) {
        return false;
    }
    --position.left.low;
    position.pair.kind = PairKind::none;
    const u64 product = engine() * (span + 1);
    out = static_cast<T>(static_cast<u64>(d.low) + (product >> 32));
    return static_cast<u32>(product) > span ||
           static_cast<u32>(product) >= static_cast<u32>(~span) % (span + 1);
}

template <class T, Engine E, Distribution D>
[[gnu::always_inline]] inline T draw(PieceOn<OnlyEngine<E>>& piece, DrawMemo& memo,
                                     const D& distribution) {
    const Request request = Request::of(distribution, output_type_of<T>);
    const EngineRef<> engine{kind_of<E>, piece.cursor.engine.state};
    T value;
    if constexpr (std::same_as<D, Integers> && !EngineTraits<E>::draws().has_words()) {
        if (draw_one_digit(piece.cursor, piece.cursor.engine.template as<E>(), distribution,
                           value)) {
            return value;
        }
    }
    if constexpr (std::same_as<D, Integers> && EngineTraits<E>::draws().is_halved()) {
        if (draw_one_word(piece.cursor, piece.cursor.engine.template as<E>(), distribution,
                          value)) {
            return value;
        }
    }
    if constexpr (SlowToPlan<D>) {
        const DrawKey key = DrawKey::of(distribution, request.type);
        u64 differences = 0;
        for (std::size_t i = 0; i < key.size; ++i) {
            differences |= key.words[i] ^ memo.key[i];
        }
        if (differences == 0) {
            if (memo.draw == nullptr) {
                remember(memo, request, kind_of<E>);
            }
            if (!try_draw(piece.cursor, engine, memo, &value)) [[unlikely]] {
                throw_exhausted_in(piece);
            }
            return value;
        }
        memo.key = key.words;
        memo.draw = nullptr;
    }
    if constexpr (std::same_as<D, Uniform> && std::same_as<T, double> &&
                  EngineTraits<E>::draws().has_words()) {
        if (is_standard(distribution) &&
            piece.cursor.left.take(EngineTraits<E>::draws().draws_for_eight_bytes)) {
            piece.cursor.pair.kind = PairKind::none;
            return uniform_by_integers(take_whole_draw(piece.cursor.engine.template as<E>()));
        }
    }
    if (!try_draw(piece.cursor, engine, request, &value)) [[unlikely]] {
        throw_exhausted_in(piece);
    }
    return value;
}

} // namespace lanerng::detail
