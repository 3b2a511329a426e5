#include "posix.hpp"

#include <fcntl.h>
#include <strings.h>
#include <unistd.h>

namespace lanerng::detail::os {

unsigned usable_cores() { return 0; } // A process cannot be bound to some of the cores.

bool has_ended(std::thread& /*thread*/) { return true; }

bool is_same_name(const std::string& a, const std::string& b) {
    std::error_code ignored; // The file system also folds letters that are not ASCII.
    return strcasecmp(a.c_str(), b.c_str()) == 0 || std::filesystem::equivalent(a, b, ignored);
}

int open_unnamed(const std::filesystem::path& /*directory*/) { return -1; }

bool give_name(int /*descriptor*/, const std::string& /*path*/) { return false; }

void File::reserve(std::uint64_t bytes) const {
    fstore_t claim{F_ALLOCATEALL, F_PEOFPOSMODE, 0, static_cast<off_t>(bytes), 0};
    require(fcntl(descriptor_of(*this), F_PREALLOCATE, &claim) != -1 ||
            (errno != ENOSPC && errno != EFBIG && errno != EDQUOT));
}

void File::sync() const {
    // fsync leaves the bytes in the drive's cache, but some file systems have nothing better.
    require(fcntl(descriptor_of(*this), F_FULLFSYNC) != -1 || fsync(descriptor_of(*this)) == 0 ||
            errno == EINVAL);
}

} // namespace lanerng::detail::os
