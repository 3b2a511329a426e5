#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

namespace lanerng::io {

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

private:
    std::string path_;
};

/// A file that appears whole or not at all.
///
/// The bytes go to a file beside the target, which commit() renames over it. Where the file system
/// allows, that file has no name until then, so not even SIGKILL leaves it behind. Devices, named
/// pipes and "-" (standard output) are written in place.
class OutputFile {
public:
    /// Makes an empty file of that name, or throws.
    using Creator = std::function<void(const std::string& path)>;

    /// Throws std::invalid_argument if the path cannot be written. With a creator, the unfinished
    /// file has a name from the start, so that other processes can open it.
    explicit OutputFile(const std::string& path, const Creator& create = {});
    ~OutputFile();
    OutputFile(const OutputFile&) = delete;
    OutputFile& operator=(const OutputFile&) = delete;

    /// Claims the space now, so that a full disk fails at once.
    void reserve(std::uint64_t bytes) const;
    void write(std::string_view bytes) const;

    /// Waits until the bytes are on the disk.
    void sync() const;
    void commit();

    [[nodiscard]] std::string temporary() const { return temporary_ ? temporary_->path() : ""; }
    [[nodiscard]] bool is_terminal() const;

    /// Whether the path names something that is written in place.
    static bool is_stream(const std::string& path);

    /// The file that the path names, or would name, with every link followed.
    static std::filesystem::path resolve(const std::string& path);

private:
    void open_beside_target(const Creator& create);
    [[nodiscard]] std::string cause() const;

    std::string name_;
    std::filesystem::path target_; ///< Empty when writing in place.
    std::optional<TemporaryName> temporary_;
    bool has_name_ = false;
    int descriptor_ = -1;
};

/// Removes temporary files on Ctrl-C and the like, and turns a closed pipe or a file-size limit
/// into a failed write.
void handle_signals();

/// If standard input, output or error is closed, the next file to be opened would take its place.
/// This keeps the place with a descriptor on which reading or writing fails.
void reserve_standard_descriptors();

} // namespace lanerng::io
