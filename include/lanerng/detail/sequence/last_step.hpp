// A change to finished values, for a language that defines a distribution otherwise than we do.
#pragma once

#include <lanerng/math/convert.hpp>

namespace lanerng::detail {

struct LastStep {
    enum Formula : u32 {
        nothing,
        constant,   ///< The number.
        plus,       ///< x + number.
        small_rise, ///< exp(x / number) - 1, for a quotient below 0.6.
    };

    Formula formula = nothing;
    double number = 0;

    /// R is one lane of double.
    template <class R> [[nodiscard]] LANERNG_INLINE R on_real(R x) const {
        if (formula != small_rise) {
            return formula == nothing ? x : formula == constant ? R(number) : x + number;
        }
        const R y = x / number;
        R series = 1.0;
        LANERNG_DO_NOT_UNROLL // Or else nvcc turns some divisions into products that it may fuse.
            for (int k = 9; k > 1; --k) {
            series = 1.0 + y * series / static_cast<double>(k);
        }
        return y * series;
    }

    /// An integer can only have a whole number added to it.
    template <class R, class T> [[nodiscard]] LANERNG_INLINE T on(T x) const {
        if constexpr (std::floating_point<T>) {
            return to_real<T>(on_real(R(rounded::widen(x)))).value;
        } else {
            return x + static_cast<T>(number);
        }
    }
};

} // namespace lanerng::detail
