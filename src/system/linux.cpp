#include "cpu_quota.hpp"
#include "posix.hpp"

#include <algorithm>

#include <fcntl.h>
#include <pthread.h>
#include <sched.h>
#include <unistd.h>

namespace lanerng::detail::os {

unsigned usable_cores() {
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) != 0) {
        return 0;
    }
    static const unsigned quota = cpu_quota();
    const auto cores = static_cast<unsigned>(CPU_COUNT(&allowed));
    return quota != 0 ? std::min(cores, quota) : cores;
}

bool has_ended(std::thread& thread) {
    clockid_t clock{}; // Only a running thread has one.
    return pthread_getcpuclockid(thread.native_handle(), &clock) != 0;
}

bool is_same_name(const std::string& a, const std::string& b) { return a == b; }

int open_unnamed(const std::filesystem::path& directory) {
    return access("/proc/self/fd", X_OK) == 0
               ? open(directory.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666)
               : -1;
}

bool give_name(int descriptor, const std::string& path) {
    const std::string link = "/proc/self/fd/" + std::to_string(descriptor);
    return linkat(AT_FDCWD, link.c_str(), AT_FDCWD, path.c_str(), AT_SYMLINK_FOLLOW) == 0;
}

void File::reserve(std::uint64_t bytes) const {
    require(fallocate(descriptor_of(*this), 0, 0, static_cast<off_t>(bytes)) == 0 ||
            (errno != ENOSPC && errno != EFBIG && errno != EDQUOT));
}

void File::sync() const { require(fsync(descriptor_of(*this)) == 0 || errno == EINVAL); }

} // namespace lanerng::detail::os
