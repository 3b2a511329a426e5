#pragma once

#include <lanerng/distributions/integers.hpp>

namespace lanerng {

/// 32 uniform bits: Integers from 0 to 2^32 - 1, as std::uint32_t. Takes two draws of MRG32k3a,
/// the high half of one 64-bit draw, or one draw of a Halved engine. Not on Lehmer.
struct Bits {};

namespace detail {

template <> struct Spec<Bits> {
    static constexpr const char* name = "bits";
    static constexpr const char* summary = "32-bit words, for piping into a test battery";
    using Value = u32;

    template <class Visit> static void parameters(Bits& /*d*/, Visit& /*visit*/) {}

    template <class R> static Range range(const Bits& /*d*/) { return Range::up_to(UINT32_MAX); }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const Bits& /*d*/, Target target, Use use) {
        if (!target.draws.has_words() && target.draws.digit_base < 1U << 31) {
            return fault("the engine's bits", "at least 32 (use mrg32k3a)", i64{31});
        }
        if (target.type == OutputType::int32) {
            return fault("the output's bits", "at least 32 (use u32)", i64{31});
        }
        if (target.draws.has_words()) {
            if constexpr (sizeof(T) == 4) {
                return use(InputSampler<Input::word32>{});
            } else {
                return target.draws.is_halved() ? use(WholeDrawSampler<T>{{}, 0})
                                                : use(LeadingBitsSampler<T>{{}, 0, 32});
            }
        }
        return use(integers_sampler<T, R, 2>(0, UINT32_MAX, target.draws.digit_base));
    }
};

} // namespace detail
} // namespace lanerng
