#pragma once

#include "command_line.hpp"

namespace lanerng::cli {

Command generate_command();
Command info_command();

} // namespace lanerng::cli
