// The words and numbers of messages and saved states.
#pragma once

#include <lanerng/detail/registry.hpp>

#include <string>

namespace lanerng::detail {

inline constexpr const char* level_names[] = {"root", "stream", "substream", "segment"};
inline constexpr const char* type_names[] = {"f64", "f32", "i64", "i32", "u64", "u32"};

inline const char* name_of(EngineKind kind) { return info_of(kind).name; }
inline const char* name_of(Level level) { return level_names[static_cast<u32>(level)]; }
inline const char* name_of(OutputType type) {
    constexpr const char* small_names[] = {"uint8", "bool", "float16", "bfloat16"};
    const auto place = static_cast<u32>(type);
    return is_small(type) ? small_names[place - std::size(type_names)] : type_names[place];
}

/// Of a user's distributions, only accept_reject is ever refused by name.
inline const char* distribution_name(u32 index) {
    return index == Catalogue::size ? "accept_reject" : all_distributions()[index].name;
}

/// The shortest digits that read back exactly.
std::string to_text(double x);

} // namespace lanerng::detail
