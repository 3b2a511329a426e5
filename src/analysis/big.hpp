#pragma once

#include <boost/multiprecision/cpp_int.hpp>

namespace lanerng::detail {

/// Exact, and throws rather than overflow. Fixed in size, so it never allocates.
using Big = boost::multiprecision::checked_int1024_t;

} // namespace lanerng::detail
