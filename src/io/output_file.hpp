#pragma once

#include "system/system.hpp"

#include <cstdint>
#include <exception>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

namespace lanerng::io {

namespace os = detail::os;

/// The reader of our output has gone: stop, with no message.
struct ClosedPipe : std::exception {};

/// A name that is removed when this ends, or when Ctrl-C or the like ends the program.
class TemporaryName {
public:
    explicit TemporaryName(std::string path);
    ~TemporaryName();
    TemporaryName(const TemporaryName&) = delete;
    TemporaryName& operator=(const TemporaryName&) = delete;

    [[nodiscard]] const std::string& path() const { return path_; }

    /// The file then stays.
    void keep();

private:
    std::string path_;
    bool is_kept_ = false;
};

/// A file that appears whole or not at all.
///
/// The bytes go to a file beside the target, which commit() renames over it. Where the system
/// allows, not even a kill leaves that file behind. Devices, named
/// pipes and "-" (standard output) are written in place.
class OutputFile {
public:
    /// Makes an empty file of that name, or throws.
    using Creator = std::function<void(const std::string& path)>;

    /// Throws std::invalid_argument if the path cannot be written. With a creator, the unfinished
    /// file has a name from the start, so that other processes can open it.
    explicit OutputFile(const std::string& path, const Creator& create = {});

    /// Claims the space now, so that a full disk fails at once.
    void reserve(std::uint64_t bytes) const;
    void write(std::string_view bytes) const;

    /// Waits until the bytes are on the disk.
    void sync() const;
    /// If the finished file cannot take the target's place, it is kept, and the error names it.
    void commit();

    [[nodiscard]] std::string temporary() const { return temporary_ ? temporary_->path() : ""; }
    [[nodiscard]] bool is_terminal() const { return file_.is_terminal(); }

private:
    std::string name_;
    std::string target_; ///< Empty when writing in place.
    std::optional<TemporaryName> temporary_;
    os::File file_;
};

/// Removes every TemporaryName's file. It is safe in a signal handler.
void remove_temporaries();

} // namespace lanerng::io
