// What Linux and macOS do alike.
#include "posix.hpp"

#include <csignal>
#include <cstdlib>
#include <utility>

#include <fcntl.h>
#include <pthread.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

namespace lanerng::detail::os {
namespace {

namespace fs = std::filesystem;

void (*before_ending)() = nullptr;

void end_by_signal(int signal) {
    before_ending();
    std::signal(signal, SIG_DFL);
    std::raise(signal);
}

/// The descriptor that names such as /dev/stdout stand for, or -1. Reopening one would lose its
/// place in a redirected file.
int inherited_descriptor(const std::string& path) {
    if (path == "-" || path == "/dev/stdout") {
        return STDOUT_FILENO;
    }
    for (const std::string_view prefix : {"/dev/fd/", "/proc/self/fd/"}) {
        if (path.starts_with(prefix) && path.size() > prefix.size() &&
            path.size() < prefix.size() + 6 &&
            path.find_first_not_of("0123456789", prefix.size()) == std::string::npos) {
            return std::stoi(path.substr(prefix.size()));
        }
    }
    return path == "/dev/stderr" ? STDERR_FILENO : -1;
}

} // namespace

bool after_each_fork(void (*in_child)()) { return pthread_atfork(nullptr, nullptr, in_child) == 0; }

ThreadObjects& thread_objects() {
    thread_local ThreadObjects objects;
    return objects;
}

std::vector<std::string> start_program(int argc, const char* const* argv) {
    // If a standard stream is closed, the next file to be opened would take its place. open() gives
    // the lowest free descriptor, so this keeps the place with one that cannot be used.
    for (const int descriptor : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
        if (fcntl(descriptor, F_GETFD) < 0) {
            open(null_device, (descriptor == STDIN_FILENO ? O_WRONLY : O_RDONLY) | O_CLOEXEC);
        }
    }
    return {argv, argv + argc};
}

void handle_signals(void (*clean_up)()) {
    before_ending = clean_up;
    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);
    for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT}) {
        if (std::signal(signal, end_by_signal) == SIG_IGN) {
            std::signal(signal, SIG_IGN); // A signal that was ignored, as under nohup, stays so.
        }
    }
}

bool shows_errors_on_a_terminal() { return isatty(STDERR_FILENO) != 0; }

const char* const null_device = "/dev/null";

bool is_stream(const std::string& path) {
    struct stat status {};
    return inherited_descriptor(path) >= 0 ||
           (stat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode));
}

std::string resolve(const std::string& path) {
    std::error_code ignored;
    fs::path target = fs::absolute(path == "-" ? "/dev/stdin" : path, ignored);
    for (int links = 0; links < 40 && fs::is_symlink(target, ignored); ++links) {
        target = target.parent_path() / fs::read_symlink(target, ignored);
    }
    const fs::path directory = fs::canonical(target.parent_path(), ignored);
    return directory.empty() ? target : directory / target.filename();
}

void remove_file(const char* path) { unlink(path); }

std::FILE* open_to_read(const std::string& path) { return std::fopen(path.c_str(), "rbe"); }

void close_quietly(Handle handle) { close(static_cast<int>(handle)); }

void require_replaceable(const std::string& target) {
    require(access(target.c_str(), W_OK) == 0 || errno == ENOENT);
    require(access(fs::path(target).parent_path().c_str(), W_OK) == 0);
}

void File::open_stream(const std::string& path) {
    if (const int inherited = inherited_descriptor(path); inherited >= 0) {
        // One that closes on exec was not inherited: it is a file of our own, with the same number.
        const bool is_inherited = fcntl(inherited, F_GETFD) == 0;
        handle = fcntl(is_inherited ? inherited : -1, F_DUPFD_CLOEXEC, 0);
    } else {
        handle = open(path.c_str(), O_WRONLY | O_CLOEXEC);
    }
    require(handle != no_handle);
}

void File::open_draft(const std::string& draft, const std::string& target, bool is_made) {
    handle = is_made ? no_handle : open_unnamed(fs::path(draft).parent_path());
    vanishes = handle != no_handle;
    if (!vanishes) {
        const int making = is_made ? O_NOFOLLOW : O_CREAT | O_EXCL;
        handle = open(draft.c_str(), making | O_WRONLY | O_CLOEXEC, 0666);
        require(handle != no_handle);
    }
    if (struct stat old{}; stat(target.c_str(), &old) == 0) {
        // Only root may keep another's ownership, but any member may keep the group.
        [[maybe_unused]] const bool has_group =
            fchown(descriptor_of(*this), old.st_uid, old.st_gid) == 0 ||
            fchown(descriptor_of(*this), static_cast<uid_t>(-1), old.st_gid) == 0;
        fchmod(descriptor_of(*this), old.st_mode & 0777);
    }
}

void File::open_scratch() {
    std::string path = fs::temp_directory_path() / "lanerng-XXXXXX";
    handle = mkstemp(path.data());
    require(handle != no_handle);
    unlink(path.c_str());
}

void File::write(std::string_view bytes) const {
    while (!bytes.empty()) {
        const ssize_t written = ::write(descriptor_of(*this), bytes.data(), bytes.size());
        if (written >= 0) {
            bytes.remove_prefix(static_cast<std::size_t>(written));
        } else if (errno == EAGAIN) {
            usleep(1000); // The pipe is full, and its creator made it non-blocking.
        } else {
            require(errno == EINTR);
        }
    }
}

void File::close() { require(::close(static_cast<int>(std::exchange(handle, no_handle))) == 0); }

void File::publish(const std::string& draft, const std::string& target, bool& is_finished) {
    require(!vanishes || give_name(descriptor_of(*this), draft));
    close();
    is_finished = true;
    require(rename(draft.c_str(), target.c_str()) == 0);
}

std::shared_ptr<const char> File::map(std::size_t size) const {
    void* const data = mmap(nullptr, size, PROT_READ, MAP_SHARED, descriptor_of(*this), 0);
    require(data != MAP_FAILED); // NOLINT(performance-no-int-to-ptr)
    return {static_cast<const char*>(data), [=](const char* /*data*/) { munmap(data, size); }};
}

bool File::is_terminal() const { return isatty(descriptor_of(*this)) != 0; }

} // namespace lanerng::detail::os
