#include "system/system.hpp"
#include "text/text.hpp"

#include <lanerng/detail/registry.hpp>

#include <algorithm>
#include <random>
#include <stdexcept>

namespace lanerng::detail {
namespace {

template <class E> EngineInfo describe_engine() {
    using Traits = EngineTraits<E>;
    EngineInfo info{
        Traits::name,
        AnyEngine::from(E()),
        Traits::word_count,
        0,
        Traits::parameter,
        Traits::mirrors_after,
        [](u64 seed) { return AnyEngine::from(E::from_seed(seed)); },
        nullptr,
        [](const u64* words) { return AnyEngine::from(Traits::from_words(words)); },
        [](const AnyEngine& engine, u64* words) { Traits::to_words(engine.as<E>(), words); }};
    if constexpr (requires { Traits::optional_words; }) {
        info.optional_words = Traits::optional_words;
    }
    if constexpr (requires { E::from_r_seed(0); }) {
        info.from_r_seed = [](i32 seed) { return AnyEngine::from(E::from_r_seed(seed)); };
    }
    return info;
}

template <class... Es> std::span<const EngineInfo> describe_all(TypeList<Es...> /*list*/) {
    static const EngineInfo all[] = {describe_engine<Es>()...};
    return all;
}

} // namespace

u64 system_seed() {
    return std::uniform_int_distribution<u64>()(os::per_thread<std::random_device>());
}

AnyEngine EngineInfo::from_long_seed(u64 seed, u64 jump_low, u64 jump_high) const {
    AnyEngine engine = from_seed(seed);
    if (const LongCount jump = engine.draws_for_doubles({jump_low, jump_high});
        jump < engine.lengths().root) {
        engine.jump(jump);
    }
    return engine;
}

AnyEngine EngineInfo::from_words(std::span<const u64> words) const {
    if (words.size() > word_count || words.size() + optional_words < word_count) {
        throw_bad_word((name + std::string(": the number of state words")).c_str(),
                       std::to_string(word_count - optional_words).c_str(), words.size());
    }
    std::vector<u64> all(words.begin(), words.end());
    all.resize(word_count);
    return read_words(all.data());
}

std::span<const EngineInfo> all_engines() { return describe_all(Engines{}); }

const EngineInfo& info_of(EngineKind kind) { return all_engines()[static_cast<u32>(kind)]; }

std::vector<std::string> engine_names() {
    std::vector<std::string> names(Engines::size);
    std::ranges::transform(all_engines(), names.begin(), &EngineInfo::name);
    return names;
}

const EngineInfo& engine_named(std::string_view name) {
    const auto found = std::ranges::find(all_engines(), name, &EngineInfo::name);
    if (found == all_engines().end()) {
        throw std::invalid_argument("engine must be " + list_of(engine_names()) + ", got " +
                                    in_quotes(name));
    }
    return *found;
}

std::vector<u64> words_of(const AnyEngine& engine) {
    std::vector<u64> words(info_of(engine.kind).word_count);
    info_of(engine.kind).write_words(engine, words.data());
    return words;
}

} // namespace lanerng::detail
