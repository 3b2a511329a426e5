#include "cpu_quota.hpp"

#include <lanerng/detail/base/config.hpp>

#include <algorithm>
#include <fstream>

namespace lanerng::detail {
namespace {

constexpr i64 unlimited = 1 << 20;

/// Version 2 has "QUOTA PERIOD" or "max PERIOD" in one file. Version 1 has two, and -1 for none.
i64 quota_in(const std::string& directory) {
    i64 quota = 0;
    i64 period = 0;
    if (!(std::ifstream(directory + "/cpu.max") >> quota >> period)) {
        std::ifstream(directory + "/cpu.cfs_quota_us") >> quota;
        std::ifstream(directory + "/cpu.cfs_period_us") >> period;
    }
    return quota > 0 && period > 0 ? divide_up(quota, period) : unlimited;
}

} // namespace

unsigned cpu_quota(const std::string& root) {
    i64 least = unlimited;
    std::ifstream groups(root + "/proc/self/cgroup");
    // Each line is NUMBER:CONTROLLERS:PATH, with no controllers in version 2.
    for (std::string number, controllers, path; std::getline(groups, number, ':') &&
                                                std::getline(groups, controllers, ':') &&
                                                std::getline(groups, path);) {
        if (!controllers.empty() && ("," + controllers + ",").find(",cpu,") == std::string::npos) {
            continue;
        }
        // A parent's limit holds too, and a container sees its own group as the top.
        std::string top = root;
        top += controllers.empty() ? "/sys/fs/cgroup" : "/sys/fs/cgroup/cpu";
        least = std::min(least, quota_in(top));
        for (; path.starts_with('/'); path.erase(path.rfind('/'))) {
            least = std::min(least, quota_in(top + path));
        }
    }
    return least < unlimited ? static_cast<unsigned>(least) : 0;
}

} // namespace lanerng::detail
