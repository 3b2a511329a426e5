#include "start.hpp"

#include "core/saved_state.hpp"
#include "core/text.hpp"
#include "io/input_file.hpp"

#include <lanerng/errors.hpp>

#include <iostream>
#include <random>

namespace lanerng::cli {
namespace {

using detail::AnyEngine;
using detail::EngineKind;
using detail::Piece;

EngineKind read_engine(const Arguments& arguments) {
    return static_cast<EngineKind>(choose(
        "--engine", arguments.get("--engine").value_or(detail::engine_names[0]), engine_names()));
}

std::vector<u64> read_words(std::string_view text) {
    std::vector<u64> words;
    for (const std::string_view word : split_list(text)) {
        words.push_back(parse_count("each word of --state", word));
    }
    return words;
}

u64 read_seed(const Arguments& arguments, Start& start) {
    if (const auto text = arguments.get("--seed")) {
        return parse_count("--seed", *text);
    }
    if (!start.system_seed) {
        std::random_device device;
        start.system_seed = u64{device()} << 32 | device();
    }
    return *start.system_seed;
}

AnyEngine seeded_lehmer(const Arguments& arguments, Start& start) {
    if (arguments.has("--r-seed")) {
        throw std::invalid_argument("--r-seed seeds mrg32k3a, not lehmer");
    }
    const auto text = arguments.get("--multiplier");
    const u64 multiplier = text ? parse_count("--multiplier", *text) : Lehmer::default_multiplier;
    if (const auto state = arguments.get("--state")) {
        const std::vector<u64> words = read_words(*state);
        if (words.size() != 1) {
            detail::throw_bad_word("lehmer: the number of state words", "1", words.size());
        }
        return AnyEngine::from(Lehmer::from_state(words[0], multiplier));
    }
    return AnyEngine::from(Lehmer::from_seed(read_seed(arguments, start), multiplier));
}

AnyEngine seeded_engine(const Arguments& arguments, Start& start) {
    const EngineKind kind = read_engine(arguments);
    if (kind == EngineKind::lehmer) {
        return seeded_lehmer(arguments, start);
    }
    if (arguments.has("--multiplier")) {
        throw std::invalid_argument("--multiplier needs --engine lehmer");
    }
    if (const auto state = arguments.get("--state")) {
        return detail::engine_from_words(kind, read_words(*state));
    }
    if (const auto text = arguments.get("--r-seed")) {
        const i64 seed = parse_integer("--r-seed", *text);
        if (seed < INT32_MIN || seed > INT32_MAX) {
            throw std::invalid_argument("--r-seed must fit in 32 bits, as R's seeds do, got " +
                                        *text);
        }
        return {kind,
                AnyEngine::from(Mrg32k3a::from_r_seed(static_cast<std::int32_t>(seed))).state};
    }
    return {kind, AnyEngine::from(Mrg32k3a::from_seed(read_seed(arguments, start))).state};
}

void load_state(const std::string& path, bool allow_columns, Start& start) {
    const std::string text = InputFile(path).read_up_to(detail::most_record_bytes + 1);
    try {
        if (allow_columns && detail::decode_text(text).find("columns=") != std::string::npos) {
            const detail::Columns columns = detail::load_columns(text);
            start.piece = columns.first;
            start.columns = columns.count;
        } else {
            start.piece = detail::load_piece(text);
        }
    } catch (const std::invalid_argument& error) {
        throw std::invalid_argument(path + ": " + error.what());
    }
}

/// Flags that repeat what a loaded state holds must agree with it.
void check_against_state(const Arguments& arguments, const Start& start,
                         std::optional<u64> columns) {
    const AnyEngine& engine = start.piece.origin;
    if (arguments.has("--engine") && read_engine(arguments) != engine.kind) {
        throw std::invalid_argument(std::string("the loaded state's engine is ") +
                                    name_of(engine.kind) + ", not " + *arguments.get("--engine"));
    }
    if (const auto text = arguments.get("--multiplier")) {
        if (engine.kind != EngineKind::lehmer ||
            parse_count("--multiplier", *text) != engine.state.s[1]) {
            throw std::invalid_argument("the loaded state does not have the multiplier " + *text);
        }
    }
    if (start.columns && start.columns != columns) {
        throw std::invalid_argument("the loaded state has " + std::to_string(*start.columns) +
                                    " columns, and -n asks for " + std::to_string(*columns));
    }
    if (start.columns && (arguments.has("--stream") || arguments.has("--substream"))) {
        throw std::invalid_argument("the loaded state's substreams are already chosen: leave out "
                                    "--stream and --substream");
    }
}

void descend(const Arguments& arguments, std::optional<u64> columns, Start& start) {
    const detail::Lengths lengths = lengths_of(start.piece.origin.kind);
    if (const auto text = arguments.get("--stream")) {
        const u64 index = parse_count("--stream", *text);
        start.piece = stream_of(start.piece, index);
        start.lehmer_position += index * lengths.stream.low;
    }
    if (!start.columns && (columns || arguments.has("--substream"))) {
        const u64 index = parse_count("--substream", arguments.get("--substream").value_or("0"));
        start.piece = columns_of(start.piece, index, columns.value_or(1)).first;
        start.columns = columns;
        start.lehmer_position += index * lengths.substream.low;
    }
    if (const auto text = arguments.get("--skip")) {
        try {
            discard(start.piece, parse_count("--skip", *text));
        } catch (const SegmentExhausted& error) {
            throw std::invalid_argument("--skip " + *text + ": " + error.what());
        }
    }
    start.lehmer_position += (columns.value_or(1) - 1) * lengths.substream.low +
                             (start.piece.extent - start.piece.cursor.left).low;
}

} // namespace

std::vector<std::string> engine_names() {
    std::vector<std::string> names = classic_engine_names();
    names.insert(names.begin(), std::begin(detail::engine_names), std::end(detail::engine_names));
    return names;
}

std::vector<Option> start_options() {
    const std::string group = "Where to start";
    return {
        {"--engine", "NAME", "mrg32k3a, mrg32k3a-53, lehmer, or a classic one [mrg32k3a]", group},
        {"--parameters", "N,N,...", "Of a classic engine", group},
        {"--multiplier", "A", "Lehmer's multiplier, of full period [48271]", group},
        {"--seed", "N", "Any 64-bit number [from the system, and printed]", group},
        {"--r-seed", "N", "The state of R's set.seed(N) under L'Ecuyer-CMRG", group},
        {"--state", "W,W,...", "The engine's exact words: six, or one for lehmer", group},
        {"--load-state", "FILE", "Go on from a saved state", group},
        {"--stream", "K", "Take stream K", group},
        {"--substream", "K", "Take substream K", group},
        {"--skip", "DRAWS", "Then skip that many uniforms", group},
    };
}

Start read_start(const Arguments& arguments, std::optional<u64> columns) {
    arguments.allow_one_of({"--seed", "--r-seed", "--state", "--load-state"});
    Start start{};
    const std::string engine = arguments.get("--engine").value_or("mrg32k3a");
    if (is_classic_engine(engine)) {
        for (const char* flag : {"--multiplier", "--r-seed", "--load-state", "--save-state",
                                 "--stream", "--substream", "--substream-per-column"}) {
            if (arguments.has(flag)) {
                throw std::invalid_argument(flag +
                                            (" needs one of the main engines, not " + engine));
            }
        }
        start.classic =
            make_classic_engine(engine, arguments, [&] { return read_seed(arguments, start); });
        return start;
    }
    if (arguments.has("--parameters")) {
        throw std::invalid_argument(engine + " takes no --parameters");
    }
    if (const auto path = arguments.get("--load-state")) {
        load_state(*path, columns.has_value(), start);
        check_against_state(arguments, start, columns);
    } else {
        start.piece = Piece::root(seeded_engine(arguments, start));
    }
    descend(arguments, columns, start);
    return start;
}

void announce_seed(const Start& start) {
    if (start.system_seed) {
        std::cerr << "lanerng: using --seed " + std::to_string(*start.system_seed) + "\n";
    }
}

void warn_about_lehmer(const Start& start, const detail::Shape& shape, u64 draws) {
    if (start.piece.origin.kind != EngineKind::lehmer) {
        return;
    }
    if (shape.pair == detail::PairKind::box_muller) {
        warn("Box-Muller on lehmer has wrong tails (the Neave effect); use --method inversion or "
             "--engine mrg32k3a");
    }
    if (u128{start.lehmer_position} + draws > detail::lehmer::period / 2) {
        warn("this run reaches the second half of lehmer's period, which is 1 - u of the first; "
             "mrg32k3a has no such limit");
    }
}

} // namespace lanerng::cli
