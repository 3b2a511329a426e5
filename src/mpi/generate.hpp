#pragma once

#include "cli/flags/command_line.hpp"

namespace lanerng::cli {

/// `generate`, by all the ranks of MPI_COMM_WORLD into one file.
int generate_on_ranks(const Arguments& arguments);

} // namespace lanerng::cli
