// The words and numbers of messages and saved states.
#pragma once

#include <lanerng/detail/sequence/request.hpp>

#include <string>

namespace lanerng::detail {

inline constexpr const char* engine_names[] = {"mrg32k3a", "mrg32k3a-53", "lehmer"};
inline constexpr const char* level_names[] = {"root", "stream", "substream", "segment"};
inline constexpr const char* type_names[] = {"f64", "f32", "i64", "i32", "u64", "u32"};

inline const char* name_of(EngineKind kind) { return engine_names[static_cast<u32>(kind)]; }
inline const char* name_of(Level level) { return level_names[static_cast<u32>(level)]; }
inline const char* name_of(OutputType type) { return type_names[static_cast<u32>(type)]; }

const char* distribution_name(u32 index);

/// The shortest digits that read back exactly.
std::string to_text(double x);

} // namespace lanerng::detail
