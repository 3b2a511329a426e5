// The last stage of a fill of a small type. The values are made in 32 bits, and then narrowed.
#pragma once

#include <lanerng/detail/sequence/request.hpp>
#include <lanerng/math/convert.hpp>

namespace lanerng::detail {

/// The request for the values of 32 bits that a small type's are narrowed from.
inline Request before_narrowing(Request request) {
    if (is_small(request.type)) {
        request.type = is_real(request.type) ? OutputType::float32 : OutputType::uint32;
    }
    return request;
}

struct Narrowing {
    OutputType type;
    /// For reals: two values of the type that all must lie between. Rounding cannot pass them.
    float least;
    float most;
    /// For a distribution of positive values it is 2^31 - 1, and otherwise 0. It keeps a value
    /// that is above 0 from rounding to 0, whose logarithm or inverse would be infinite.
    u32 lift = 0;

    /// The request's parameters must be valid. Throws std::invalid_argument if a value could
    /// overflow the type.
    static Narrowing of(Request request);

    template <OutputType Type, LanesOf<u32> Bits>
    [[nodiscard]] LANERNG_INLINE Bits real_bits(Bits given) const {
        const Bits nearest = nearest_bits<Type>(given);
        return nearest + (((given + lift) & (nearest - 1U)) >> 31);
    }

    /// The bits of the nearest value of 16 bits, from those of a float. A tie goes to the even one.
    template <OutputType Type, LanesOf<u32> Bits>
    [[nodiscard]] LANERNG_INLINE Bits nearest_bits(Bits given) const {
        const auto x = max(min(from_bits(given), most), least);
        const Bits bits = to_bits(x);
        if constexpr (Type == OutputType::bfloat16) {
            return (bits + 0x7fffU + (bits >> 16 & 1U)) >> 16;
        } else {
            // Adding 2^13 times the binade rounds to 11 bits, which are left at the bottom.
            const auto shift = max(from_bits(bits & 0x7f800000U), 0x1p-14F) * 0x1p13F;
            const Bits digits = to_bits(abs(x) + shift) - to_bits(shift);
            return (digits + (to_bits(shift) >> 13) - (126U << 10)) | (bits >> 16 & 0x8000U);
        }
    }

    /// Calls use(zero, narrow). That is a 0 of the stored size, and a function of lanes of u32.
    template <class Use> LANERNG_INLINE void with_formula(Use use) const {
        if (!is_real(type)) {
            use(std::uint8_t{}, [](auto x) LANERNG_INLINE_LAMBDA { return x; });
        } else if (type == OutputType::float16) {
            use(std::uint16_t{}, [this](auto x) LANERNG_INLINE_LAMBDA {
                return this->real_bits<OutputType::float16>(x);
            });
        } else {
            use(std::uint16_t{}, [this](auto x) LANERNG_INLINE_LAMBDA {
                return this->real_bits<OutputType::bfloat16>(x);
            });
        }
    }
};

} // namespace lanerng::detail
