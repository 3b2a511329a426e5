// An array in device memory, of any type and layout, as a kernel reads it.
#pragma once

#include <lanerng/distributions/detail/spec.hpp>

namespace lanerng::detail {

struct Numbers {
    static constexpr u32 most_axes = 8;

    enum class Kind : u32 { real, signed_integer, unsigned_integer, bfloat16 };

    struct Axis {
        u64 length;
        i64 stride; ///< In items. It is 0 along an axis that repeats them.
    };

    const void* data;
    Kind kind;
    u32 item_size;
    i64 shift = 0; ///< What is added to each number, where it is read as a whole one.
    /// The axes go from the inside out. The length of the last does not count.
    u32 axis_count = 1;
    Axis axes[most_axes] = {{0, 1}};

    template <class T>
    requires(std::is_arithmetic_v<T> && sizeof(T) <= 8) static Numbers of(const T* list) {
        return {list,
                std::floating_point<T>    ? Kind::real
                : std::signed_integral<T> ? Kind::signed_integer
                                          : Kind::unsigned_integer,
                sizeof(T)};
    }

    [[nodiscard]] LANERNG_INLINE bool has_integers() const {
        return kind == Kind::signed_integer || kind == Kind::unsigned_integer;
    }

    /// The bits of item `index`, counted in C order. An integer's sign is extended.
    [[nodiscard]] LANERNG_INLINE u64 bits_at(u64 index) const {
        i64 place = 0;
        LANERNG_DO_NOT_UNROLL
        for (u32 k = 0; k + 1 < axis_count; ++k) {
            const u64 outer = index / axes[k].length;
            place += static_cast<i64>(index - outer * axes[k].length) * axes[k].stride;
            index = outer;
        }
        place += static_cast<i64>(index) * axes[axis_count - 1].stride;
        const u64 bits = item_size == 8   ? static_cast<const u64*>(data)[place]
                         : item_size == 4 ? static_cast<const u32*>(data)[place]
                         : item_size == 2 ? static_cast<const std::uint16_t*>(data)[place]
                                          : static_cast<const std::uint8_t*>(data)[place];
        const u32 spare = kind == Kind::signed_integer ? 64 - 8 * item_size : 0;
        return static_cast<u64>(static_cast<i64>(bits << spare) >> spare);
    }

    /// The value of such bits. R is one lane of double.
    template <class R> [[nodiscard]] LANERNG_INLINE R real_of(u64 bits) const {
        if (has_integers()) {
            return kind == Kind::signed_integer ? static_cast<double>(static_cast<i64>(bits))
                                                : static_cast<double>(bits);
        }
        if (item_size == 8) {
            return bit_cast<double>(bits);
        }
        if (item_size == 4 || kind == Kind::bfloat16) {
            return rounded::widen(bit_cast<float>(static_cast<u32>(bits << (32 - 8 * item_size))));
        }
        const u64 beyond = (bits & 0x7c00) == 0x7c00 ? u64{0x7ff} << 52 : 0;
        return R(bit_cast<double>(bits >> 15 << 63 | beyond | (bits & 0x7fff) << 42)) * 0x1p1008;
    }

    template <class R> [[nodiscard]] LANERNG_INLINE R real_at(u64 index) const {
        return real_of<R>(bits_at(index));
    }

    /// Turns such bits into those of an i64, or returns false if the number is none.
    template <class R> [[nodiscard]] LANERNG_INLINE bool make_whole(u64& bits) const {
        bool is_whole = kind == Kind::signed_integer || bits >> 63 == 0;
        if (!has_integers()) {
            const R x = real_of<R>(bits);
            is_whole = abs(x) < 0x1p63 && x <= floor(x);
            bits = is_whole ? static_cast<u64>(static_cast<i64>(x.value)) : 0;
        }
        const u64 moved = bits + static_cast<u64>(shift);
        const bool wraps = ((moved ^ bits) & (moved ^ static_cast<u64>(shift))) >> 63 != 0;
        bits = moved;
        return is_whole && !wraps;
    }
};

} // namespace lanerng::detail
