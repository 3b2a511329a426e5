#pragma once

#include <cstdio>
#include <memory>
#include <string>

namespace lanerng::io {

/// A file to read once from start to end; "-" is standard input. Failures are
/// std::invalid_argument, since the file is the user's input.
class InputFile {
public:
    explicit InputFile(const std::string& path);

    /// The next bytes: fewer than `most` only at the end.
    std::string read_up_to(std::size_t most);

    [[nodiscard]] const std::string& name() const { return name_; }

private:
    std::string name_;
    std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
};

} // namespace lanerng::io
