#pragma once

namespace lanerng {

/// The build reads the project's version from this line.
inline constexpr const char* version = "0.2.0";

} // namespace lanerng
