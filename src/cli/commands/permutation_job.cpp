#include "permutation_job.hpp"

#include "sequence/indices.hpp"

#include <algorithm>
#include <stdexcept>

namespace lanerng::cli {

PermutationJob read_permutation_job(const Arguments& arguments,
                                    const std::vector<Option>& options) {
    constexpr std::string_view allowed[] = {"DIST",     "--items", "--count", "--skip-values",
                                            "--output", "--seed",  "--dtype", "--threads",
                                            "--format", "--isa"};
    for (const Option& option : options) {
        const std::string flag(split_list(option.names).back());
        if (arguments.has(flag) && std::ranges::count(allowed, flag) == 0) {
            throw std::invalid_argument(flag + " does not apply to permutation, whose order comes "
                                               "from --items and --seed alone");
        }
    }
    const auto items = arguments.get("--items");
    const auto count = arguments.get("--count");
    if (!items && (!count || arguments.has("--skip-values"))) {
        throw std::invalid_argument("permutation needs --items N, the length of the whole order");
    }
    const u64 first = parse_count("--skip-values", arguments.get("--skip-values").value_or("0"));
    Extent extent = count ? parse_extent(*count) : Extent{};
    const u64 size =
        items ? parse_count("--items", *items, detail::Bijection::most_items) : extent.values();
    extent.rows = count ? extent.rows : size - std::min(first, size);
    if (extent.endless || first > size || extent.values() > size - first) {
        throw std::invalid_argument("-n and --skip-values reach past the end of the permutation");
    }
    if (extent.values() > u64{1} << 60) {
        throw std::invalid_argument(
            "no file can hold so many values: give -n for a stretch of them");
    }
    const std::string path = arguments.get("--output").value_or("-");
    const Layout layout{read_format(arguments, path, Format::csv),
                        read_type(arguments, "permutation", OutputType::int64, false), extent};
    detail::check_index_type("permutation", layout.type, size);
    Start start{};
    const u64 seed = read_seed(arguments, start);
    return {detail::Bijection::of(size, seed), first, path, layout,
            read_fill_options(arguments),      start};
}

} // namespace lanerng::cli
