#include "classic_engines.hpp"

#include "numbers.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>

namespace lanerng::cli {
namespace {

using namespace classic;

template <class G, class... Arguments> ClassicEngine own(Arguments&&... arguments) {
    const auto engine = std::make_shared<G>(std::forward<Arguments>(arguments)...);
    ClassicEngine result{engine, {detail::word_source_of(*engine)}, nullptr};
    if constexpr (std::is_same_v<G, Lcg> || std::is_same_v<G, ExplicitInversive>) {
        result.jump = [engine](u64 steps) { engine->discard(steps); };
    }
    return result;
}

/// What one engine is built from.
struct Setup {
    const std::string& name;
    const Arguments& arguments;
    const std::function<u64()>& seed;

    /// The last is the modulus. `count` 0 allows any number.
    [[nodiscard]] std::pair<std::vector<u64>, Wide> parameters(const char* form, std::size_t count,
                                                               const char* usual) const {
        const std::string text = arguments.get("--parameters").value_or(usual);
        const std::vector<std::string_view> parts = split_list(text);
        if (count == 0 ? parts.size() < 2 : parts.size() != count) {
            throw std::invalid_argument(name + " needs --parameters " + form);
        }
        std::vector<u64> words;
        for (const std::string_view part : std::span(parts).first(parts.size() - 1)) {
            words.push_back(parse_count("each of --parameters", part));
        }
        const Wide m = parse_wide("the modulus", parts.back(), two_to_the_64);
        if (m < 2) {
            detail::throw_bad_word("the modulus", "from 2 to 2^64", static_cast<u64>(m));
        }
        return {words, m};
    }

    /// --state, or words scrambled from the seed: in [least, m), and the first prime to m.
    [[nodiscard]] std::vector<u64> state(std::size_t count, Wide m, u64 least = 1) const {
        std::vector<u64> words;
        if (const auto text = arguments.get("--state")) {
            for (const std::string_view part : split_list(*text)) {
                words.push_back(parse_count("each word of --state", part, static_cast<u64>(m - 1)));
            }
            if (words.size() != count) {
                detail::throw_bad_word((name + ": the number of state words").c_str(),
                                       std::to_string(count).c_str(), words.size());
            }
            return words;
        }
        for (detail::SplitMix64 scrambler{seed()}; words.size() < count;) {
            const auto word = static_cast<u64>(least + scrambler.next() % (m - least));
            if (!words.empty() || std::gcd(word, static_cast<u64>(m % word)) == 1) {
                words.push_back(word);
            }
        }
        return words;
    }

    /// For engines that have a seeding of their own, as old studies used it.
    [[nodiscard]] u64 own_seed() const {
        if (arguments.has("--state")) {
            throw std::invalid_argument(name + " takes --seed, not --state");
        }
        return seed();
    }

    [[nodiscard]] ClassicEngine lcg(const AffineMap& map) const {
        return own<Lcg>(map.a, map.c, map.m, state(1, map.m)[0]);
    }
};

struct Entry {
    const char* name;
    const char* help;
    ClassicEngine (*make)(const Setup&);
};

ClassicEngine preset(const Setup& s) {
    return s.lcg(lcg_preset(s.name).value_or(Lcg::randu()).map());
}

constexpr Entry entries[] = {
    {"randu", "65539 x mod 2^31: a famously bad one", preset},
    {"imsl", "16807 x mod 2^31 - 1", preset},
    {"simscript", "630360016 x mod 2^31 - 1", preset},
    {"lehmer-1951", "23 x mod 10^8 + 1", preset},
    {"spreadsheet", "frac(9821 u + 0.211327); its state is in millionths", preset},
    {"java", "java.util.Random, seeded as Java seeds it",
     [](const Setup& s) {
         return s.arguments.has("--state") ? preset(s) : own<Lcg>(Lcg::java(s.seed()));
     }},
    {"lcg", "--parameters A,C,M",
     [](const Setup& s) {
         const auto [p, m] = s.parameters("A,C,M", 3, "");
         return s.lcg({p[0], p[1], m});
     }},
    {"mrg", "--parameters A1,...,AK,M [107374182,0,0,0,104480,2^31-1]",
     [](const Setup& s) {
         const auto [p, m] = s.parameters("A1,...,AK,M", 0, "107374182,0,0,0,104480,2^31-1");
         return own<MultipleRecursive>(p, m, s.state(p.size(), m));
     }},
    {"lagged-fibonacci", "--parameters P,R,M [24,55,2^32]",
     [](const Setup& s) {
         const auto [p, m] = s.parameters("P,R,M", 3, "24,55,2^32");
         if (p[1] > 1000000) {
             detail::throw_bad_word("lagged-fibonacci: the long lag", "at most 1000000", p[1]);
         }
         return own<LaggedFibonacci>(p[0], m, s.state(p[1], m));
     }},
    {"tausworthe", "Three shift registers",
     [](const Setup& s) {
         const std::vector<u64> words = s.state(3, Wide{1} << 32, 16);
         std::array<std::uint32_t, 3> narrow{};
         std::ranges::transform(words, narrow.begin(),
                                [](u64 word) { return static_cast<std::uint32_t>(word); });
         return own<Tausworthe>(narrow);
     }},
    {"quadratic", "--parameters A,B,C,M [2,3,1,2^64]",
     [](const Setup& s) {
         const auto [p, m] = s.parameters("A,B,C,M", 4, "2,3,1,2^64");
         return own<Quadratic>(p[0], p[1], p[2], m, s.state(1, m)[0]);
     }},
    {"inversive", "--parameters A,C,M [7,0,2^31-1]",
     [](const Setup& s) {
         const auto [p, m] = s.parameters("A,C,M", 3, "7,0,2^31-1");
         return own<ExplicitInversive>(p[0], p[1], m, s.state(1, m)[0]);
     }},
    {"mt19937", "The Mersenne Twister, seeded as std::mt19937 is",
     [](const Setup& s) { return own<std::mt19937>(s.own_seed()); }},
    {"mt19937-64", "std::mt19937_64",
     [](const Setup& s) { return own<std::mt19937_64>(s.own_seed()); }},
    {"shuffled", "imsl through a table of 256: std::knuth_b",
     [](const Setup& s) { return own<std::knuth_b>(s.own_seed()); }},
    {"hardware", "std::random_device: no seed, and never the same",
     [](const Setup& s) {
         if (s.arguments.has("--state") ||
             (s.arguments.has("--seed") && s.arguments.get("--engine") == "hardware")) {
             throw std::invalid_argument("hardware takes no seed or state");
         }
         return own<std::random_device>();
     }},
};

/// An engine as a standard generator of 64-bit fractions.
struct Erased : Modular<Erased> {
    ClassicEngine engine;

    explicit Erased(ClassicEngine inner)
        : Modular(inner.source.words.range), engine(std::move(inner)) {}

    [[nodiscard]] u64 step() const {
        u64 word = 0;
        engine.source.words.fill({&word, 1});
        return word;
    }
};

const Entry& entry_for(const std::string& name) {
    return entries[choose("each engine of an XOR", name, classic_engine_names())];
}

void skip(const ClassicEngine& engine, const std::string& text) {
    if (engine.jump) {
        engine.jump(parse_count("--skip", text));
        return;
    }
    std::vector<u64> words(4096);
    for (u64 left = parse_count("--skip, for an engine that cannot jump,", text, 10'000'000'000);
         left != 0; left -= words.size()) {
        words.resize(std::min<u64>(left, words.size()));
        engine.source.words.fill(words);
    }
}

} // namespace

std::vector<std::string> classic_engine_names() {
    std::vector<std::string> names;
    for (const Entry& entry : entries) {
        names.emplace_back(entry.name);
    }
    return names;
}

std::string describe_classic_engines() {
    std::string text =
        "\nClassic engines, which are scalar and have no streams; A+B is the XOR of two:\n";
    for (const Entry& entry : entries) {
        text += padded(std::string("  ") + entry.name, 21) + entry.help + "\n";
    }
    return text;
}

bool is_classic_engine(const std::string& name) {
    return name.find('+') != std::string::npos ||
           std::ranges::count(classic_engine_names(), name) != 0;
}

ClassicEngine make_classic_engine(const std::string& name, const Arguments& arguments,
                                  const std::function<u64()>& seed) {
    const std::size_t plus = name.find('+');
    const std::string first = name.substr(0, plus);
    const std::string second = plus == std::string::npos ? first : name.substr(plus + 1);
    const auto has_parameters = [](const std::string& each) {
        return std::string_view(entry_for(each).help).starts_with("--");
    };
    if (arguments.has("--parameters") && !has_parameters(first) && !has_parameters(second)) {
        throw std::invalid_argument(name + " takes no --parameters");
    }
    if (plus != std::string::npos && arguments.has("--state")) {
        throw std::invalid_argument("an XOR takes --seed, not --state");
    }
    ClassicEngine engine = entry_for(first).make({first, arguments, seed});
    if (plus != std::string::npos) {
        const std::function<u64()> other_seed = [&] { return detail::SplitMix64{seed()}.next(); };
        engine = own<Xor<Erased, Erased>>(
            Erased(engine), Erased(entry_for(second).make({second, arguments, other_seed})));
    }
    skip(engine, arguments.get("--skip").value_or("0"));
    return engine;
}

std::optional<Lcg> lcg_preset(const std::string& name) {
    const AffineMap java = Lcg::java(0).map();
    const std::map<std::string, Lcg> presets = {{"randu", Lcg::randu()},
                                                {"imsl", Lcg::imsl()},
                                                {"simscript", Lcg::simscript()},
                                                {"lehmer-1951", Lcg::lehmer_1951()},
                                                {"spreadsheet", Lcg::spreadsheet(1)},
                                                {"java", Lcg(java.a, java.c, java.m)}};
    const auto found = presets.find(name);
    return found == presets.end() ? std::nullopt : std::optional(found->second);
}

} // namespace lanerng::cli
