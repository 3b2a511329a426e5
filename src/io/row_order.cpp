#include "row_order.hpp"

#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <memory>
#include <system_error>

#include <sys/mman.h>
#include <unistd.h>

namespace lanerng::io {
namespace {

/// Up to `most` bytes of a source, mapped from a file that has no name.
class Spool {
public:
    Spool(const ByteSource& source, std::uint64_t most) {
        std::string path = std::filesystem::temp_directory_path() / "lanerng-XXXXXX";
        const int descriptor = mkstemp(path.data());
        require(descriptor >= 0);
        const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(fdopen(descriptor, "w+"),
                                                                   std::fclose);
        require(file != nullptr);
        unlink(path.c_str());
        for (std::string part;
             !(part = source(std::min<std::uint64_t>(most - size_, 1 << 20))).empty();) {
            require(std::fwrite(part.data(), 1, part.size(), file.get()) == part.size());
            size_ += part.size();
        }
        require(std::fflush(file.get()) == 0);
        if (size_ != 0) {
            data_ = mmap(nullptr, size_, PROT_READ, MAP_SHARED, fileno(file.get()), 0);
            require(data_ != MAP_FAILED); // NOLINT(performance-no-int-to-ptr)
        }
    }
    Spool(const Spool&) = delete;
    Spool& operator=(const Spool&) = delete;
    ~Spool() {
        if (data_ != nullptr) {
            munmap(data_, size_);
        }
    }

    [[nodiscard]] std::string_view bytes() const {
        return {static_cast<const char*>(data_), size_};
    }

private:
    static void require(bool succeeded) {
        if (!succeeded) {
            throw std::system_error(errno, std::generic_category(),
                                    "cannot copy the array to a temporary file; TMPDIR says where");
        }
    }

    void* data_ = nullptr;
    std::size_t size_ = 0;
};

} // namespace

ByteSource in_row_order(ByteSource source, const std::vector<std::uint64_t>& shape,
                        std::size_t element_size) {
    std::vector<std::uint64_t> strides;
    std::uint64_t total = element_size;
    for (const std::uint64_t length : shape) {
        strides.push_back(total);
        total = __builtin_mul_overflow(total, length, &total) ? ~std::uint64_t{0} : total;
    }
    const auto spool = std::make_shared<const Spool>(source, total);
    return [=, source = std::move(source), index = std::vector<std::uint64_t>(shape.size()),
            place = std::uint64_t{0}, done = std::uint64_t{0}](std::size_t most) mutable {
        const std::string_view stored = spool->bytes();
        if (done == stored.size()) {
            return source(most);
        }
        if (stored.size() < total) {
            const std::string_view part = stored.substr(done, most);
            done += part.size();
            return std::string(part);
        }
        std::string bytes;
        for (; bytes.size() + element_size <= most && done < total; done += element_size) {
            bytes += stored.substr(place, element_size);
            for (std::size_t axis = shape.size(); axis-- > 0;) {
                place += strides[axis];
                if (++index[axis] < shape[axis]) {
                    break;
                }
                place -= strides[axis] * shape[axis];
                index[axis] = 0;
            }
        }
        return bytes;
    };
}

} // namespace lanerng::io
