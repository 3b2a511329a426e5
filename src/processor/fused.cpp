// The fused multiply-add, for an x86 that lacks the instruction. The C library's is not exact on
// every system.
#include "x86_features.hpp"

#include <lanerng/detail/base/long_count.hpp>
#include <lanerng/math/rounded.hpp>

#include <bit>
#include <cmath>
#include <utility>

namespace lanerng::detail::rounded {
namespace {

/// size * 2^exponent, with a sign.
struct Term {
    u128 size;
    int exponent;
    bool is_negative;
};

int width_of(u128 x) {
    const auto high = static_cast<u64>(x >> 64);
    return high != 0 ? 128 - std::countl_zero(high) : 64 - std::countl_zero(static_cast<u64>(x));
}

Term term_of(double x) {
    const u64 bits = bit_cast<u64>(x);
    const int field = static_cast<int>(bits >> 52 & 2047);
    return {(bits << 12 >> 12) | u64{field != 0} << 52, larger(field, 1) - 1075, bits >> 63 != 0};
}

/// Moves the top bit to place 125, which leaves room for a carry, and at least 20 zeros below.
Term raised(Term x) {
    const int shift = 126 - width_of(x.size);
    return {x.size << shift, x.exponent - shift, x.is_negative};
}

/// x / 2^bits, made odd if that is not exact. A later rounding then goes as the exact one would.
u128 shifted_to_odd(u128 x, int bits) {
    bits = smaller(bits, 127);
    return x >> bits | (x >> bits << bits != x ? 1 : 0);
}

/// The size must have its top bit at place 126.
double nearest(Term x) {
    const int dropped = larger(127 - 53, -1074 - x.exponent);
    const auto quarters = static_cast<u64>(shifted_to_odd(x.size, dropped - 2));
    const u64 units = (quarters + 1 + (quarters >> 2 & 1)) >> 2;
    // The leading bit, or a carry out of the rounding, adds to the exponent's field.
    const auto field = static_cast<u64>(smaller(x.exponent + dropped + 1074, 2047));
    return bit_cast<double>(smaller((field << 52) + units, u64{2047} << 52) | u64{x.is_negative}
                                                                                  << 63);
}

} // namespace

#ifdef __x86_64__
const bool has_fma_instruction = x86_features().fma;
#endif

double fma_in_software(double a, double b, double c) noexcept {
    if (!std::isfinite(a) || !std::isfinite(b) || a == 0 || b == 0) {
        return a * b + c;
    }
    if (!std::isfinite(c) || c == 0) {
        return c == 0 ? a * b : c;
    }
    const Term x = term_of(a);
    const Term y = term_of(b);
    Term large = raised({x.size * y.size, x.exponent + y.exponent, x.is_negative != y.is_negative});
    Term small = raised(term_of(c));
    if (std::pair(large.exponent, large.size) < std::pair(small.exponent, small.size)) {
        std::swap(large, small);
    }
    const u128 aligned = shifted_to_odd(small.size, large.exponent - small.exponent);
    const u128 sum =
        large.is_negative == small.is_negative ? large.size + aligned : large.size - aligned;
    if (sum == 0) {
        return 0;
    }
    const int shift = 127 - width_of(sum);
    return nearest({sum << shift, large.exponent - shift, large.is_negative});
}

/// The product is exact in a double. Rounding the sum to odd makes the second rounding harmless
/// (Boldo and Melquiond, 2008).
float fma_in_software(float a, float b, float c) noexcept {
    const double product = double{a} * b;
    const double sum = product + c;
    const double c_part = sum - product;
    const double error = (product - (sum - c_part)) + (c - c_part);
    u64 bits = bit_cast<u64>(sum);
    if (std::isfinite(sum) && error != 0) {
        bits = ((error < 0) == (sum < 0) ? bits : bits - 1) | 1;
    }
    return static_cast<float>(bit_cast<double>(bits));
}

} // namespace lanerng::detail::rounded
