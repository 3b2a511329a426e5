#include "input_file.hpp"

#include "system/system.hpp"

#include <algorithm>
#include <cerrno>
#include <stdexcept>
#include <system_error>

namespace lanerng::io {
namespace {

[[noreturn]] void fail(const std::string& name) {
    const std::string cause = std::generic_category().message(errno);
    throw std::invalid_argument("cannot read " + name + ": " + cause);
}

int close_unless_standard(std::FILE* file) { return file == stdin ? 0 : std::fclose(file); }

} // namespace

InputFile::InputFile(const std::string& path)
    : name_(path == "-" ? "standard input" : path),
      file_(path == "-" ? stdin : detail::os::open_to_read(path), close_unless_standard) {
    if (!file_) {
        fail(name_);
    }
}

std::string InputFile::read_up_to(std::size_t most) {
    constexpr std::size_t step = 1 << 20;
    std::string bytes;
    while (bytes.size() < most && std::feof(file_.get()) == 0) {
        const std::size_t had = bytes.size();
        bytes.resize(had + std::min(step, most - had));
        bytes.resize(had + std::fread(&bytes[had], 1, bytes.size() - had, file_.get()));
        if (std::ferror(file_.get()) != 0) {
            fail(name_);
        }
    }
    return bytes;
}

} // namespace lanerng::io
