// All that lanerng asks of the operating system. Each system has a file here that defines it.
// Paths are in UTF-8, and a failure is a std::system_error.
#pragma once

#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <thread>
#include <vector>

namespace lanerng::detail::os {

/// How many cores this process may keep busy, or 0 if that is not known.
unsigned usable_cores();

/// Whether joining the thread would not have to wait. It is true if the system cannot tell.
bool has_ended(std::thread& thread);

/// Has `in_child` run in each process that is forked from this one. False if the system has no
/// fork.
bool after_each_fork(void (*in_child)());

using ThreadObjects = std::map<const void*, std::shared_ptr<void>>;
ThreadObjects& thread_objects();

/// This thread's own T. Use it in place of a thread_local that has a destructor, which MinGW would
/// run on memory that it has already freed.
template <class T> T& per_thread() {
    static char key = 0;
    std::shared_ptr<void>& object = thread_objects()[&key];
    if (!object) {
        object = std::make_shared<T>();
    }
    return *static_cast<T*>(object.get());
}

/// Makes the standard streams carry bytes unchanged, and gives the arguments in UTF-8.
std::vector<std::string> start_program(int argc, const char* const* argv);

/// Has `clean_up` run before Ctrl-C or the like ends the program, where a draft would outlive it. A
/// closed pipe or a limit on a file's size then makes a write fail.
void handle_signals(void (*clean_up)());

bool shows_errors_on_a_terminal();

// Names.

/// Without this, Microsoft's library would read a path in the local code page.
inline std::filesystem::path as_path(std::string_view name) {
    return std::u8string(name.begin(), name.end());
}

extern const char* const null_device;

/// Whether the path names a device, a pipe or the like, which is written in place.
bool is_stream(const std::string& path);

/// The file that the path names, or would name, with every link followed. "-" is standard input.
std::string resolve(const std::string& path);

/// It ignores case where the system's usual file system does.
bool is_same_name(const std::string& a, const std::string& b);

/// It ignores a failure, and is safe in `clean_up`.
void remove_file(const char* path);

// Files.

/// Null on failure, with the cause in errno.
std::FILE* open_to_read(const std::string& path);

using Handle = std::intptr_t;
constexpr Handle no_handle = -1;

void close_quietly(Handle handle);

/// A file that is open for writing.
struct File {
    File() = default;
    ~File() {
        if (handle != no_handle) {
            close_quietly(handle);
        }
    }
    File(const File&) = delete;
    File& operator=(const File&) = delete;

    /// Opens what is_stream() accepts. "-" is standard output.
    void open_stream(const std::string& path);

    /// Opens a file that will replace `target`, with its permissions. Unless the draft `is_made`
    /// already, it vanishes with the process where the system allows.
    void open_draft(const std::string& draft, const std::string& target, bool is_made);

    /// Opens a file in the folder for temporary files, which vanishes when it is closed.
    void open_scratch();

    /// Claims the space, if the file system can.
    void reserve(std::uint64_t bytes) const;

    /// If the reader has gone, the error is std::errc::broken_pipe.
    void write(std::string_view bytes) const;

    /// Waits until the bytes are on the disk.
    void sync() const;

    /// Network file systems report some failed writes only here.
    void close();

    /// Closes a draft, and puts it in its target's place in one step. If only that step fails, the
    /// draft is whole under its own name, and `is_finished` is set.
    void publish(const std::string& draft, const std::string& target, bool& is_finished);

    /// The first bytes of a scratch file. They outlive this object.
    [[nodiscard]] std::shared_ptr<const char> map(std::size_t size) const;

    [[nodiscard]] bool is_terminal() const;

    Handle handle = no_handle;
    bool vanishes = false;
};

/// Throws unless a draft could be made beside the target, and replace it.
void require_replaceable(const std::string& target);

} // namespace lanerng::detail::os
