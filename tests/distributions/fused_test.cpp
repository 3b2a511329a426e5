// Compares the fused multiply-add in software with the CPU's instruction. It needs no test
// framework, so that it can be cross-compiled.
#include <lanerng/math/rounded.hpp>

#include <cmath>
#include <iostream>
#include <limits>
#include <random>
#include <vector>

namespace {

namespace rounded = lanerng::detail::rounded;

template <class T> bool agrees(T a, T b, T c) {
    const T found = rounded::fma_in_software(a, b, c);
    const T expected = rounded::fma(a, b, c);
    if (std::isnan(expected) ? std::isnan(found)
                             : found == expected && std::signbit(found) == std::signbit(expected)) {
        return true;
    }
    std::cerr << std::hexfloat << "fma(" << a << ", " << b << ", " << c << ") is " << expected
              << ", and not " << found << '\n';
    return false;
}

template <class T> bool agrees_at_the_edges() {
    using Limits = std::numeric_limits<T>;
    std::vector<T> edges;
    for (const T x : {T{0}, Limits::denorm_min(), Limits::min(), Limits::epsilon(), T{0.5}, T{1},
                      1 + Limits::epsilon(), T{1.5}, T{2}, Limits::max(), Limits::infinity(),
                      Limits::quiet_NaN()}) {
        edges.insert(edges.end(), {x, -x});
    }
    const std::size_t n = edges.size();
    bool is_right = true;
    for (std::size_t i = 0; i < n * n * n && is_right; ++i) {
        is_right = agrees(edges[i % n], edges[i / n % n], edges[i / n / n]);
    }
    return is_right;
}

/// Numbers with few bits set make ties, and a third term near the product makes them cancel.
template <class T> bool agrees_at_random() {
    using Limits = std::numeric_limits<T>;
    std::mt19937_64 random(1); // NOLINT(bugprone-random-generator-seed)
    const auto within = [&](int most) {
        return static_cast<int>(random() % (2 * most + 1)) - most;
    };
    const auto number = [&](int exponent) {
        auto bits = random();
        for (auto thinnings = random() % 6; thinnings > 0; --thinnings) {
            bits &= random();
        }
        bits = ((random() % 2 == 0 ? bits : ~bits) | 1ULL << 63) >> (64 - Limits::digits);
        const T size = std::ldexp(static_cast<T>(bits), exponent - Limits::digits);
        return random() % 2 == 0 ? size : -size;
    };
    bool is_right = true;
    for (int i = 0; i < 1000000 && is_right; ++i) {
        const int first = within(Limits::max_exponent + Limits::digits);
        const int product = within(Limits::max_exponent + 2 * Limits::digits);
        const T a = number(first);
        const T b = number(product - first);
        is_right = agrees(a, b, number(product + within(3 * Limits::digits))) &&
                   agrees(a, b, number(product + within(2))) && agrees(a, b, -(a * b));
    }
    return is_right;
}

} // namespace

int main() {
#ifdef __x86_64__
    if (!rounded::has_fma_instruction) {
        std::cout << "skipped: this CPU has no instruction to compare with\n";
        return 0;
    }
#endif
    return agrees_at_the_edges<double>() && agrees_at_the_edges<float>() &&
                   agrees_at_random<double>() && agrees_at_random<float>()
               ? 0
               : 1;
}
