// Checkpoints. docs/integration.md describes the format.
#include "state.hpp"

#include "../core/saved_state.hpp"
#include "points.hpp"
#include "vegas.hpp"

#include <algorithm>

namespace lanerng {
namespace detail {
namespace {

constexpr std::string_view record_kind = "lanerng-integration";
constexpr unsigned format_version = 1;
constexpr const char* method_names[] = {"plain", "antithetic", "vegas"};

template <class To, class From> std::vector<To> same_bits(const std::vector<From>& list) {
    std::vector<To> bits(list.size());
    std::ranges::transform(list, bits.begin(), [](From x) { return bit_cast<To>(x); });
    return bits;
}

/// A hash (FNV-1a over words) of where the domain puts 64 fixed points. That is the same in every
/// release, however the distributions are held.
u64 fingerprint_of(const Domain& domain) {
    AnyEngine engine = AnyEngine::from(Mrg32k3a());
    Points points(domain, engine.kind, Isa::automatic, true);
    points.draw(engine, 64);
    points.place({}, nullptr);
    u64 hash = 0xcbf29ce484222325U;
    for (const std::span<const double> column : points.by_coordinate()) {
        for (const double x : column) {
            hash = (hash ^ (hash >> 32) ^ bit_cast<u64>(x)) * 0x100000001b3U;
        }
    }
    return hash;
}

bool is_consistent(const IntegrationState& state, const IntegrationState& fresh) {
    bool good = state.grid.size() == fresh.grid.size() &&
                state.histogram.size() == fresh.histogram.size() && !state.iterations.empty() &&
                (state.method == IntegrationMethod::vegas || state.iterations.size() == 1);
    for (std::size_t i = 0; good && i < state.iterations.size(); ++i) {
        const Tally& tally = state.iterations[i];
        const u64 full =
            state.grid.empty() ? u64{1} << 62 : vegas::iteration_samples(state.dimensions, i);
        good = tally.count % block_samples == 0 && is_finite(tally.mean()) &&
               is_finite(tally.spread) &&
               (i + 1 < state.iterations.size() ? tally.count == full : tally.count < full);
    }
    return good && std::ranges::all_of(state.grid, [](double x) { return x >= 0 && x <= 1; }) &&
           std::ranges::all_of(state.histogram, [](double x) { return x >= 0 && is_finite(x); });
}

} // namespace

u64 IntegrationState::samples() const {
    u64 sum = 0;
    for (const Tally& tally : iterations) {
        sum += tally.count;
    }
    return sum;
}

IntegrationState start_state(const Piece& piece, const Domain& domain, IntegrationMethod method) {
    const std::size_t dimensions = domain.dimensions();
    IntegrationState state{piece, method, dimensions, fingerprint_of(domain), {Tally{}}, {}, {}};
    if (method == IntegrationMethod::vegas) {
        state.grid = vegas::even_grid(dimensions);
        state.histogram.resize(1 + dimensions * vegas::bins);
    }
    return state;
}

IntegrationState load_state(std::string_view text, const IntegrationState& fresh) {
    RecordReader record(text, record_kind, format_version, "checkpoint");
    IntegrationState state = fresh;
    state.piece = read_piece(record);
    if (state.piece.origin.kind != fresh.piece.origin.kind) {
        record.fail(std::string("its engine is ") + name_of(state.piece.origin.kind));
    }
    if (const auto method = record.choice<IntegrationMethod>("method", method_names);
        method != fresh.method) {
        record.fail(std::string("its method is ") + method_names[static_cast<int>(method)]);
    }
    if (record.count("dimensions") != Count{fresh.dimensions} ||
        record.count("domain") != Count{fresh.fingerprint}) {
        record.fail("it is of another box, or of other variates");
    }
    const std::vector<u64> words = record.words("sums");
    state.iterations.clear();
    for (std::size_t i = 0; i + 4 <= words.size(); i += 4) {
        state.iterations.push_back({words[i], bit_cast<double>(words[i + 1]),
                                    bit_cast<double>(words[i + 2]),
                                    bit_cast<double>(words[i + 3])});
    }
    state.grid = same_bits<double>(record.words("grid"));
    state.histogram = same_bits<double>(record.words("histogram"));
    record.finish();
    if (words.size() % 4 != 0 || !is_consistent(state, fresh)) {
        record.fail("its sums are not those of any run");
    }
    return state;
}

} // namespace detail

std::string Estimate::save() const {
    using namespace detail;
    if (!detail_state) {
        throw std::invalid_argument("this Estimate did not come from a run");
    }
    const IntegrationState& state = *detail_state;
    RecordWriter record(record_kind, format_version);
    write_piece(record, state.piece);
    record.add("method", method_names[static_cast<int>(state.method)]);
    record.add("dimensions", Count{state.dimensions});
    record.add("domain", Count{state.fingerprint});
    std::vector<u64> words;
    for (const Tally& tally : state.iterations) {
        words.insert(words.end(), {tally.count, bit_cast<u64>(tally.first),
                                   bit_cast<u64>(tally.offset), bit_cast<u64>(tally.spread)});
    }
    record.add("sums", words);
    record.add("grid", same_bits<u64>(state.grid));
    record.add("histogram", same_bits<u64>(state.histogram));
    return record.finish();
}

} // namespace lanerng
