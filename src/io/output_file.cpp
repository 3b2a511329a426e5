#include "output_file.hpp"

#include <array>
#include <atomic>
#include <random>
#include <stdexcept>
#include <system_error>
#include <utility>

namespace lanerng::io {
namespace {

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

/// With the separator at its end.
std::string folder_of(const std::string& path) {
    return path.substr(0, path.rfind(char{std::filesystem::path::preferred_separator}) + 1);
}

/// Runs `work`, and turns a failure of the system into an Error that names the file.
template <class Error = std::runtime_error, class Work>
void writing(const std::string& name, const Work& work) {
    try {
        work();
    } catch (const std::system_error& error) {
        if (error.code() == std::errc::broken_pipe) {
            throw ClosedPipe();
        }
        throw Error("cannot write " + name + ": " + error.code().message());
    }
}

} // namespace

TemporaryName::TemporaryName(std::string path) : path_(std::move(path)) {
    swap_temporary(nullptr, path_.c_str());
}

TemporaryName::~TemporaryName() {
    if (!is_kept_) {
        os::remove_file(path_.c_str());
    }
    swap_temporary(path_.c_str(), nullptr);
}

void TemporaryName::keep() {
    is_kept_ = true;
    swap_temporary(path_.c_str(), nullptr);
}

void remove_temporaries() {
    for (const auto& slot : temporaries) {
        if (const char* path = slot.load()) {
            os::remove_file(path);
        }
    }
}

OutputFile::OutputFile(const std::string& path, const Creator& create)
    : name_(path == "-" ? "standard output" : path) {
    if (path.empty()) {
        throw std::invalid_argument("the output file's name is empty");
    }
    writing<std::invalid_argument>(name_, [&] {
        if (os::is_stream(path)) {
            file_.open_stream(path);
            return;
        }
        target_ = os::resolve(path);
        os::require_replaceable(target_);
        temporary_.emplace(folder_of(target_) + ".lanerng-" +
                           std::to_string(std::random_device{}()) + ".part");
        if (create) {
            create(temporary());
        }
        file_.open_draft(temporary(), target_, create != nullptr);
    });
}

void OutputFile::reserve(std::uint64_t bytes) const {
    if (target_.empty() || bytes == 0) {
        return;
    }
    // Checks the free space first: a claim that is too large would fill the disk before it failed.
    std::error_code unknown;
    const auto disk = std::filesystem::space(os::as_path(folder_of(target_)), unknown);
    if (!unknown && disk.capacity != 0 && bytes > disk.free) {
        throw std::runtime_error("cannot write " + name_ + ": No space left on device (it needs " +
                                 std::to_string(bytes) + " bytes)");
    }
    writing(name_, [&] { file_.reserve(bytes); });
}

void OutputFile::write(std::string_view bytes) const {
    writing(name_, [&] { file_.write(bytes); });
}

void OutputFile::sync() const {
    if (!target_.empty()) {
        writing(name_, [&] { file_.sync(); });
    }
}

void OutputFile::commit() {
    if (target_.empty()) {
        writing(name_, [&] { file_.close(); });
        return;
    }
    bool is_finished = false;
    try {
        writing(name_, [&] { file_.publish(temporary(), target_, is_finished); });
    } catch (const std::runtime_error& error) {
        if (!is_finished) {
            throw;
        }
        temporary_->keep();
        throw std::runtime_error(error.what() + (". The finished file is kept as " + temporary()));
    }
}

} // namespace lanerng::io
