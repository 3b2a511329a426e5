// The arithmetic of integration that every back end shares. R is one lane of double.
#pragma once

#include <lanerng/distributions/detail/spec.hpp>

namespace lanerng::detail {

/// Samples are summed in blocks of this many, and the blocks are merged in order. An antithetic
/// pair is one sample.
inline constexpr u32 block_samples = 1024;

/// Within a block, sample i goes to partial sum i mod 32: vectors and warps can both do that.
inline constexpr u32 partial_sums = 32;

/// With Sobol points, sample i is point i / 32 of scramble i mod 32. So each partial sum is one
/// scramble's.
inline constexpr u32 scrambles = partial_sums;

/// Maps (0, 1) onto one pair of limits.
struct Axis {
    enum Kind : u32 { finite, above, below, whole_line };

    Kind kind;
    double origin;
    double width; ///< Of a finite axis. The product of these is applied to the result, not here.

    template <class R> [[nodiscard]] LANERNG_INLINE R finite_point(R u) const {
        return u * width + origin;
    }

    /// Multiplies `weight` by the map's slope.
    template <class R> LANERNG_INLINE R point(R u, R& weight) const {
        if (kind == finite) {
            return finite_point(u);
        }
        const R v = 1.0 - u;
        if (kind == whole_line) {
            const R scale = 0.5 / (u * v);
            weight = weight * ((u * u + v * v) * (scale * scale));
            return (u - 0.5) * scale;
        }
        const R scale = 1.0 / (kind == above ? v : u);
        weight = weight * (scale * scale);
        return kind == above ? origin + u * scale : origin - v * scale;
    }
};

/// Far out on an infinite axis the weight may overflow, where the integrand has long been 0.
template <class R> LANERNG_INLINE R weighted(R value, R weight) {
    return value.value == 0 ? value : value * weight;
}

template <class R> LANERNG_INLINE R pair_average(R a, R b) { return a * 0.5 + b * 0.5; }

/// A block's statistics, measured from its first sample so that an offset cancels nothing.
struct BlockSum {
    double first;
    double mean;          ///< Less `first`.
    double spread;        ///< The root of the sum of squared deviations.
    double concentration; ///< The sum of the deviations' fourth powers, over spread^4.
    u32 count;

    static constexpr u32 none = ~u32{0};
    /// The first evaluation that is not finite: 2i for sample i, 2i + 1 for its antithetic partner.
    u32 bad = none;
    double bad_value = 0; ///< What the integrand gave there.
    u32 bad_part = 0;     ///< Which of its values that was.
    u32 parts = 1;        ///< The number of its values. The statistics above are the first's.
};

template <class R> LANERNG_INLINE R deviation(R y, R first) { return y - first; }

template <class R> LANERNG_INLINE R scaled_square(R y, R first, R mean, R scale) {
    const R d = (deviation(y, first) - mean) * scale;
    return d * d;
}

template <class R> LANERNG_INLINE R scaled_fourth(R y, R first, R mean, R scale) {
    const R square = scaled_square(y, first, mean, scale);
    return square * square;
}

/// The scale at which scaled_fourth sums to a block's concentration.
template <class R> LANERNG_INLINE R inverse_spread(R spread) {
    return 1.0 / max(spread, smallest_normal<double>);
}

template <class R> LANERNG_INLINE R total(const double (&partial)[partial_sums]) {
    R sum = 0.0;
    for (const double each : partial) {
        sum = sum + each;
    }
    return sum;
}

/// 1, unless the squares overflowed or lost digits: then the scale at which to sum them again.
LANERNG_INLINE double scale_for(double sum_of_squares) {
    return sum_of_squares < 0x1p-900 ? 0x1p600 : is_finite(sum_of_squares) ? 1 : 0x1p-600;
}

/// In eight fixed chains, so that the compiler may use vectors and the bits do not change.
template <class R> LANERNG_INLINE R dot(const double* a, const double* b, std::size_t count) {
    R sums[8] = {0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0};
    std::size_t i = 0;
    for (; i + 8 <= count; i += 8) {
        for (std::size_t lane = 0; lane < 8; ++lane) {
            sums[lane] = sums[lane] + R(a[i + lane]) * b[i + lane];
        }
    }
    R sum = 0.0;
    for (; i < count; ++i) {
        sum = sum + R(a[i]) * b[i];
    }
    for (const R each : sums) {
        sum = sum + each;
    }
    return sum;
}

/// Scales deviations so that their products cannot overflow. Gives the root of their sum of squares
/// after that, and before.
template <class R> LANERNG_INLINE Two<R> scale_deviations(double* list, std::size_t count) {
    R unit = smallest_normal<double>;
    for (std::size_t i = 0; i < count; ++i) {
        unit = max(abs(R(list[i])), unit);
    }
    const R scale = 1.0 / unit;
    for (std::size_t i = 0; i < count; ++i) {
        list[i] = (list[i] * scale).value;
    }
    const R length = sqrt(dot<R>(list, list, count));
    return {length, length * unit};
}

/// Of two lists of scaled deviations, from the product of their lengths.
template <class R>
LANERNG_INLINE R correlation_of(const double* a, const double* b, std::size_t count, R lengths) {
    return lengths.value == 0 ? R(0.0) : dot<R>(a, b, count) / lengths;
}

} // namespace lanerng::detail
