#include "formats.hpp"

#include "distributions/names.hpp"
#include "io/output_file.hpp"
#include "text/text.hpp"

#include <algorithm>
#include <cctype>
#include <stdexcept>

namespace lanerng::cli {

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

OutputType read_type(const Arguments& arguments, const std::string& distribution, OutputType usual,
                     bool takes_small) {
    static const std::pair<std::vector<std::string>, OutputType> small_types[] = {
        {{"uint8", "u1"}, OutputType::uint8},
        {{"bool", "b1"}, OutputType::boolean},
        {{"f16", "float16", "f2", "half"}, OutputType::float16},
        {{"bf16", "bfloat16"}, OutputType::bfloat16}};
    const auto name = arguments.get("--dtype");
    if (!name) {
        return usual;
    }
    for (const auto& [spellings, type] : small_types) {
        if (takes_small && is_real(type) == is_real(usual) &&
            std::ranges::count(spellings, *name) != 0) {
            return type;
        }
    }
    const std::size_t first = is_real(usual) ? 0 : 2;
    const std::size_t last = is_real(usual) ? 2 : 6;
    return parse_type("--dtype for " + distribution, *name, first, last);
}

} // namespace lanerng::cli
