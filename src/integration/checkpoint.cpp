// Checkpoints. docs/integration.md describes the format.
#include "state.hpp"

#include "processor/float_mode.hpp"
#include "sequence/saved_state.hpp"
#include "text/text.hpp"

#include <algorithm>
#include <iterator>

namespace lanerng {
namespace detail {
namespace {

constexpr std::string_view checkpoint_record = "lanerng-integration";
constexpr unsigned checkpoint_version = 3;
constexpr const char* method_names[] = {"plain", "antithetic", "vegas", "sobol"};

/// The words of a field that holds structs of counts and doubles.
template <class T> std::vector<u64> words_of(const std::vector<T>& items) {
    static_assert(std::is_trivially_copyable_v<T> && sizeof(T) % sizeof(u64) == 0);
    const auto* const bytes = reinterpret_cast<const char*>(items.data());
    std::vector<u64> words(items.size() * sizeof(T) / sizeof(u64));
    std::copy_n(bytes, items.size() * sizeof(T), reinterpret_cast<char*>(words.data()));
    return words;
}

[[noreturn]] void refuse_sums(const RecordReader& record) {
    record.fail("its sums are not those of any run");
}

template <class T> std::vector<T> read_items(RecordReader& record, std::string_view key) {
    const std::vector<u64> words = record.words(key);
    std::vector<T> items(words.size() * sizeof(u64) / sizeof(T));
    if (items.size() * sizeof(T) != words.size() * sizeof(u64)) {
        refuse_sums(record);
    }
    std::copy_n(reinterpret_cast<const char*>(words.data()), items.size() * sizeof(T),
                reinterpret_cast<char*>(items.data()));
    return items;
}

template <class T> T read_item(RecordReader& record, std::string_view key) {
    const std::vector<T> items = read_items<T>(record, key);
    if (items.size() != 1) {
        refuse_sums(record);
    }
    return items[0];
}

// The structs that are stored word for word. A change to one needs a new format version.
static_assert(sizeof(Tally) == 40 && sizeof(vegas::Iteration) == 64 &&
              sizeof(vegas::OpenTotals) == 112 && sizeof(Scrambles) == 552);

void write_history(RecordWriter& record, const vegas::History& history) {
    record.add("iterations", words_of(history.iterations));
    record.add("grid", words_of(history.map.grid.edges));
    record.add("strata", history.map.strata.parts);
    record.add("shares", words_of(history.map.shares));
    record.add("open", words_of<vegas::OpenTotals>({history.open}));
    record.add("deviations", words_of(history.open.deviations));
    const vegas::Histogram& histogram = history.open.histogram;
    record.add("sums", words_of<vegas::Histogram::Sums>({histogram.sums}));
    record.add("histogram", words_of(histogram.cells));
    record.add("held", words_of(histogram.held_terms));
    record.add("bins", histogram.held_bins);
}

void read_history(RecordReader& record, vegas::History& history) {
    history.iterations = read_items<vegas::Iteration>(record, "iterations");
    history.map.grid.edges = read_items<double>(record, "grid");
    history.map.strata.parts = record.words("strata");
    history.map.shares = read_items<double>(record, "shares");
    history.open = {
        read_item<vegas::OpenTotals>(record, "open"), read_items<double>(record, "deviations"), {}};
    if (!history.map.is_valid()) {
        refuse_sums(record);
    }
    vegas::Histogram& histogram = history.open.histogram;
    histogram = history.empty_histogram();
    histogram.sums = read_item<vegas::Histogram::Sums>(record, "sums");
    histogram.cells = read_items<vegas::Histogram::Cell>(record, "histogram");
    histogram.held_terms = read_items<double>(record, "held");
    histogram.held_bins = record.words("bins");
}

/// Version 1 has one tally for each iteration, the last of them unfinished. Its VEGAS had no cubes,
/// so a part of an iteration is an estimate too, and becomes an iteration of its own here.
void read_version_1(RecordReader& record, IntegrationState& state) {
    struct Sums {
        u64 count;
        double first;
        double offset;
        double spread;
    };
    const std::vector<Sums> sums = read_items<Sums>(record, "sums");
    const std::vector<double> grid = read_items<double>(record, "grid");
    record.words("histogram");
    Part& part = state.parts[0];
    if (state.is_sobol()) {
        refuse_sums(record);
    }
    if (part.vegas ? sums.empty() : sums.size() != 1 || !grid.empty()) {
        refuse_sums(record);
    }
    for (const Sums& each : sums) {
        const Tally tally{each.count, each.first, each.offset, {each.spread, 0}};
        if (!part.vegas) {
            part.tally = tally;
        } else if (tally.count != 0) {
            part.vegas->iterations.push_back(
                {tally.count, 0, tally.mean(), {tally.standard_error(), 0}, {}});
        }
    }
    if (part.vegas) {
        part.vegas->map.grid.edges = grid;
    }
}

void write_parts(RecordWriter& record, const IntegrationState& state) {
    for (const Part& part : state.parts) {
        if (!part.vegas) {
            record.add("sums", words_of<Tally>({part.tally}));
        } else if (part.vegas->adapts()) {
            write_history(record, *part.vegas);
        } else {
            record.add("iterations", words_of(part.vegas->iterations));
            record.add("open", words_of<vegas::OpenTotals>({part.vegas->open}));
        }
        if (state.is_sobol()) {
            record.add("scrambles", words_of<Scrambles>({part.sobol}));
        }
    }
    for (const Joint& joint : state.joints) {
        record.add("sizes", words_of(joint.sizes));
        record.add("correlations", words_of(joint.pairs));
    }
}

void read_parts(RecordReader& record, IntegrationState& state) {
    if (state.is_vegas()) {
        read_history(record, *state.parts[0].vegas);
    } else {
        state.parts.clear();
    }
    while (state.parts.empty() || record.next_is(state.is_vegas() ? "iterations" : "sums")) {
        if (state.parts.size() == BatchValues::most) {
            refuse_sums(record);
        }
        Part& part = state.parts.emplace_back();
        if (state.is_vegas()) {
            part.vegas = vegas::History::follower();
            part.vegas->iterations = read_items<vegas::Iteration>(record, "iterations");
            part.vegas->open = {
                read_item<vegas::OpenTotals>(record, "open"), state.history().open.deviations, {}};
        } else {
            part.tally = read_item<Tally>(record, "sums");
        }
        if (state.is_sobol()) {
            part.sobol = read_item<Scrambles>(record, "scrambles");
        }
    }
    while (record.next_is("sizes")) {
        state.joints.push_back(
            {read_items<double>(record, "sizes"), read_items<double>(record, "correlations")});
    }
}

bool is_consistent(const IntegrationState& state, const Part& part) {
    if (part.vegas) {
        return part.vegas->adapts() ? part.vegas->is_valid(state.dimensions)
                                    : part.vegas->can_follow(state.history());
    }
    return part.tally.is_valid() && part.tally.count == state.samples() &&
           (!state.is_sobol() || part.sobol.is_valid(part.tally));
}

bool is_consistent(const IntegrationState& state) {
    const std::size_t parts = state.parts.size();
    const std::size_t joints = parts == 1 || state.is_sobol() || state.samples() == 0 ? 0
                               : state.is_vegas() ? state.history().iterations.size() +
                                                        (state.history().open.taken != 0 ? 1 : 0)
                                                  : 1;
    const LongCount drawn = state.piece.drawn();
    return std::ranges::all_of(state.parts,
                               [&](const Part& part) { return is_consistent(state, part); }) &&
           state.joints.size() == joints && state.witnesses.size() % parts == 0 &&
           state.witnesses.size() <= 64 * parts &&
           std::ranges::all_of(state.joints,
                               [&](const Joint& joint) { return joint.is_valid(parts); }) &&
           state.samples() % block_samples == 0 && !(drawn < state.draws_for(state.samples()));
}

} // namespace

IntegrationMethod method_named(std::string_view name) {
    const auto* const found = std::ranges::find(method_names, name);
    if (found == std::end(method_names)) {
        throw std::invalid_argument("method must be " +
                                    list_of({std::begin(method_names), std::end(method_names)}) +
                                    ", got " + in_quotes(name));
    }
    return static_cast<IntegrationMethod>(found - method_names);
}

IntegrationState load_state(std::string_view text, const IntegrationState& fresh) {
    RecordReader record(text, checkpoint_record, checkpoint_version, "checkpoint");
    IntegrationState state = fresh;
    state.piece = read_piece(record);
    adopt_children(state.piece, fresh.piece);
    if (const auto method = record.choice<IntegrationMethod>("method", method_names);
        method != fresh.method) {
        record.fail(std::string("its method is ") + method_names[static_cast<int>(method)]);
    }
    if (record.next_is("formula") && record.count("formula") != LongCount{fresh.formula} &&
        fresh.formula != 0) {
        record.fail(
            "it is of another formula; to go on, give the same one, with the same constants");
    }
    if (record.count("dimensions") != LongCount{fresh.dimensions} ||
        record.count("domain") != LongCount{fresh.fingerprint}) {
        record.fail("it is of another box, or of other variates");
    }
    if (record.version() == 1) {
        read_version_1(record, state);
    } else {
        state.seed = state.is_sobol() ? read_item<u64>(record, "seed") : 0;
        read_parts(record, state);
    }
    if (record.version() >= 3) {
        state.witnesses = read_items<double>(record, "witnesses");
    }
    record.finish();
    if (!is_consistent(state)) {
        refuse_sums(record);
    }
    return state;
}

IntegrationState load_vegas_state(std::string_view text, const Domain& domain) {
    const StandardFloatMode mode;
    RecordReader record(text, checkpoint_record, checkpoint_version, "checkpoint");
    return load_state(text, start_state(read_piece(record), domain, IntegrationMethod::vegas));
}

} // namespace detail

std::string Estimate::save() const {
    using namespace detail;
    if (!detail_state) {
        throw std::invalid_argument("this Estimate did not come from a run");
    }
    const IntegrationState& state = *detail_state;
    RecordWriter record(checkpoint_record, checkpoint_version);
    write_piece(record, state.piece);
    record.add("method", method_names[static_cast<int>(state.method)]);
    if (state.formula != 0) {
        record.add("formula", LongCount{state.formula});
    }
    record.add("dimensions", LongCount{state.dimensions});
    record.add("domain", LongCount{state.fingerprint});
    if (state.is_sobol()) {
        record.add("seed", LongCount{state.seed});
    }
    write_parts(record, state);
    record.add("witnesses", words_of(state.witnesses));
    return record.finish();
}

} // namespace lanerng
