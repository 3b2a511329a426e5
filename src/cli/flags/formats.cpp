#include "formats.hpp"

#include "core/names.hpp"
#include "core/text.hpp"
#include "io/output_file.hpp"

#include <algorithm>
#include <bit>
#include <charconv>
#include <cstring>

namespace lanerng::cli {
namespace {

template <class T>
char* write_values(char* to, const char* values, std::size_t count, u64 column, u64 columns,
                   char delimiter) {
    for (std::size_t i = 0; i < count; ++i) {
        T value;
        std::memcpy(&value, values + i * sizeof value, sizeof value);
        to = std::to_chars(to, to + most_csv_bytes, value).ptr;
        column = column + 1 == columns ? 0 : column + 1;
        *to++ = column == 0 ? '\n' : delimiter;
    }
    return to;
}

} // namespace

Format read_format(const Arguments& arguments, const std::string& path, Format for_pipes) {
    if (const auto name = arguments.get("--format")) {
        return static_cast<Format>(choose("--format", *name, {"npy", "raw", "csv", "tsv"}));
    }
    const std::u8string extension = os::as_path(path).extension().u8string();
    std::string ending(extension.begin(), extension.end());
    std::ranges::transform(ending, ending.begin(), [](unsigned char c) { return std::tolower(c); });
    if (ending == ".npy") {
        return Format::npy;
    }
    if (ending == ".raw" || ending == ".bin" || ending == ".dat" ||
        os::is_same_name(path, os::null_device)) {
        return Format::raw;
    }
    if (ending == ".csv" || ending == ".txt") {
        return Format::csv;
    }
    if (ending == ".tsv") {
        return Format::tsv;
    }
    if (path.empty() || os::is_stream(path)) {
        return for_pipes;
    }
    throw std::invalid_argument("cannot tell the format of " + detail::in_quotes(path) +
                                ": end the name in .npy, .csv, .tsv, .txt, .raw, .bin or .dat, or "
                                "give --format");
}

OutputType parse_type(const std::string& subject, const std::string& name, std::size_t first,
                      std::size_t last) {
    for (std::size_t i = first; i < last; ++i) {
        const std::string ours = detail::type_names[i];
        const std::string kind = ours[0] == 'f' ? "float" : ours[0] == 'i' ? "int" : "uint";
        const std::string code = ours[0] + std::to_string(size_of(static_cast<OutputType>(i)));
        if (name == kind + ours.substr(1) || name == code || (name == "double" && ours == "f64") ||
            (name == "single" && ours == "f32")) {
            if (name == "u8" || name == "i8") { // In C and Rust these would be one byte.
                note((name + " is read as in NumPy, where it is 8 bytes: write ")
                         .append(ours)
                         .append(" to say so"));
            }
            return static_cast<OutputType>(i);
        }
    }
    return static_cast<OutputType>(
        first + choose(subject, name, {detail::type_names + first, detail::type_names + last}));
}

OutputType read_type(const Arguments& arguments, const std::string& distribution,
                     OutputType usual) {
    const auto name = arguments.get("--dtype");
    if (!name) {
        return usual;
    }
    const std::size_t first = is_real(usual) ? 0 : 2;
    const std::size_t last = is_real(usual) ? 2 : 6;
    return parse_type("--dtype for " + distribution, *name, first, last);
}

std::string npy_header(OutputType type, const Extent& extent) {
    const std::string shape = std::to_string(extent.rows) +
                              (extent.columns ? ", " + std::to_string(*extent.columns) : ",");
    std::string text = std::string("{'descr': '") +
                       (std::endian::native == std::endian::little ? '<' : '>') + name_of(type)[0] +
                       std::to_string(size_of(type)) + "', 'fortran_order': False, 'shape': (" +
                       shape + "), }";
    const std::string magic("\x93NUMPY\x01\x00", 8);
    text.append(63 - (magic.size() + 2 + text.size()) % 64, ' ').append("\n");
    return magic + static_cast<char>(text.size() & 255) + static_cast<char>(text.size() >> 8) +
           text;
}

char* write_csv(char* to, OutputType type, const char* values, std::size_t count, u64 index,
                u64 columns, char delimiter) {
    constexpr std::array writers = {write_values<double>,      write_values<float>,
                                    write_values<detail::i64>, write_values<detail::i32>,
                                    write_values<detail::u64>, write_values<detail::u32>};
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

} // namespace lanerng::cli
