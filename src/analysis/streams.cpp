#include "big.hpp"

#include <lanerng/analysis/streams.hpp>

#include <cmath>

namespace lanerng::analysis {
namespace {

using detail::Big;

/// With f(x) = floor((a x + b) / m), the sums of f, x f and f^2 over x from 0 to n.
struct FloorSums {
    Big f;
    Big xf;
    Big ff;
};

/// Counting the lattice points under the line by rows swaps a and m, as in Euclid's algorithm.
FloorSums floor_sums(const Big& a, const Big& b, const Big& m, const Big& n) {
    const Big x = n * (n + 1) / 2;
    if (a >= m || b >= m) {
        const Big xx = x * (2 * n + 1) / 3;
        const Big slope = a / m;
        const Big start = b / m;
        const FloorSums rest = floor_sums(a % m, b % m, m, n);
        return {rest.f + slope * x + start * (n + 1), rest.xf + slope * xx + start * x,
                rest.ff + slope * slope * xx + start * start * (n + 1) +
                    2 * (slope * start * x + slope * rest.xf + start * rest.f)};
    }
    const Big rows = (a * n + b) / m;
    if (rows == 0) {
        return {};
    }
    const FloorSums turned = floor_sums(m, m - b - 1, a, rows - 1);
    const Big f = n * rows - turned.f;
    return {f, rows * x - (turned.ff + turned.f) / 2,
            n * rows * (rows + 1) - 2 * (turned.xf + turned.f) - f};
}

/// The correlation of x with (a x + b) mod m, over x from `first` to m - 1.
double correlation_of(const Big& a, const Big& b, const Big& m, int first) {
    const FloorSums sums = floor_sums(a, b, m, m - 1);
    const Big count = m - first;
    const Big x = m * (m - 1) / 2;
    const Big xx = x * (2 * m - 1) / 3;
    const Big y = a * x + b * m - m * sums.f;
    const Big xy = a * xx + b * x - m * sums.xf;
    const Big yy = a * a * xx + 2 * a * b * x + b * b * m - 2 * m * (a * sums.xf + b * sums.f) +
                   m * m * sums.ff;
    const double spread = std::sqrt(Big(count * xx - x * x).convert_to<double>()) *
                          std::sqrt(Big(count * yy - y * y).convert_to<double>());
    return spread == 0 ? 1 : Big(count * xy - x * y).convert_to<double>() / spread;
}

} // namespace

Streams analyse_streams(const Lcg& engine, std::uint64_t spacing, std::size_t count) {
    if (spacing == 0) {
        detail::throw_bad_word("the spacing", "at least 1", spacing);
    }
    if (count < 2 || count > 65536) {
        detail::throw_bad_word("the number of streams", "from 2 to 65536", count);
    }
    Streams streams{engine.map().repeated(spacing),
                    {engine.state()},
                    Wide{spacing} * count > period(engine).length,
                    0,
                    0,
                    false};

    // Every state is origin + step t, so a jump is an affine map of t too.
    const Big m = detail::to_big(engine.modulus());
    const Big step = gcd((Big(engine.map()(engine.state())) + m - engine.state()) % m, m);
    const Big origin = engine.state() % step;
    const int first =
        engine.map().c == 0 && origin == 0 && step != m ? 1 : 0; // The cycle then leaves out 0.
    for (std::size_t gap = 1; gap < count; ++gap) {
        streams.seeds.push_back(streams.jump(streams.seeds.back()));
        const classic::AffineMap apart = streams.jump.repeated(gap);
        const double correlation = correlation_of(
            apart.a, (apart(origin.convert_to<std::uint64_t>()) - origin) / step, m / step, first);
        if (gap == 1 || std::abs(correlation) > std::abs(streams.correlation) * (1 + 1e-12)) {
            streams.gap = gap;
            streams.correlation = correlation;
            streams.mirrored = apart.a == apart.m - 1 && apart.c == 0;
        }
    }
    return streams;
}

} // namespace lanerng::analysis
