#pragma once

#include "cli/flags/command_line.hpp"

namespace lanerng::cli {

Command bench_command();
Command check_command();
Command generate_command();
Command info_command();
Command inspect_command();
Command verify_command();

} // namespace lanerng::cli
