#pragma once

#include <lanerng/engines/detail/mrg_engine.hpp>

namespace lanerng {

/// L'Ecuyer's MRG32k3a. Period about 2^191; equals RngStreams and R.
class Mrg32k3a : public detail::MrgEngine<Mrg32k3a, 1> {
public:
    using result_type = std::uint32_t;

    constexpr Mrg32k3a() = default;

    LANERNG_INLINE static constexpr result_type min() { return 1; }
    LANERNG_INLINE static constexpr result_type max() { return detail::mrg::m1; }

    /// Steps, and returns z.
    LANERNG_INLINE constexpr result_type operator()() { return step(); }
};

/// MRG32k3a with two steps to a draw, for uniforms of 53 bits: RngStreams' increased precision.
class Mrg32k3a53 : public detail::MrgEngine<Mrg32k3a53, 2> {
public:
    using result_type = std::uint64_t;

    constexpr Mrg32k3a53() = default;

    LANERNG_INLINE static constexpr result_type min() { return 0; }
    LANERNG_INLINE static constexpr result_type max() { return base * base - 1; }

    /// Takes one draw, and returns its two values of z - 1 as the digits of one number.
    LANERNG_INLINE constexpr result_type operator()() {
        const result_type high = step() - 1;
        return high * base + (step() - 1);
    }

private:
    static constexpr result_type base = detail::mrg::m1;
};

namespace detail {

template <> struct EngineTraits<Mrg32k3a> : MrgTraits<Mrg32k3a, 1> {
    static constexpr const char* name = "mrg32k3a";

    /// A root is the period: (m1^3 - 1)(m2^3 - 1) / 2 steps.
    LANERNG_INLINE static constexpr Lengths lengths() {
        return {{0xa99e8fe8044fc6ceU, 0xa67899fa918bef18U, 0x7fff78df2ffa82f4U},
                LongCount::power_of_two(127),
                LongCount::power_of_two(76)};
    }
};

template <> struct EngineTraits<Mrg32k3a53> : MrgTraits<Mrg32k3a53, 2> {
    static constexpr const char* name = "mrg32k3a-53";

    /// A draw takes two steps, so each piece has half as many draws as it has on Mrg32k3a.
    LANERNG_INLINE static constexpr Lengths lengths() {
        return {{0x54cf47f40227e367U, 0x533c4cfd48c5f78cU, 0x3fffbc6f97fd417aU},
                LongCount::power_of_two(126),
                LongCount::power_of_two(75)};
    }
};

} // namespace detail
} // namespace lanerng
