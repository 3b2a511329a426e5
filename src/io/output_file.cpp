#include "output_file.hpp"

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <random>
#include <stdexcept>
#include <utility>

#include <fcntl.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

namespace lanerng::io {
namespace {

namespace fs = std::filesystem;

/// The temporary names in use, for the signal handler.
std::array<std::atomic<const char*>, 8> temporaries;

void swap_temporary(const char* from, const char* to) {
    for (auto& slot : temporaries) {
        const char* expected = from;
        if (slot.compare_exchange_strong(expected, to)) {
            return;
        }
    }
}

extern "C" void remove_temporaries(int signal) {
    for (const auto& slot : temporaries) {
        if (const char* path = slot.load()) {
            unlink(path);
        }
    }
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

std::string descriptor_path(int descriptor) {
    return "/proc/self/fd/" + std::to_string(descriptor);
}

} // namespace

TemporaryName::TemporaryName(std::string path) : path_(std::move(path)) {
    swap_temporary(nullptr, path_.c_str());
}

TemporaryName::~TemporaryName() {
    unlink(path_.c_str());
    swap_temporary(path_.c_str(), nullptr);
}

void handle_signals() {
    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);
    for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT}) {
        if (std::signal(signal, remove_temporaries) == SIG_IGN) {
            std::signal(signal, SIG_IGN); // A signal that was ignored, as under nohup, stays so.
        }
    }
}

void reserve_standard_descriptors() {
    for (const int descriptor : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
        if (fcntl(descriptor, F_GETFD) <
            0) { // open() then gives this one, the lowest that is free.
            open("/dev/null", (descriptor == STDIN_FILENO ? O_WRONLY : O_RDONLY) | O_CLOEXEC);
        }
    }
}

bool OutputFile::is_stream(const std::string& path) {
    struct stat status {};
    return inherited_descriptor(path) >= 0 ||
           (stat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode));
}

fs::path OutputFile::resolve(const std::string& path) {
    std::error_code ignored;
    fs::path target = fs::absolute(path, ignored);
    for (int links = 0; links < 40 && fs::is_symlink(target, ignored); ++links) {
        target = target.parent_path() / fs::read_symlink(target, ignored);
    }
    const fs::path directory = fs::canonical(target.parent_path(), ignored);
    return directory.empty() ? target : directory / target.filename();
}

OutputFile::OutputFile(const std::string& path, const Creator& create)
    : name_(path == "-" ? "standard output" : path) {
    if (path.empty()) {
        throw std::invalid_argument("the output file's name is empty");
    }
    if (const int inherited = inherited_descriptor(path); inherited >= 0) {
        // One that closes on exec was not inherited: it is a file of our own, with the same number.
        const bool is_inherited = fcntl(inherited, F_GETFD) == 0;
        descriptor_ = fcntl(is_inherited ? inherited : -1, F_DUPFD_CLOEXEC, 0);
    } else if (is_stream(path)) {
        descriptor_ = open(path.c_str(), O_WRONLY | O_CLOEXEC);
    } else {
        target_ = resolve(path);
        open_beside_target(create);
    }
    if (descriptor_ < 0) {
        throw std::invalid_argument(cause());
    }
}

void OutputFile::open_beside_target(const Creator& create) {
    struct stat old {};
    const bool exists = stat(target_.c_str(), &old) == 0;
    if (exists ? access(target_.c_str(), W_OK) != 0 : errno != ENOENT) {
        return;
    }
    const fs::path directory = target_.parent_path();
    temporary_.emplace(directory /
                       (".lanerng-" + std::to_string(std::random_device{}()) + ".part"));
#ifdef O_TMPFILE
    if (!create && access("/proc/self/fd", X_OK) == 0) {
        descriptor_ = open(directory.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
    }
#endif
    if (descriptor_ < 0 && access(directory.c_str(), W_OK) == 0) {
        if (create) {
            create(temporary());
        }
        const int making = create ? O_NOFOLLOW : O_CREAT | O_EXCL;
        descriptor_ = open(temporary().c_str(), making | O_WRONLY | O_CLOEXEC, 0666);
        has_name_ = descriptor_ >= 0;
    }
    if (descriptor_ >= 0 && exists) {
        // Only root may keep another's ownership, but any member may keep the group.
        [[maybe_unused]] const bool has_group =
            fchown(descriptor_, old.st_uid, old.st_gid) == 0 ||
            fchown(descriptor_, static_cast<uid_t>(-1), old.st_gid) == 0;
        fchmod(descriptor_, old.st_mode & 0777);
    }
}

OutputFile::~OutputFile() {
    if (descriptor_ >= 0) {
        close(descriptor_);
    }
}

std::string OutputFile::cause() const {
    const std::string reason = std::generic_category().message(errno);
    return "cannot write " + name_ + ": " + reason;
}

void OutputFile::reserve(std::uint64_t bytes) const {
    if (target_.empty() || bytes == 0) {
        return;
    }
    // Checks the free space first: a claim that is too large would fill the disk before it failed.
    struct statvfs disk {};
    if (fstatvfs(descriptor_, &disk) == 0 && disk.f_blocks != 0 &&
        bytes / disk.f_frsize > disk.f_bfree) {
        errno = ENOSPC;
        throw std::runtime_error(cause() + " (it needs " + std::to_string(bytes) + " bytes)");
    }
#ifdef __linux__
    if (fallocate(descriptor_, 0, 0, static_cast<off_t>(bytes)) != 0 &&
        (errno == ENOSPC || errno == EFBIG || errno == EDQUOT)) {
        throw std::runtime_error(cause());
    }
#endif
}

void OutputFile::write(std::string_view bytes) const {
    while (!bytes.empty()) {
        const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
        if (written >= 0) {
            bytes.remove_prefix(static_cast<std::size_t>(written));
        } else if (errno == EPIPE) {
            throw ClosedPipe();
        } else if (errno == EAGAIN) {
            usleep(1000); // The pipe is full, and its creator made it non-blocking.
        } else if (errno != EINTR) {
            throw std::runtime_error(cause());
        }
    }
}

void OutputFile::sync() const {
    if (!target_.empty() && fsync(descriptor_) != 0 && errno != EINVAL) {
        throw std::runtime_error(cause());
    }
}

void OutputFile::commit() {
    if (!target_.empty() && !has_name_) {
        has_name_ = linkat(AT_FDCWD, descriptor_path(descriptor_).c_str(), AT_FDCWD,
                           temporary().c_str(), AT_SYMLINK_FOLLOW) == 0;
        if (!has_name_) {
            throw std::runtime_error(cause());
        }
    }
    // Network file systems report some failed writes only here.
    if (close(std::exchange(descriptor_, -1)) != 0 ||
        (has_name_ && rename(temporary().c_str(), target_.c_str()) != 0)) {
        throw std::runtime_error(cause());
    }
}

bool OutputFile::is_terminal() const { return isatty(descriptor_) != 0; }

} // namespace lanerng::io
