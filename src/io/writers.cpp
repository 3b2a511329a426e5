#include "writers.hpp"

#include "distributions/names.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstring>

namespace lanerng::io {
namespace {

/// The float that has the same value as those bits of a float16.
float from_half(std::uint16_t bits) {
    const int exponent = bits >> 10 & 31;
    const auto digits = static_cast<float>((bits & 1023) + (exponent == 0 ? 0 : 1024));
    return std::ldexp(bits >> 15 == 0 ? digits : -digits, std::max(exponent, 1) - 25);
}

float from_bfloat(std::uint16_t bits) { return std::bit_cast<float>(detail::u32{bits} << 16); }

template <class T> T unchanged(T value) { return value; }

template <class T, auto Read = unchanged<T>>
char* write_values(char* to, const char* values, std::size_t count, u64 column, u64 columns,
                   char delimiter) {
    for (std::size_t i = 0; i < count; ++i) {
        T value;
        std::memcpy(&value, values + i * sizeof value, sizeof value);
        to = std::to_chars(to, to + most_csv_bytes, Read(value)).ptr;
        column = column + 1 == columns ? 0 : column + 1;
        *to++ = column == 0 ? '\n' : delimiter;
    }
    return to;
}

} // namespace

std::string npy_header(OutputType type, const std::vector<u64>& axes) {
    std::string shape;
    for (const u64 length : axes) {
        shape += (shape.empty() ? "" : ", ") + std::to_string(length);
    }
    const char order = size_of(type) == 1                           ? '|'
                       : std::endian::native == std::endian::little ? '<'
                                                                    : '>';
    std::string text = std::string("{'descr': '") + order + name_of(type)[0] +
                       std::to_string(size_of(type)) + "', 'fortran_order': False, 'shape': (" +
                       shape + (axes.size() == 1 ? "," : "") + "), }";
    const std::string magic("\x93NUMPY\x01\x00", 8);
    text.append(63 - (magic.size() + 2 + text.size()) % 64, ' ').append("\n");
    return magic + static_cast<char>(text.size() & 255) + static_cast<char>(text.size() >> 8) +
           text;
}

char* write_csv(char* to, OutputType type, const char* values, std::size_t count, u64 index,
                u64 columns, char delimiter) {
    constexpr std::array writers = {write_values<double>,
                                    write_values<float>,
                                    write_values<detail::i64>,
                                    write_values<detail::i32>,
                                    write_values<u64>,
                                    write_values<detail::u32>,
                                    write_values<std::uint8_t>,
                                    write_values<std::uint8_t>,
                                    write_values<std::uint16_t, from_half>,
                                    write_values<std::uint16_t, from_bfloat>};
    return writers[static_cast<std::size_t>(type)](to, values, count, index % columns, columns,
                                                   delimiter);
}

std::string as_cell(const std::string& label) {
    std::string cell = label.find_first_of("=+-@\t\r") == 0 ? "\"'" : "\"";
    for (const char c : label) {
        cell.append(c == '"' ? 2 : 1, c);
    }
    return cell + '"';
}

} // namespace lanerng::io
