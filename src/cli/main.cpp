#include "cli/commands/commands.hpp"

int main(int argc, char** argv) {
    using namespace lanerng::cli;
    return run_command_line("lanerng",
                            {generate_command(), info_command(), bench_command(), inspect_command(),
                             check_command(), verify_command()},
                            argc, argv);
}
