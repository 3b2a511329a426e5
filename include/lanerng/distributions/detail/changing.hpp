// Parameters that change with each value.
//
// Spec<D>::plan_lanes(p, target, lanes) makes plan's choices for a pack of values at once. p[k] has
// parameter k of each, as a double or as the bits of an integer. It calls these, in order:
//
//   lanes.require(mask), lanes.exclude(mask)
//                            leave some lanes to the scalar loop
//   lanes.shared(k)          integer parameter k, which the other lanes must share with the first
//   lanes.use(mask, make)    of the lanes that are left, those in the mask take the sampler make(),
//                            whose constants are lanes; with no mask, they all do
//   lanes.use_on(standard, make)
//                            the same for an OnStandard, which reads values of that distribution
//
// The scalar loop reports every error and has every rare method. So the limits here may be tighter
// than plan's, and a distribution works without plan_lanes. A sampler may give 8 bytes for an
// output of 4, which is then rounded. One that rejects must hold only lanes of 8 bytes.
#pragma once

#include <lanerng/distributions/detail/spec.hpp>
#include <lanerng/math/log.hpp>

namespace lanerng::detail {

template <class T, class X> struct ConstantOf { using Type = As<T, X>; };
template <class T> struct ConstantOf<T, double> { using Type = T; };
/// A sampler's constant of type T, where X is double or lanes of it.
template <class T, class X> using Constant = typename ConstantOf<T, X>::Type;

/// A formula of standard values of T.
template <class T, class Formula>
struct OnStandard : Sampler<T, 1, false, sizeof(T) == 8 ? Input::uniform64 : Input::uniform32> {
    Formula formula;

    template <class V> LANERNG_INLINE V operator()(V x) const { return formula(x); }
};

template <class T, class Formula> OnStandard<T, Formula> on_standard(const Formula& formula) {
    return {{}, formula};
}

/// It stands for the sampler S, whose constants are those of Wide, rounded to floats.
template <class S, class Wide> struct InFloatLanes {
    using Narrowed = S;
    Wide wide;
};

/// Calls use(zero) with a 0 of the target's real type.
template <class Use> void with_real_type(Target target, Use use) {
    is_narrow(target.type) ? use(0.0F) : use(0.0);
}

/// False for NaN.
template <class V> auto within(const V& x, Limits range) {
    return both(range.least <= x, x <= range.most);
}

/// False for -0.
template <class V> auto plus_zeros(const V& x) {
    return both(abs(x) <= 0.0, 0.0 < from_bits(to_bits(x) | bit_cast<u64>(1.0)));
}

template <class V> auto zero_or_within(const V& x, Limits range) {
    return either(within(x, range), plus_zeros(x));
}

/// An integer parameter as a double, if it is below 2^51 in size. Any other is at least that large.
template <class V> V whole_parameter(const V& bits) {
    const auto moved = to_bits(bits) + (u64{1} << 51);
    return fma(small_to_double(moved >> 52), 0x1p52,
               small_to_double(moved & mantissa_field, -0x1p51));
}

/// The lanes that hold 1, where the others hold 0.
template <class Bits> LANERNG_INLINE auto is_one(const Bits& bit) {
    return 1.0 < from_bits(bit | 0x3ff0000000000000U);
}

/// a < b, for integers of 64 bits with a sign.
template <class Bits> auto is_below(const Bits& a, const std::type_identity_t<Bits>& b) {
    return is_one(((a - b) ^ ((a ^ b) & ((a - b) ^ a))) >> 63);
}

/// Leaves out the lanes that check_bounds would refuse.
template <class V> void require_bounds(const V& low, const V& high, Target target, auto& lanes) {
    lanes.exclude(is_below(to_bits(high), to_bits(low)));
    lanes.exclude(is_below(to_bits(low), static_cast<u64>(target.lowest_integer())));
    lanes.exclude(is_below(As<u64, V>(static_cast<u64>(target.highest_integer())), to_bits(high)));
}

} // namespace lanerng::detail
