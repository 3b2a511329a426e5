#include "distributions/names.hpp"
#include "row_order.hpp"
#include "sample_reader.hpp"

#include <algorithm>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstring>
#include <map>
#include <stdexcept>
#include <system_error>

namespace lanerng::io {
namespace {

using detail::Extended;
using detail::u64;

template <class T> Extended decode_as(const char* bytes) {
    T value;
    std::memcpy(&value, bytes, sizeof value);
    return detail::to_extended(value);
}

Extended decode_half(const char* bytes) {
    const auto bits = static_cast<int>(decode_as<std::uint16_t>(bytes).high);
    const int exponent = bits >> 10 & 31;
    const int fraction = bits & 1023;
    const double size =
        exponent == 31 ? (fraction == 0 ? HUGE_VAL : NAN)
                       : std::ldexp(exponent == 0 ? 2 * fraction : fraction + 1024, exponent - 25);
    return {bits >> 15 != 0 ? -size : size, 0};
}

struct Element {
    std::size_t size;
    Extended (*decode)(const char*);
    int bits = 53;
    bool is_swapped = false;
};

template <class T> Element element_of(int bits = 53) { return {sizeof(T), decode_as<T>, bits}; }

/// By NumPy's code, such as "f8".
std::optional<Element> element_named(const std::string& code) {
    const std::map<std::string, Element> known = {
        {"f2", {2, decode_half, 11}},
        {"f4", element_of<float>(24)},
        {"f8", element_of<double>()},
        {sizeof(long double) == 16 ? "f16" : "f8", element_of<long double>()},
        {"i1", element_of<std::int8_t>()},
        {"i2", element_of<std::int16_t>()},
        {"i4", element_of<std::int32_t>()},
        {"i8", element_of<std::int64_t>()},
        {"u1", element_of<std::uint8_t>()},
        {"u2", element_of<std::uint16_t>()},
        {"u4", element_of<std::uint32_t>()},
        {"u8", element_of<u64>()},
        {"b1", element_of<std::uint8_t>()}};
    const auto found = known.find(code);
    return found == known.end() ? std::nullopt : std::optional(found->second);
}

[[noreturn]] void fail(const std::string& name, const std::string& cause) {
    throw std::invalid_argument(name + ": " + cause);
}

class BinaryReader final : public SampleReader {
public:
    BinaryReader(std::string name, ByteSource source, Element element, std::optional<u64> promised,
                 std::optional<u64> offset)
        : name_(std::move(name)), source_(std::move(source)), element_(element),
          promised_(promised), offset_(offset) {}

    bool next(std::vector<Extended>& values) override {
        const std::size_t size = element_.size;
        const u64 wanted = std::min<u64>(16384, promised_.value_or(~u64{0}) - done_);
        std::string bytes = source_(wanted * size);
        values.resize(bytes.size() / size);
        for (std::size_t i = 0; i < values.size(); ++i, ++done_) {
            char* const first = &bytes[i * size];
            std::reverse(first, first + (element_.is_swapped ? size : 0));
            values[i] = element_.decode(first);
            if (!std::isfinite(values[i].high)) {
                fail(name_, "value " + std::to_string(done_ + 1) + place() + " is " +
                                (std::isnan(values[i].high) ? "NaN" : "infinite"));
            }
        }
        if (promised_ && values.size() < wanted) {
            fail(name_, "it is cut short after " + std::to_string(done_) + " values" + place() +
                            "; its header promises " + std::to_string(*promised_));
        }
        if (bytes.size() % size != 0) {
            fail(name_, "it ends in the middle of value " + std::to_string(done_ + 1) + place() +
                            "; is --dtype right?");
        }
        if (wanted == 0 && !source_(1).empty()) {
            fail(name_, "it goes on past the " + std::to_string(done_) +
                            " values that its header promises" + place());
        }
        return !values.empty();
    }

    [[nodiscard]] int significant_bits() const override { return element_.bits; }

private:
    [[nodiscard]] std::string place() const {
        return offset_ ? " (byte " + std::to_string(*offset_ + done_ * element_.size) + ")" : "";
    }

    std::string name_;
    ByteSource source_;
    Element element_;
    std::optional<u64> promised_;
    std::optional<u64> offset_; ///< Of the first value, if the values are read in order.
    u64 done_ = 0;
};

/// What follows the key's colon in the header, which is a Python dictionary.
std::string_view value_of(std::string_view header, std::string_view key) {
    const std::size_t colon = header.find(':', header.find(key));
    return colon == std::string_view::npos ? "" : detail::trim(header.substr(colon + 1));
}

/// The number of elements. Each axis that is longer than 1 goes into `axes`.
std::optional<u64> count_in(std::string_view shape, std::vector<u64>& axes) {
    const std::size_t close = shape.find(')');
    if (!shape.starts_with('(') || close == std::string_view::npos) {
        return std::nullopt;
    }
    u64 count = 1;
    for (std::size_t at = 1; (at = shape.find_first_not_of(", L", at)) < close;) {
        u64 length = 0;
        const auto [end, error] = std::from_chars(&shape[at], &shape[close], length);
        if (error != std::errc{} || __builtin_mul_overflow(count, length, &count)) {
            return std::nullopt;
        }
        if (length > 1) {
            axes.push_back(length);
        }
        at = static_cast<std::size_t>(end - shape.data());
    }
    return count;
}

} // namespace

std::unique_ptr<SampleReader> read_npy(std::string name, ByteSource source) {
    const std::string start = source(8);
    if (start.size() < 8 || !start.starts_with("\x93NUMPY") || start[6] < 1 || start[6] > 3) {
        fail(name, start.starts_with("PK")
                       ? "this is an archive such as .npz; save one array with numpy.save"
                       : "it does not start as a .npy file of version 1, 2 or 3 does (byte 0)");
    }
    const std::string length_bytes = source(start[6] == 1 ? 2 : 4);
    std::size_t length = 0;
    for (std::size_t i = 0; i < length_bytes.size(); ++i) {
        length |= std::size_t{static_cast<unsigned char>(length_bytes[i])} << (8 * i);
    }
    const std::string header = source(std::min<std::size_t>(length, 1 << 20));
    if (length == 0 || header.size() != length) {
        fail(name, "its header is cut short, or longer than 1 MiB (byte 8)");
    }
    const std::string_view type = value_of(header, "descr");
    const std::size_t end = type.find_first_of("'\"", 1);
    std::optional<Element> element;
    if (end != std::string_view::npos && end > 2 &&
        std::string_view("<>|=").find(type[1]) != std::string_view::npos) {
        element = element_named(std::string(type.substr(2, end - 2)));
    }
    if (!element) {
        fail(name, "its header's type must be a float or an integer, got " +
                       detail::in_quotes(type.substr(0, type.find(','))));
    }
    element->is_swapped = type[1] == (std::endian::native == std::endian::little ? '>' : '<');
    std::vector<u64> axes;
    const std::optional<u64> count = count_in(value_of(header, "shape"), axes);
    if (!count) {
        fail(name, "its header has no valid shape");
    }
    std::optional<u64> offset = start.size() + length_bytes.size() + length;
    if (value_of(header, "fortran_order").starts_with("True") && axes.size() > 1 && *count != 0) {
        source = in_row_order(std::move(source), axes, element->size);
        offset.reset();
    }
    return std::make_unique<BinaryReader>(std::move(name), std::move(source), *element, count,
                                          offset);
}

std::unique_ptr<SampleReader> read_raw(std::string name, ByteSource source,
                                       detail::OutputType type) {
    const std::optional<Element> element =
        element_named(name_of(type)[0] + std::to_string(size_of(type)));
    return std::make_unique<BinaryReader>(std::move(name), std::move(source),
                                          element.value_or(Element{}), std::nullopt, 0);
}

} // namespace lanerng::io
