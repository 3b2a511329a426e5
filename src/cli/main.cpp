#include "cli/commands/commands.hpp"

int main(int argc, char** argv) {
    using namespace lanerng::cli;
    const std::vector<std::string> words = os::start_program(argc, argv);
    return run_command_line("lanerng",
                            {generate_command(), info_command(), bench_command(), inspect_command(),
                             check_command(), verify_command()},
                            words);
}
