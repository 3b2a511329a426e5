// The ways to one value.
#pragma once

#include <lanerng/detail/sequence/request.hpp>

#include <array>

namespace lanerng::detail {

/// A distribution's place and output type, and the bits of its parameters. Never all zero.
struct DrawKey {
    std::array<u64, 5> words{};
    std::size_t size = 1;

    template <SlowToPlan D> static DrawKey of(D distribution, OutputType type) {
        DrawKey key{{(u64{Catalogue::index_of<D>()} + 1) << 32 | static_cast<u32>(type)}};
        Spec<D>::parameters(distribution, key);
        return key;
    }

    template <class T> void optional(const char* /*name*/, T value, const char* /*help*/) {
        words.at(size++) = bit_cast<u64>(value);
    }
    template <class T> void required(const char* name, T value, const char* help) {
        optional(name, value, help);
    }
    template <class... Any> static void alternative(Any... /*arguments*/) {}
};

/// The sampler of the last SlowToPlan distribution that a generator drew from. It is no part of the
/// generator's state: it only saves deriving the same constants again.
struct DrawMemo {
    std::array<u64, 5> key{};
    PlannedDraw draw = nullptr;
    alignas(8) unsigned char sampler[most_sampler_bytes]{};
};

/// Sets all but the key. Throws std::invalid_argument, with nothing changed, for a bad parameter.
void remember(DrawMemo& memo, Request request, EngineKind engine);

[[nodiscard]] bool try_draw(Cursor& cursor, const DrawMemo& memo, void* out);

template <class T, EngineKind Kind, Distribution D>
[[gnu::always_inline]] inline T draw(Piece& piece, DrawMemo& memo, const D& distribution) {
    const Request request = Request::of(distribution, output_type_of<T>);
    T value;
    if constexpr (std::same_as<D, Integers>) {
        if (draw_one_digit<Kind>(piece.cursor, distribution, value)) {
            return value;
        }
    }
    if constexpr (SlowToPlan<D>) {
        const DrawKey key = DrawKey::of(distribution, request.type);
        u64 differences = 0;
        for (std::size_t i = 0; i < key.size; ++i) {
            differences |= key.words[i] ^ memo.key[i];
        }
        if (differences != 0) {
            remember(memo, request, Kind);
            memo.key = key.words;
        }
        if (!try_draw(piece.cursor, memo, &value)) [[unlikely]] {
            throw_exhausted(piece);
        }
    } else {
        draw(piece, request, &value);
    }
    return value;
}

} // namespace lanerng::detail
