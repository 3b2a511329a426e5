// Starts, saves and loads Sobol points. docs/sobol.md describes the format.
#include "directions.hpp"
#include "text/record.hpp"

#include <lanerng/sobol.hpp>

namespace lanerng::detail {
namespace {

constexpr std::string_view sobol_record = "lanerng-sobol";
constexpr unsigned sobol_version = 1;

} // namespace

SobolState start_sobol(u64 dimensions, std::optional<u64> seed) {
    if (dimensions == 0 || dimensions > Sobol::most_dimensions) {
        throw_bad_word("sobol: the dimensions", "from 1 to 21201", dimensions);
    }
    return {dimensions, seed, sobol::make_table(sobol::directions(dimensions), seed)};
}

std::string save(const SobolState& state) {
    RecordWriter record(sobol_record, sobol_version);
    record.add("dimensions", LongCount{state.dimensions});
    if (state.seed) {
        record.add("seed", LongCount{*state.seed});
    }
    record.add("next", LongCount{state.next});
    return record.finish();
}

SobolState load_sobol(std::string_view text) {
    RecordReader record(text, sobol_record, sobol_version, "saved Sobol points");
    const auto up_to = [&](const char* key, u64 most) {
        const LongCount count = record.count(key);
        if (LongCount{most} < count) {
            record.fail(key + (" is above " + std::to_string(most)));
        }
        return count.low;
    };
    const u64 dimensions = up_to("dimensions", Sobol::most_dimensions);
    const auto seed = record.next_is("seed") ? std::optional(up_to("seed", ~u64{0})) : std::nullopt;
    const u64 next = up_to("next", u64{1} << sobol_bits);
    record.finish();
    SobolState state = start_sobol(dimensions, seed);
    state.next = next;
    return state;
}

} // namespace lanerng::detail
