#include "start.hpp"

#include "io/input_file.hpp"
#include "sequence/saved_state.hpp"
#include "text/text.hpp"

#include <lanerng/errors.hpp>

#include <algorithm>
#include <iostream>
#include <iterator>

namespace lanerng::cli {
namespace {

using detail::AnyEngine;
using detail::EngineInfo;
using detail::Piece;

const EngineInfo& read_engine(const Arguments& arguments) {
    return detail::all_engines()[choose("--engine", engine_name(arguments), all_engine_names())];
}

bool has_multiplier(const EngineInfo& info) {
    return info.parameter != nullptr && std::string_view(info.parameter) == "multiplier";
}

std::vector<u64> read_words(std::string_view text) {
    std::vector<u64> words;
    for (const std::string_view word : split_list(text)) {
        words.push_back(parse_count("each word of --state", word));
    }
    return words;
}

AnyEngine from_r_seed(const EngineInfo& info, const std::string& text) {
    if (info.from_r_seed == nullptr) {
        throw std::invalid_argument(std::string("--r-seed seeds mrg32k3a, not ") + info.name);
    }
    const i64 seed = parse_integer("--r-seed", text);
    if (seed < INT32_MIN || seed > INT32_MAX) {
        throw std::invalid_argument("--r-seed must fit in 32 bits, as R's seeds do, got " + text);
    }
    return info.from_r_seed(static_cast<std::int32_t>(seed));
}

AnyEngine seeded_engine(const Arguments& arguments, Start& start) {
    const EngineInfo& info = read_engine(arguments);
    const auto multiplier = arguments.get("--multiplier");
    if (multiplier && !has_multiplier(info)) {
        throw std::invalid_argument("--multiplier needs --engine lehmer");
    }
    if (const auto text = arguments.get("--r-seed")) {
        return from_r_seed(info, *text);
    }
    const auto state = arguments.get("--state");
    std::vector<u64> words =
        state ? read_words(*state) : words_of(info.from_seed(read_seed(arguments, start)));
    if (state && info.parameter != nullptr) { // The last word comes from another flag.
        if (words.size() + 1 != info.word_count) {
            detail::throw_bad_word((info.name + std::string(": the number of state words")).c_str(),
                                   std::to_string(info.word_count - 1).c_str(), words.size());
        }
        words.push_back(words_of(info.unseeded).back());
    }
    if (multiplier) {
        words.back() = parse_count("--multiplier", *multiplier);
    }
    return info.from_words(words);
}

void load_state(const std::string& path, bool allow_columns, Start& start) {
    const std::string text = InputFile(path).read_up_to(detail::most_record_bytes + 1);
    try {
        if (allow_columns && detail::as_ascii(text).find("columns=") != std::string::npos) {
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
    if (arguments.has("--engine") && &read_engine(arguments) != &info_of(engine.kind)) {
        throw std::invalid_argument(std::string("the loaded state's engine is ") +
                                    name_of(engine.kind) + ", not " + *arguments.get("--engine"));
    }
    if (const auto text = arguments.get("--multiplier")) {
        if (!has_multiplier(info_of(engine.kind)) ||
            parse_count("--multiplier", *text) != words_of(engine).back()) {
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
        start.position += index * lengths.stream.low;
    }
    if (!start.columns && (columns || arguments.has("--substream"))) {
        const u64 index = parse_count("--substream", arguments.get("--substream").value_or("0"));
        start.piece = columns_of(start.piece, index, columns.value_or(1)).first;
        start.columns = columns;
        start.position += index * lengths.substream.low;
    }
    if (const auto text = arguments.get("--skip")) {
        try {
            discard(start.piece, parse_count("--skip", *text));
        } catch (const SegmentExhausted& error) {
            throw std::invalid_argument("--skip " + *text + ": " + error.what());
        }
    }
    start.position += (columns.value_or(1) - 1) * lengths.substream.low + start.piece.drawn().low;
}

} // namespace

u64 read_seed(const Arguments& arguments, Start& start) {
    if (const auto text = arguments.get("--seed")) {
        return parse_count("--seed", *text);
    }
    if (!start.system_seed) {
        start.system_seed = detail::system_seed();
    }
    return *start.system_seed;
}

std::vector<std::string> all_engine_names() {
    std::vector<std::string> names = detail::engine_names();
    std::ranges::copy(classic_engine_names(), std::back_inserter(names));
    return names;
}

std::string engine_name(const Arguments& arguments) {
    const bool is_as_in_r =
        arguments.has("--r-seed") || split_list(arguments.get("--state").value_or("")).size() ==
                                         detail::EngineTraits<Mrg32k3a>::word_count;
    return arguments.get("--engine")
        .value_or(is_as_in_r ? detail::EngineTraits<Mrg32k3a>::name
                             : detail::default_engine().name);
}

std::vector<Option> start_options() {
    const std::string group = "Where to start";
    return {
        {"--engine", "NAME",
         list_of(detail::engine_names()) + "; sobol, or a classic one [" +
             detail::default_engine().name + "]",
         group},
        {"--parameters", "N,N,...", "Of a classic engine", group},
        {"--multiplier", "A", "Lehmer's multiplier, of full period [48271]", group},
        {"--seed", "N", "Any 64-bit number [from the system, and printed]", group},
        {"--r-seed", "N", "The state of R's set.seed(N) under L'Ecuyer-CMRG, on mrg32k3a", group},
        {"--state", "W,W,...",
         "The engine's exact words: four for xoshiro, six for mrg32k3a, one for lehmer", group},
        {"--load-state", "FILE", "Go on from a saved state", group},
        {"--stream", "K", "Take stream K", group},
        {"--substream", "K", "Take substream K", group},
        {"--skip", "DRAWS", "Then skip that many double uniforms, or that many Sobol points",
         group},
        {"--unscrambled", "", "For sobol: the bare sequence, with no seed", group},
    };
}

Start read_start(const Arguments& arguments, std::optional<u64> columns) {
    arguments.allow_one_of({"--seed", "--r-seed", "--state", "--load-state"});
    if (arguments.has("--unscrambled") || arguments.get("--engine") == "sobol") {
        throw std::invalid_argument(arguments.has("--unscrambled")
                                        ? "--unscrambled needs --engine sobol"
                                        : "--engine sobol is only for generate");
    }
    Start start{};
    start.has_skipped = parse_count("--skip", arguments.get("--skip").value_or("0")) != 0;
    const std::string engine = engine_name(arguments);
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

bool wants_sobol(const Arguments& arguments) {
    const auto path = arguments.get("--load-state");
    if (arguments.has("--engine") || !path || os::is_stream(*path)) {
        return arguments.get("--engine") == "sobol";
    }
    return detail::as_ascii(InputFile(*path).read_up_to(256)).find("lanerng-sobol") !=
           std::string::npos;
}

Start read_sobol_start(const Arguments& arguments, u64 dimensions) {
    arguments.allow_one_of({"--seed", "--unscrambled", "--load-state"});
    for (const char* flag : {"--multiplier", "--r-seed", "--state", "--parameters", "--stream",
                             "--substream", "--substream-per-column"}) {
        if (arguments.has(flag)) {
            throw std::invalid_argument(std::string("Sobol points take no ") + flag +
                                        "; another --seed gives an independent scramble");
        }
    }
    Start start{};
    if (const auto path = arguments.get("--load-state")) {
        try {
            start.sobol =
                detail::load_sobol(InputFile(*path).read_up_to(detail::most_record_bytes + 1));
        } catch (const std::invalid_argument& error) {
            throw std::invalid_argument(*path + ": " + error.what());
        }
        if (start.sobol->dimensions != dimensions) {
            throw std::invalid_argument(
                "the loaded points have " + std::to_string(start.sobol->dimensions) +
                " dimensions, and -n asks for " + std::to_string(dimensions));
        }
    } else {
        start.sobol =
            detail::start_sobol(dimensions, arguments.has("--unscrambled")
                                                ? std::nullopt
                                                : std::optional(read_seed(arguments, start)));
    }
    const u64 skipped =
        parse_count("--skip", arguments.get("--skip").value_or("0"), start.sobol->remaining());
    discard(*start.sobol, skipped);
    return start;
}

void announce_seed(const Start& start) {
    if (start.system_seed) {
        std::cerr << "lanerng: using --seed " + std::to_string(*start.system_seed) + "\n";
    }
}

void warn_about_engine(const Start& start, const detail::Shape& shape, u64 draws) {
    const EngineInfo& info = info_of(start.piece.origin.kind);
    const std::string name = info.name;
    if (shape.pair == detail::PairKind::box_muller &&
        draws_of(info.unseeded.kind).has_coarse_pairs) {
        warn("Box-Muller on " + name +
             " has wrong tails (the Neave effect); use --method inversion or "
             "another engine");
    }
    if (info.mirrors_after != 0 && u128{start.position} + draws > info.mirrors_after) {
        warn("this run reaches the second half of " + name +
             "'s period, which is 1 - u of the first; "
             "the other engines have no such limit");
    }
}

} // namespace lanerng::cli
