#pragma once

#include <string>

namespace lanerng::detail {

/// How many cores' worth of time Linux's control groups allow this process, rounded up, or 0 if
/// there is no limit. `root` is put before /proc and /sys, for tests.
unsigned cpu_quota(const std::string& root = "");

} // namespace lanerng::detail
