#pragma once

#include <lanerng/distributions/detail/changing.hpp>

namespace lanerng {

/// An integer from low to high, both included, by scaling one draw. The scaling favours some values
/// by up to (high - low + 1) / 2^31, so wide ranges are refused: Integers is exact.
struct Equilikely {
    std::int64_t low = 0;
    std::int64_t high = 1;
};

namespace detail {

template <class T, class X = double> struct EquilikelySampler : Sampler<T> {
    Constant<u64, X> low;
    X count;

    template <class V> LANERNG_INLINE As<T, V> operator()(V u) const {
        return to_word<T>(small_to_integer(floor(u * count)) + low);
    }
};

template <> struct Spec<Equilikely> {
    static constexpr const char* name = "equilikely";
    static constexpr const char* summary = "Up to 2^20 integers from low to high, one draw each";
    using Value = i64;

    template <class Visit> static void parameters(Equilikely& d, Visit& visit) {
        visit.optional("low", d.low, "Smallest value");
        visit.required("high", d.high, "Largest value");
    }

    template <class R> static Range range(const Equilikely& d) {
        return Range::whole(d.low, d.high);
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const Equilikely& d, Target target, Use use) {
        if (const Fault bad = check_bounds(d.low, d.high, target)) {
            return bad;
        }
        const u64 span = static_cast<u64>(d.high) - static_cast<u64>(d.low);
        if (span >= (u64{1} << 20)) {
            return fault("high", "below low + 2^20 (Integers, or `integers`, has no such limit)",
                         d.high);
        }
        return use(
            EquilikelySampler<T>{{}, static_cast<u64>(d.low), static_cast<double>(span + 1)});
    }

    template <class V> static void plan_lanes(const V* p, Target target, auto& lanes) {
        const auto span = to_bits(p[1]) - to_bits(p[0]);
        require_bounds(p[0], p[1], target, lanes);
        lanes.exclude(0.0 < small_to_double(span >> 20));
        lanes.use([&] {
            return EquilikelySampler<u64, V>{{}, to_bits(p[0]), small_to_double(span, 1)};
        });
    }
};

} // namespace detail
} // namespace lanerng
