// What posix.cpp shares with linux.cpp and macos.cpp.
#pragma once

#include "system.hpp"

#include <cerrno>
#include <system_error>

namespace lanerng::detail::os {

inline void require(bool succeeded) {
    if (!succeeded) {
        throw std::system_error(errno, std::generic_category());
    }
}

inline int descriptor_of(const File& file) { return static_cast<int>(file.handle); }

/// A descriptor of a new file that has no name, or -1 if the system cannot make one there.
int open_unnamed(const std::filesystem::path& directory);

/// Gives such a file a name.
bool give_name(int descriptor, const std::string& path);

} // namespace lanerng::detail::os
