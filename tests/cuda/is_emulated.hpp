#pragma once

#include <lanerng/cuda/device.hpp>

namespace test {

/// Whether the device is tests/emulator, which needs smaller jobs than a GPU.
inline bool is_emulated() { return lanerng::cuda::devices()[0].name == "PTX emulator"; }

} // namespace test
