#include "row_order.hpp"

#include "system/system.hpp"

#include <algorithm>
#include <system_error>

namespace lanerng::io {
namespace {

/// Up to `most` bytes of a source, mapped from a temporary file.
struct Spool {
    Spool(const ByteSource& source, std::uint64_t most) {
        try {
            detail::os::File file;
            file.open_scratch();
            for (std::string part;
                 !(part = source(std::min<std::uint64_t>(most - size, 1 << 20))).empty();) {
                file.write(part);
                size += part.size();
            }
            data = size != 0 ? file.map(size) : nullptr;
        } catch (const std::system_error& error) {
            throw std::system_error(
                error.code(),
                "cannot copy the array to a temporary file; TMPDIR, or TMP on Windows, says where");
        }
    }

    std::shared_ptr<const char> data;
    std::size_t size = 0;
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
    const Spool spool(source, total);
    return [=, source = std::move(source), index = std::vector<std::uint64_t>(shape.size()),
            place = std::uint64_t{0}, done = std::uint64_t{0}](std::size_t most) mutable {
        const std::string_view stored(spool.data.get(), spool.size);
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
