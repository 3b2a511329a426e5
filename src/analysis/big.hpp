#pragma once

#include <lanerng/detail/base/long_count.hpp>

#include <boost/multiprecision/cpp_int.hpp>

namespace lanerng::detail {

/// Exact, and throws rather than overflow. Fixed in size, so it never allocates.
using Big = boost::multiprecision::checked_int1024_t;

// These go by halves, since Boost has no integers of 128 bits where _MSC_VER is defined.
inline Big to_big(u128 x) { return Big(static_cast<u64>(x >> 64)) << 64 | static_cast<u64>(x); }

inline u128 to_u128(const Big& x) {
    return u128{Big(x >> 64).convert_to<u64>()} << 64 | Big(x & ~u64{0}).convert_to<u64>();
}

} // namespace lanerng::detail
