// From a double to an integer, with no flag raised but that of an inexact result.
#pragma once

#include <lanerng/detail/base/config.hpp>

namespace lanerng::detail {

/// It is 0 for a NaN, and beyond 64 bits.
inline i64 truncated(double x) {
    u64 bits = (bit_cast<u64>(x) >> 52 & 2047) < 1023 + 63 ? bit_cast<u64>(x) : 0;
    asm("" : "+r"(bits)); // Clang would otherwise convert first, and choose afterwards.
    return static_cast<i64>(bit_cast<double>(bits));
}

} // namespace lanerng::detail
